/** What a change of a host's networks means for VMs, and whether the host is drained for it. */
import { named, sorted } from "../../model/compare.js";
import type { Cluster, CurrentFleet, CurrentHost } from "../../model/current.js";
import type { HostPlan } from "../../model/plan.js";
import { need } from "../../model/unread.js";
import type { Disturbance, RunningVm } from "../../model/vm.js";
import type { HostDraft, HostInput, Outage } from "../draft.js";
import { changesNetworks } from "../operations.js";
import { storageAmong } from "../wiring/storage-paths.js";

type Fleet = Omit<CurrentFleet, "hosts">;

export const vmsOn = (host: CurrentHost | undefined, fleet: Fleet): RunningVm[] =>
  host?.runningVms ? need(fleet, "vms").filter(({ hostId }) => hostId === host.id) : [];

export const namesOf = (vms: readonly RunningVm[]): string[] => sorted(vms.map(({ name }) => name));

/** Those of these networks on which the VM has an interface. */
export const usedBy = ({ nics }: RunningVm, networks: readonly string[], cluster: Cluster): string[] =>
  networks.filter((name) => nics.some(({ networkId }) => networkId === named(cluster.networks, name)?.id));

/** The VMs that notice when these networks go down on a host. Each is taken to have disks on all the host's storage. */
export function disturbancesOn(
  host: CurrentHost,
  cluster: Cluster,
  interrupted: readonly string[],
  fleet: Fleet,
): Disturbance[] {
  const vms = interrupted.length > 0 ? vmsOn(host, fleet) : [];
  const storage = vms.length > 0 ? storageAmong(interrupted, host, cluster, fleet) : [];
  const byName = new Map(vms.map((vm) => [vm.name, usedBy(vm, interrupted, cluster)]));
  return namesOf(vms)
    .map((vm) => ({ vm, host: host.name, networks: byName.get(vm) ?? [], storage }))
    .filter(({ networks }) => networks.length + storage.length > 0);
}

export const disturbancesOf = ({ input: { current, currentCluster, fleet }, outage }: HostDraft): Disturbance[] =>
  current && outage ? disturbancesOn(current, currentCluster, outage.interrupted, fleet) : [];

/** The VMs for whose sake the engine would refuse the host's calls, and the networks at stake. */
export function vmsInTheWay({ input, outage }: HostDraft): { vms: RunningVm[]; networks: string[] } {
  const { current, currentCluster, fleet } = input;
  const guarded = outage?.guarded ?? [];
  const uses = (vm: RunningVm): string[] => usedBy(vm, guarded, currentCluster);
  const vms = guarded.length > 0 ? vmsOn(current, fleet).filter((vm) => uses(vm).length > 0) : [];
  return { vms, networks: sorted(new Set(vms.flatMap(uses))) };
}

/** Any VM of the cluster counts, since it may be on this host by its turn, not least because another was drained. */
function wouldDisturb({ currentCluster, fleet }: HostInput, current: CurrentHost, { interrupted }: Outage): boolean {
  if (interrupted.length === 0) return false;
  if (storageAmong(interrupted, current, currentCluster, fleet).length > 0) return true;
  if (!currentCluster.virt || !interrupted.some((name) => named(currentCluster.networks, name)?.vm)) return false;
  const hasUnlistedVms = vmsOn(current, fleet).length === 0 && current.runningVms > 0;
  return (
    hasUnlistedVms ||
    need(fleet, "vms").some(
      (vm) => vm.clusterId === currentCluster.id && usedBy(vm, interrupted, currentCluster).length > 0,
    )
  );
}

export function needsDrain(input: HostInput, outage: Outage): boolean {
  const { current, drain } = input;
  if (!current) return false;
  return drain === "always" || (drain === "when-needed" && wouldDisturb(input, current, outage));
}

/** The VMs that the engine moves off the host when a step deactivates it. */
export const migrationsOf = ({ input: { current, fleet }, steps }: HostDraft): RunningVm[] =>
  steps.some(({ operation }) => operation.kind === "deactivate") ? vmsOn(current, fleet) : [];

/** What a host's plan says of VMs. */
export function workloadOf(draft: HostDraft): Pick<HostPlan, "disturbs" | "migrates" | "drain"> {
  const { drain = "never" } = draft.input;
  const disturbs = disturbancesOf(draft);
  const migrates = namesOf(migrationsOf(draft));
  const changesWiring = draft.steps.some(({ operation }) => changesNetworks(operation));
  return {
    ...(disturbs.length > 0 && { disturbs }),
    ...(migrates.length > 0 && { migrates }),
    ...(drain !== "never" && changesWiring && { drain }),
  };
}
