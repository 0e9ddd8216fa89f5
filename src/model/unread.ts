/**
 * Some parts of a fleet cost requests of their own, and are read only when a rule asks for them. A rule asks through
 * the functions here, which throw `Unread` for a part that is missing. `withReads` then reads it and judges again.
 */
import type { Aspect, Choices, Cluster, CurrentFleet, CurrentHost, Permission, Volume } from "./current.js";

/** The parts that a fleet has once. */
export type FleetPart =
  | "tags"
  | "directory"
  | "networkNames"
  | "deployments"
  | "vms"
  | "placedVms"
  | "storageDomains"
  | "dependents"
  | "levels"
  | "policyProperties";

export interface Needs extends Partial<Readonly<Record<FleetPart, boolean>>> {
  readonly labelsOf?: readonly Cluster[];
  readonly volumesOf?: readonly Cluster[];
  readonly choicesOf?: readonly Cluster[];
  readonly permissionsOf?: readonly Cluster[];
  readonly aspectsOf?: readonly { readonly hostId: string; readonly aspect: Aspect }[];
}

/** If this reaches a user, it is a fault of the program: a rule ran outside `withReads`. */
export class Unread extends Error {
  readonly needs: readonly Needs[];

  constructor(needs: readonly Needs[]) {
    super(`A rule needs what was not read: ${[...new Set(needs.flatMap(Object.keys))].join(", ")}.`);
    this.name = "Unread";
    this.needs = needs;
  }
}

function unread(needs: Needs): never {
  throw new Unread([needs]);
}

/** As `map`, but every item gets to say what it needs, so that all of that is read side by side. */
export function mapAsking<Item, Result>(items: readonly Item[], judge: (item: Item) => Result): Result[] {
  const needs: Needs[] = [];
  const results: Result[] = [];
  for (const item of items) {
    try {
      results.push(judge(item));
    } catch (error) {
      if (!(error instanceof Unread)) throw error;
      needs.push(...error.needs);
    }
  }
  if (needs.length > 0) throw new Unread(needs);
  return results;
}

type Fleet = Omit<CurrentFleet, "hosts">;

export const need = <Part extends FleetPart>(fleet: Fleet, part: Part): NonNullable<Fleet[Part]> =>
  fleet[part] ?? unread({ [part]: true });

export const needVolumes = (cluster: Cluster): readonly Volume[] =>
  cluster.volumes ?? (cluster.gluster ? unread({ volumesOf: [cluster] }) : []);

export const needPermissions = (cluster: Cluster): readonly Permission[] =>
  cluster.permissions ?? unread({ permissionsOf: [cluster] });

export const needChoices = (fleet: Fleet, cluster: Cluster): Choices =>
  fleet.choices?.get(cluster.level) ?? unread({ choicesOf: [cluster] });

/** For a rule that looks at the `label` of these clusters' networks. Definitions come with those labels. */
export function needNetworkLabels(fleet: Fleet, clusters: readonly Cluster[]): void {
  const labelsOf = clusters.filter(({ capabilities, labelsRead }) => capabilities.labels && !labelsRead);
  if (labelsOf.length > 0 && !("definitions" in fleet)) unread({ labelsOf });
}

type HostPart = "networking" | "tags" | "fenceAgents" | "permissions";

const aspectOf = (part: HostPart): Aspect => (part === "networking" ? "networks" : part);

/** Undefined when the engine was asked, and does not list it. */
export function needAspect<Part extends HostPart>(host: CurrentHost, part: Part): CurrentHost[Part] {
  const aspect = aspectOf(part);
  if (host[part] || host.notListed?.includes(aspect)) return host[part];
  return unread({ aspectsOf: [{ hostId: host.id, aspect }] });
}

/** For a rule that looks at the labels in the host's layout. */
export function needHostLabels(host: CurrentHost): void {
  if (host.networking?.labelsRead || host.notListed?.includes("networks")) return;
  unread({ aspectsOf: [{ hostId: host.id, aspect: "labels" }] });
}
