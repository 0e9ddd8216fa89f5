/** What the commands on data centers, clusters and networks share. */
import type { Named } from "../model.js";
import { refused } from "../refusal.js";
import { levelsOf } from "../release.js";
import type { World } from "../world.js";

/** How a request sets an optional link to another object: not at all, to nothing, or by id. */
export type Link = undefined | null | string;

export function remove<T>(items: T[], item: T): void {
  items.splice(items.indexOf(item), 1);
}

export function checkName(type: string, name: string, others: readonly Named[]): void {
  if (!/^[\p{L}\d._-]{1,40}$/u.test(name))
    throw refused(400, `${type} name must be formed of up to 40 alphanumeric characters or "-_."`);
  if (others.some((other) => other.name === name)) throw refused(409, `The ${type} name is already in use.`);
}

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
