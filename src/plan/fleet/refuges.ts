/** Where VMs can go when their host is emptied. The engine also weighs memory, CPUs and affinity, which hostform cannot. */
import type { Cluster, CurrentHost } from "../../model/current.js";
import { groupBy, type Several } from "../../model/group-by.js";
import { attachmentOf, type Layout } from "../../model/layout.js";
import type { Problem } from "../../model/problem.js";
import { someOf } from "../../model/some-of.js";
import { mapAsking, needAspect } from "../../model/unread.js";
import type { RunningVm } from "../../model/vm.js";
import { namesOf } from "../host/workload.js";

/** A host that is up. `layout` is what it has by then, where a plan changes that. */
export interface Refuge {
  readonly host?: CurrentHost;
  readonly layout?: Layout;
}

/** The networks of so many hosts are read at a time, until one fits. */
const READ_AT_ONCE = 8;

/** The networks that the VM needs, and that a host which is up may lack. */
const optionalNetworksOf = ({ nics }: RunningVm, { networks }: Cluster): string[] =>
  networks
    .filter(({ id }) => nics.some(({ networkId, passthrough }) => networkId === id && !passthrough))
    .filter(({ required, operational, management, external }) => !(management || external || (required && operational)))
    .map(({ name }) => name);

/** A host whose networks the engine does not list is given the benefit of the doubt. */
export function canRun(vm: RunningVm, { host, layout }: Refuge, cluster: Cluster): boolean {
  return optionalNetworksOf(vm, cluster).every((network) => {
    const known = layout ?? (host && needAspect(host, "networking")?.layout);
    return known ? attachmentOf(known, network) !== undefined : host !== undefined;
  });
}

/** VMs with the same interfaces can go to the same hosts. The engine's own VM is left out, since it has other rules. */
export const groupAlike = (vms: readonly RunningVm[]): Several<RunningVm>[] => [
  ...groupBy(
    vms.filter(({ isEngine }) => !isEngine),
    ({ clusterId, nics }) => JSON.stringify([clusterId, nics]),
  ).values(),
];

export function hasRefuge(vm: RunningVm, refuges: readonly Refuge[], cluster: Cluster): boolean {
  for (let start = 0; start < refuges.length; start += READ_AT_ONCE) {
    const some = refuges.slice(start, start + READ_AT_ONCE);
    if (mapAsking(some, (refuge) => canRun(vm, refuge, cluster)).includes(true)) return true;
  }
  return false;
}

/** Says which of a host's VMs none of the `refuges` could take, or nothing. */
export function nowhereToGo(
  host: string,
  groups: readonly Several<RunningVm>[],
  refuges: readonly Refuge[],
  cluster: Cluster,
): Problem | undefined {
  const stranded = groups.filter(([vm]) => !hasRefuge(vm, refuges, cluster)).flat();
  if (stranded.length === 0) return undefined;
  const networks = refuges.length > 0 ? [...new Set(stranded.flatMap((vm) => optionalNetworksOf(vm, cluster)))] : [];
  const having = networks.length > 0 ? ` with ${networks.join(", ")}` : "";
  const wayOut =
    networks.length > 0 ? `keep ${networks.join(", ")} on another host that is up` : "bring another host up";
  return {
    code: "no-host-for-vms",
    message: `${host} cannot be emptied: no other host of cluster ${cluster.name} would be up${having} to take ${someOf(namesOf(stranded))}.`,
    hint: `Stop those VMs, or ${wayOut}.`,
  };
}
