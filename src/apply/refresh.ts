/** The engine's NIC list is a stored copy. A refresh has it ask the machine. */
import { EngineError } from "../engine/engine-error.js";
import { isReachable } from "../model/host-status.js";
import type { Operation } from "../model/operation.js";
import type { HostPlan } from "../model/plan.js";
import { MAY_NOT_REFRESH, requestRefresh } from "../operations/refresh-hosts.js";
import { changesNetworks, installs, isAboutLayout, refreshObstacle } from "../plan/index.js";
import type { LiveHost } from "./live-host.js";
import { send } from "./send.js";

const firstOnNetworks = ({ steps }: HostPlan): Operation | undefined =>
  steps
    .map(({ operation }) => operation)
    .find((operation) => installs(operation) || changesNetworks(operation) || operation.kind === "save-networks");

/** The host's networks are changed, saved or installed again, and no first installation reads them beforehand. */
export function needsRefresh(plan: HostPlan): boolean {
  const { steps, changes } = plan;
  const first = firstOnNetworks(plan);
  if (first) return first.kind !== "add-host" && first.kind !== "approve";
  // After a move the engine itself changes what the labels hold, and saves.
  return steps.some(({ operation }) => operation.kind === "move-host") && changes.some(isAboutLayout);
}

/** Refreshes a host that was just read, if it may be, and reads it again. `host.refreshState` then says how that went. */
export async function refresh(host: LiveHost): Promise<void> {
  const { run, refreshState: earlier } = host;
  if (earlier === "denied") return;
  if (!host.layout) await host.reread(["networks"]);
  const obstacle = refreshObstacle(host.existing(), host.cluster);
  host.refreshState = obstacle?.cause ?? "unasked";
  if (obstacle) {
    const isNews = earlier === "unasked" && isReachable(host.existing().status);
    if (isNews) host.warn(`Going by the engine's record of its networks: ${obstacle.reason}.`);
  } else if (await requestRefresh(() => send({ kind: "refresh" }, host), ["refused"])) {
    await host.rereadAll();
    host.refreshState = "fresh";
  } else {
    host.refreshState = "denied";
    if (!run.refreshDenied) host.warn(`Going by the engine's record of its networks: ${MAY_NOT_REFRESH}.`);
    run.refreshDenied = true;
  }
}

/** A reinstallation is the cure for an agent that does not answer, and it reads the machine anew. */
export async function refreshBefore(plan: HostPlan, host: LiveHost): Promise<void> {
  await refresh(host).catch((error: unknown) => {
    const isSilent = error instanceof EngineError && error.failure === "refused";
    if (!isSilent || firstOnNetworks(plan)?.kind !== "install") throw error;
  });
}
