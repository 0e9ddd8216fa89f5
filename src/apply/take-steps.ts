/** Takes a host's steps in order, and plans the rest again after each that shows more of the host. */
import { HostformError } from "../model/diagnostic.js";
import { MARKERS } from "../model/marker.js";
import type { Step } from "../model/plan.js";
import { affectsService, changesNetworks, isDisruptive, revealsState } from "../plan/index.js";
import { expected } from "./failure.js";
import { awaitBricks } from "./gluster.js";
import type { HostWork } from "./host-work.js";
import type { LinkGuard } from "./link-health/link-guard.js";
import { perform } from "./perform.js";
import { needsRefresh, refresh } from "./refresh.js";
import { reviseSteps } from "./replan.js";
import type { RolloutSlot } from "./rollout-slot.js";

/** Undefined stands for a step that has turned out needless. */
type Steps = readonly (Step | undefined)[];

export class StepError extends HostformError {
  /** The sentence that names the step. */
  readonly context: string;
  override readonly cause: HostformError;

  constructor(index: number, { reason }: Step, cause: HostformError) {
    super(cause.diagnostics);
    this.context = `Step ${index + 1} (${reason}) failed.`;
    this.cause = cause;
  }
}

/** The marker that announces a disruptive step waits with it. */
function needsClearance(steps: Steps): boolean {
  const next = steps.find((step) => step && !("tag" in step.operation));
  return steps[0] !== undefined && next !== undefined && isDisruptive(next.operation);
}

async function recheckNetworks({ plan, host }: HostWork): Promise<void> {
  const { layout } = host;
  await host.rereadAll();
  if (needsRefresh(plan)) await refresh(host);
  host.checkUndisturbed(layout);
}

/** A call that was to save by itself has failed but landed, or was needless, so the plan has no step for this save. */
async function saveIfOwed(work: HostWork, remaining: Steps): Promise<void> {
  const { host, tags, progress } = work;
  const isPlanned = remaining.some(
    (step) => step && (changesNetworks(step.operation) || step.operation.kind === "save-networks"),
  );
  if (isPlanned || !host.current) return;
  if (progress.unsaved) {
    progress.wrote = true;
    await tags.mark(host, "unsaved");
    await perform({ operation: { kind: "save-networks" }, hazards: [] }, work);
  }
  await tags.perform({ kind: "unassign-tag", tag: MARKERS.unsaved }, host);
}

export async function takeSteps(work: HostWork, first: Steps, slot: RolloutSlot, links: LinkGuard): Promise<void> {
  const { plan, host, tags, progress } = work;
  const { onEvent } = host.run.settings;
  const steps = [...first];
  let brickWait: Promise<void> | undefined;
  const bricksBack = (): Promise<void> => (brickWait ??= awaitBricks(host, slot.wasServing));
  /** The host has waited, for its turn or for maintenance, since its networks were read. */
  let hasWaited = false;

  /** False when there was nothing to send. */
  async function take(step: Step, index: number): Promise<boolean> {
    const { operation } = step;
    if ("tag" in operation) {
      // A host is not back in service until its bricks are.
      if (operation.kind === "unassign-tag" && operation.tag === MARKERS.activate) await bricksBack();
      progress.wrote = true;
      return tags.perform(operation, host);
    }
    if (changesNetworks(operation)) {
      if (hasWaited) await recheckNetworks(work);
      hasWaited = false;
      await links.arm(plan.steps.slice(index));
    }
    // Only a refresh tells the engine under which names a moved host runs the networks that have become unmanaged.
    hasWaited ||= operation.kind === "deactivate" || operation.kind === "move-host";
    await perform(step, work);
    return true;
  }

  for (const [index, planned] of plan.steps.entries()) {
    const step = steps[index];
    if (slot.state !== "cleared" && needsClearance(steps.slice(index))) {
      await slot.awaitClearance();
      hasWaited = true;
    }
    const event = { host: host.name, index, step: step ?? planned };
    try {
      if (step) onEvent({ type: "step-started", ...event });
      const wasSent = step !== undefined && (await take(step, index));
      if (changesNetworks(planned.operation)) await saveIfOwed(work, steps.slice(index + 1));
      onEvent({ type: wasSent ? "step-finished" : "step-skipped", ...event });
    } catch (error) {
      throw new StepError(index, planned, expected(error));
    }
    const remaining = plan.steps.slice(index + 1);
    await links.checkAfter(planned, remaining);
    const looksAgain = step && (revealsState(step.operation) || steps[index + 1]?.tentative);
    if (!looksAgain || remaining.length === 0) continue;
    await host.rereadAll();
    steps.splice(index + 1, Infinity, ...(await reviseSteps(plan, host, tags, remaining)));
  }
  if (plan.steps.some(({ operation }) => affectsService(operation))) await bricksBack();
}
