import { sorted } from "../../model/compare.js";
import type { CurrentHost } from "../../model/current.js";
import type { KeyPath } from "../../model/desired.js";
import { groupBy } from "../../model/group-by.js";
import { describeStatus } from "../../model/host-status.js";
import { someOf } from "../../model/some-of.js";
import { domainsOf } from "../../model/storage-domain.js";
import { need } from "../../model/unread.js";
import type { PlacedVm } from "../../model/vm.js";
import { type DraftStep, type Findings, type HostInput, step } from "../draft.js";
import { bricksOf } from "../quorum.js";
import { STOPPED, StepList } from "./step-list.js";

export function checkNoBricks(
  { current, currentCluster }: HostInput,
  path: KeyPath,
  task: string,
  findings: Findings,
): void {
  const bricks = bricksOf(current?.id, currentCluster).map(({ name }) => name);
  if (bricks.length === 0) return;
  const message = `${findings.host} cannot ${task}, since it holds the Gluster bricks ${bricks.join(", ")}.`;
  findings.refuse("holds-bricks", path, message, "Replace or remove the bricks first.");
}

/** For a host that does not answer, and so cannot hand its VMs over. */
export function checkNoVmsLeft(current: CurrentHost, path: KeyPath, task: string, findings: Findings): void {
  if (current.runningVms === 0) return;
  const message = `${findings.host} is ${describeStatus(current)} and the engine still counts VMs on it, so it cannot ${task}.`;
  const hint = `Bring it back. Or switch it off, and confirm that with "hostform action fence ${current.name} --fence-type manual".`;
  findings.refuse("host-not-responding", path, message, hint);
}

const PLACEMENTS: Readonly<Record<PlacedVm["cause"], { holds: string; wayOut: string }>> = {
  pinned: { holds: "are pinned to it", wayOut: "Pin them to another host, or allow their migration" },
  "host-devices": { holds: "hold devices of it", wayOut: "Take those devices from them" },
};

function checkNoPlacedVms({ fleet }: HostInput, current: CurrentHost, path: KeyPath, findings: Findings): void {
  const placed = need(fleet, "placedVms").filter(({ hostId }) => hostId === current.id);
  for (const [cause, vms] of groupBy(placed, (vm) => vm.cause)) {
    const { holds, wayOut } = PLACEMENTS[cause];
    const message = `${findings.host} cannot be removed while VMs ${holds}: ${someOf(sorted(vms.map(({ name }) => name)))}.`;
    findings.refuse("pinned-vms", path, message, `${wayOut}, even if they are stopped.`);
  }
}

function checkNoLocalStorage({ fleet, currentCluster }: HostInput, path: KeyPath, findings: Findings): void {
  const domains = domainsOf(need(fleet, "storageDomains"), currentCluster.dataCenterId);
  const local = domains.filter(({ storageType }) => storageType === "localfs");
  if (local.length === 0) return;
  const message = `${findings.host} cannot be removed, since it holds the local storage ${someOf(local.map(({ name }) => name))}.`;
  const hint =
    "Save what you need of that storage, and remove its data center in the portal. hostform destroys no data.";
  findings.refuse("holds-local-storage", path, message, hint);
}

/** Whoever accepts the removal accepts that the host stops, so the deactivation has no hazard of its own. */
export function removalSteps(
  input: HostInput,
  current: CurrentHost,
  beforeStopping: readonly DraftStep[],
  findings: Findings,
): DraftStep[] {
  checkNoBricks(input, ["state"], "be removed", findings);
  const list = new StepList(input, findings);
  list.settle();
  const removable = [...STOPPED, ...(current.runningVms === 0 ? ["non_operational"] : [])];
  if (!list.isSurely(...removable)) list.add(beforeStopping);
  const cause = input.desired.state === "absent" ? ["state"] : [];
  list.stop(cause, "enter maintenance, which a removal needs", [], removable);
  if (current.status === "non_responsive") checkNoVmsLeft(current, cause, "be removed", findings);
  if (input.currentCluster.virt && findings.refusals.length === 0) {
    checkNoPlacedVms(input, current, cause, findings);
    checkNoLocalStorage(input, cause, findings);
  }
  list.add(step({ kind: "remove-host" }, `remove it from cluster ${input.currentCluster.name}`, ["remove-host"]));
  return list.steps;
}
