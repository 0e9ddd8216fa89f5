/** VMs come and go after a plan is made, so each host's are read again at its turn. */
import type { CurrentHost } from "../model/current.js";
import type { Diagnostic } from "../model/diagnostic.js";
import { describeStatus } from "../model/host-status.js";
import type { HostPlan } from "../model/plan.js";
import { someOf } from "../model/some-of.js";
import type { Disturbance, RunningVm } from "../model/vm.js";
import { BARE_HOSTS } from "../operations/defined-fleet.js";
import { planLiveHost } from "../operations/plan-live-host.js";
import { withReads } from "../operations/read-context.js";
import {
  changesNetworks,
  disturbancesOf,
  groupAlike,
  installs,
  namesOf,
  nowhereToGo,
  vmsInTheWay,
} from "../plan/index.js";
import { problem } from "./failure.js";
import type { HostWork } from "./host-work.js";
import type { LiveHost } from "./live-host.js";
import { inputOf, sharedReadsOf } from "./replan.js";

const stops = ({ steps }: HostPlan): boolean => steps.some(({ operation }) => operation.kind === "deactivate");

export async function readOwnVms(plan: HostPlan, host: LiveHost): Promise<RunningVm[]> {
  if (plan.id === null || !host.cluster.virt) return [];
  await host.reread();
  return host.current?.runningVms ? host.run.engine.readVms(host.current) : [];
}

/** Says which VMs would keep the host from reaching maintenance. `leaving` are the ids of hosts that may go down. */
export async function strandedVms(
  plan: HostPlan,
  host: LiveHost,
  vms: readonly RunningVm[],
  leaving: ReadonlySet<string>,
): Promise<Diagnostic | undefined> {
  if (!stops(plan) || vms.length === 0) return undefined;
  const { engine } = host.run;
  const { id, clusterId } = host.existing();
  const isRefuge = (peer: CurrentHost): boolean =>
    peer.id !== id && peer.clusterId === clusterId && peer.status === "up" && !leaving.has(peer.id);
  const { result } = await withReads(engine, await engine.readFleet(BARE_HOSTS), ({ hosts, clusters }) => {
    const refuges = hosts.filter(isRefuge).map((peer) => ({ host: peer }));
    return nowhereToGo(
      host.name,
      groupAlike(vms),
      refuges,
      clusters.find((one) => one.id === clusterId) ?? host.cluster,
    );
  });
  return result;
}

/** The VMs in `found` that the plan did not name on that host. */
export const unnamedIn = (found: readonly Disturbance[], shown: readonly Disturbance[] = []): Disturbance[] =>
  found.filter(({ vm, host }) => !shown.some((one) => one.vm === vm && one.host === host));

async function checkInPlace(plan: HostPlan, host: LiveHost, vms: readonly RunningVm[]): Promise<void> {
  const engine = sharedReadsOf(host.run);
  const input = inputOf(plan, host);
  const draft = await planLiveHost(engine, { ...input, isReplanned: true, fleet: { ...input.fleet, vms } });
  const { result } = await withReads(engine, { ...draft.input.fleet, hosts: [] }, (fleet) => {
    const now = { ...draft, input: { ...draft.input, fleet } };
    return { inTheWay: vmsInTheWay(now), disturbs: disturbancesOf(now) };
  });
  const { inTheWay, disturbs } = result;
  if (inTheWay.vms.length > 0) {
    const message = `The engine would refuse this change of ${inTheWay.networks.join(", ")}, which is now in use by ${someOf(namesOf(inTheWay.vms))}.`;
    throw problem("network-in-use", message, "Plan again.");
  }
  const unnamed = unnamedIn(disturbs, plan.disturbs).map(({ vm }) => vm);
  if (unnamed.length === 0) return;
  const news = `The change may interrupt ${someOf(unnamed)}, which the plan did not name on this host.`;
  if (plan.drain) throw problem("stale-plan", news, "Plan again, and the host is drained first.");
  host.warn(news);
}

/** Throws when the host's present VMs stand against its plan, and tells of those that it disturbs. */
export async function checkVms(plan: HostPlan, host: LiveHost, vms: readonly RunningVm[]): Promise<void> {
  if (vms.length === 0) return;
  if (!stops(plan)) {
    if (plan.steps.some(({ operation }) => changesNetworks(operation))) await checkInPlace(plan, host, vms);
    return;
  }
  const pinned = namesOf(vms.filter((vm) => vm.pinned));
  if (pinned.length > 0) {
    const message = `It cannot enter maintenance, since it now runs ${someOf(pinned)}, which the engine will not migrate.`;
    throw problem("pinned-vms", message, "Stop or migrate those first.");
  }
  host.progress(`the engine will migrate ${someOf(namesOf(vms))}`);
}

/** Whoever has activated a drained host meanwhile wants it in service, and it may have VMs again. */
export function checkStillDrained({ plan, host, progress }: HostWork): void {
  const isInstalled = plan.steps.some(({ operation }) => installs(operation));
  if (!plan.drain || !progress.deactivated || isInstalled || host.existing().status === "maintenance") return;
  throw problem("stale-plan", `It was drained, and is now ${describeStatus(host.existing())}.`, "Plan again.");
}
