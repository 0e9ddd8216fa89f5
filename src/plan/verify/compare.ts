/** Holds a host's stored plan against the one that the planner makes of its declaration now. */
import { type Hazard, inHazardOrder } from "../../model/hazard.js";
import type { HostState } from "../../model/host-state.js";
import type { Operation } from "../../model/operation.js";
import type { Change, HostPlan, Step } from "../../model/plan.js";
import { isAboutAgents, isTakenOver, missingFromDiff } from "../changes.js";
import type { HostDraft } from "../draft.js";
import { stateBefore } from "../host/after-operation.js";
import { describeChange, effectsOf, hidesAgent, isShown, unshownEffects } from "./effects-shown.js";
import { alike } from "./frame.js";

type Steps = readonly Pick<Step, "operation" | "hazards" | "tentative">[];

/** The hazards of a step that may turn out needless are demanded when it is reached. */
export const certainHazards = ({ steps }: { steps: readonly Omit<Steps[number], "operation">[] }): Hazard[] =>
  steps.flatMap(({ hazards, tentative }) => (tentative ? [] : hazards));

/** Which host creates a tag is decided across the fleet. */
const ownOperations = (steps: Steps): Operation[] =>
  steps.map(({ operation }) => operation).filter(({ kind }) => kind !== "create-tag");

/** The host was between two statuses, so every later step is planned again before it is sent. */
const waitsFirst = ({ steps }: HostPlan): boolean => steps[0]?.operation.kind === "wait";

/** What the fresh plan warns of, and the stored one does not. */
function missingWarnings(plan: HostPlan, fresh: HostDraft, known: readonly Hazard[]): string[] {
  const listed = plan.steps.flatMap(({ hazards }) => hazards);
  const hazards = inHazardOrder(certainHazards(fresh)).filter((one) => known.includes(one) && !listed.includes(one));
  const unseen = plan.action === "change" ? missingFromDiff(fresh.changes, plan.changes) : [];
  const losses = unseen.filter((change) => change.after === null && !isTakenOver(change, plan.changes));
  return [
    ...fresh.findings.refusals.map(({ message }) => message.replace(/\.$/, "")),
    ...hazards.map((hazard) => `it has the hazard ${hazard}`),
    ...losses.map(({ field, before }) => `it would lose ${field} (${[before].flat().join(", ")})`),
    ...(fresh.interrupts && !plan.interrupts ? ["its steps interrupt it"] : []),
  ];
}

/** Apply plans again after an installation, a move or a wait, so the declaration must not call for more than was shown. */
function unshownDeclarations(plan: HostPlan, fresh: HostDraft, known: readonly Hazard[]): string[] {
  // A host that was between two statuses has since shown its status and its first addresses.
  const isRevealed = ({ field, after }: Change): boolean =>
    waitsFirst(plan) && (field === "status" || after === "none");
  // The first release did not show what the engine forgets of a host that is replaced.
  const showsLosses = plan.action !== "replace" || known.includes("lose-address");
  // The stored declaration of a replaced host names the status that it ends in, also where the files did not.
  const isImplied = ({ field }: Change): boolean => plan.action === "replace" && field === "status";
  return missingFromDiff(fresh.changes, fresh.sideEffects ?? [])
    .filter(
      ({ after, field }) =>
        showsLosses || (after !== null && !["tags", "permissions", "powerManagement.enabled"].includes(field)),
    )
    .filter((change) => !isRevealed(change) && !isImplied(change) && !isShown(change, plan.changes, ["after"]))
    .map((change) => `its declaration changes ${describeChange(change)}, which its diff does not show`);
}

/** The hazards are those of the fresh plan, so the diff must be the declaration's, and the steps must do all of it. */
function idleLines(plan: HostPlan, fresh: HostDraft, start: HostState | undefined): string[] {
  function isCalledFor(line: Change): boolean {
    const [section, name, key] = line.path;
    // Releases differ in how they show grants and a hidden fence agent, and in which bond options follow from others.
    if (section === "permissions" || (isAboutAgents(line) && hidesAgent(fresh.changes))) return true;
    if (key === "options") return fresh.changes.some(({ path }) => path[0] === section && path[1] === name);
    return isShown(line, fresh.changes, ["after"]);
  }
  const done = effectsOf(plan, start);
  const needed = effectsOf({ ...plan, steps: fresh.steps }, start);
  const isUndone = (line: Change): boolean => isShown(line, needed, ["after"]) && !isShown(line, done, ["after"]);
  return plan.changes
    .filter((line) => !isCalledFor(line) || isUndone(line))
    .map((line) => `its diff changes ${describeChange(line)}, which its declaration or its steps do not`);
}

/** What a call asks of the engine besides its effect, which no diff shows. */
function mannerOf(steps: Steps, { input }: HostDraft): unknown[] {
  // With attachments an update goes as a delta, which always checks.
  const mayCheck = !input.targetCluster.capabilities.attachments;
  return steps.flatMap(({ operation }): unknown[] => {
    if ("installation" in operation) return [[operation.installation.activate, operation.installation.hostedEngine]];
    if (operation.kind === "deactivate") return operation.stopGluster ? ["stops Gluster"] : [];
    return operation.kind === "update-nic" && mayCheck && operation.checkConnectivity ? [operation.network] : [];
  });
}

/**
 * What applying the stored plan would do unreviewed, in words. A plan that equals the fresh one passes as it is. Any
 * other, such as one of an earlier release, has its operations played on the live host.
 */
export function unreviewedEffects(plan: HostPlan, fresh: HostDraft, known: readonly Hazard[]): string[] {
  const warnings = missingWarnings(plan, fresh, known);
  const operations = ownOperations(plan.steps);
  const isEqual = alike(operations, ownOperations(fresh.steps)) && alike(plan.changes, fresh.changes);
  if (isEqual || warnings.length > 0) return warnings;
  const start = stateBefore(fresh.input, [...operations, ...ownOperations(fresh.steps)]);
  const unshown = [...unshownEffects(plan, start), ...unshownDeclarations(plan, fresh, known)];
  if (unshown.length > 0 || waitsFirst(plan)) return unshown;
  const isOtherManner = !alike(mannerOf(plan.steps, fresh), mannerOf(fresh.steps, fresh));
  return [...idleLines(plan, fresh, start), ...(isOtherManner ? ["its calls ask for other checks than are due"] : [])];
}
