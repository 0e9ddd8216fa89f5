/** What the commands on data centers, clusters and networks share. */
import type { Named, Network } from "../model.js";
import { refused } from "../refusal.js";
import { levelsOf } from "../release.js";
import type { World } from "../world.js";

/** How a request sets an optional link to another object: not at all, to nothing, or by id. */
export type Link = undefined | null | string;

export function remove<T>(items: T[], item: T): void {
  items.splice(items.indexOf(item), 1);
}

/** A `loose` comparison is SQL's `ILIKE`: it ignores case, and `_` in the new name stands for any character. */
export function checkNameFree(type: string, name: string, existing: readonly Named[], loose: boolean): void {
  const pattern = new RegExp(`^${name.replaceAll(".", "\\.").replaceAll("_", ".")}$`, "iu");
  if (existing.some((other) => (loose ? pattern.test(other.name) : other.name === name)))
    throw refused(409, `The ${type} name is already in use.`);
}

/** Before 3.6 the name makes a management network. Later it is one as long as any cluster uses it as such. */
export const isManagement = (world: World, network: Network): boolean =>
  world.release.version < 3.6
    ? network.name === world.managementName
    : world.clustersWith(network).some(({ managementNetwork }) => managementNetwork === network.name);

export function checkLevel(world: World, level: number): void {
  if (!levelsOf(world.release).includes(level)) throw refused(400, "The compatibility version is not supported.");
}

export function checkUnused(operation: string, kind: string, users: readonly { readonly name: string }[]): void {
  if (users.length > 0)
    throw refused(
      409,
      `Cannot ${operation}. It is used by these ${kind}: ${users.map(({ name }) => name).join(", ")}.`,
    );
}

export function linked<T extends Named>(
  link: Link,
  kept: T | undefined,
  items: readonly T[],
  type: string,
): T | undefined {
  if (link === undefined) return kept;
  const item = items.find(({ id }) => id === link);
  if (link !== null && !item) throw refused(400, `The ${type} ${link} does not exist.`);
  return item;
}
