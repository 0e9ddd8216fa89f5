/** Releases 0.1.0 and 0.2.0 planned other network calls for engine 3.6. Their steps still stand for today's. */
import { inHazardOrder } from "../model/hazard.js";
import type { Step } from "../model/plan.js";
import type { DraftStep } from "../plan/index.js";

const isWholeLayoutCall = ({ path }: Step): boolean => path.endsWith("/nics/setupnetworks");

/** Whether a step that is needed now does the job of a planned step of another kind. */
export const succeeds = ({ operation: { kind } }: DraftStep, planned: Step): boolean =>
  (kind === "set-networks" && planned.operation.kind === "update-nic") ||
  (kind === "remove-unmanaged" && isWholeLayoutCall(planned));

/** A whole-layout call removes unmanaged networks with the rest, so a plan with one has no steps for those. */
export function withRemovalsFolded(needed: DraftStep[], planned: readonly Step[]): DraftStep[] {
  const removals = needed.filter(({ operation }) => operation.kind === "remove-unmanaged");
  const call = needed.find(({ operation }) => operation.kind === "set-networks");
  if (!call || removals.length === 0 || !planned.some(isWholeLayoutCall)) return needed;
  const parts = [...removals, call];
  const folded = {
    ...call,
    reason: parts.map(({ reason }) => reason).join("; "),
    hazards: inHazardOrder(parts.flatMap(({ hazards }) => hazards)),
  };
  return needed.filter((step) => !removals.includes(step)).map((step) => (step === call ? folded : step));
}
