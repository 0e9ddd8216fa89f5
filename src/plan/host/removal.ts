import type { CurrentHost } from "../../model/current.js";
import type { KeyPath } from "../../model/desired.js";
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
  list.stop(
    input.desired.state === "absent" ? ["state"] : [],
    "enter maintenance, which a removal needs",
    [],
    removable,
  );
  list.add(step({ kind: "remove-host" }, `remove it from cluster ${input.currentCluster.name}`, ["remove-host"]));
  return list.steps;
}
