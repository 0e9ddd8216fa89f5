/** What kinds of operation mean for the order and the pace of a run. */
import { changesNetworks } from "../model/layout-after.js";
import { isMarker } from "../model/marker.js";
import type { AgentSpec, Operation } from "../model/operation.js";

type Kind = Operation["kind"];

const among =
  (...kinds: Kind[]) =>
  (operation: Operation): boolean =>
    kinds.includes(operation.kind);

export { changesNetworks };

export const installs = among("add-host", "approve", "install");

const isUpgradeOrEnroll = among("upgrade", "enroll-certificate");

export const setsPower = among("set-power-management", "add-agent", "update-agent", "remove-agent");

const stopsOrMoves = among("deactivate", "move-host", "remove-host");

/** Counts against its cluster's `maxUnavailable`. */
export const isDisruptive = (operation: Operation): boolean =>
  changesNetworks(operation) || stopsOrMoves(operation) || isUpgradeOrEnroll(operation);

/** The state of the host afterwards cannot be known in advance, so the applier looks again. */
export const revealsState = (operation: Operation): boolean =>
  installs(operation) || isUpgradeOrEnroll(operation) || operation.kind === "move-host" || operation.kind === "wait";

/** Has a bearing on whether the host serves, unlike a comment or a tag. */
export const affectsService = (operation: Operation): boolean =>
  isDisruptive(operation) || revealsState(operation) || operation.kind === "activate";

export const keepsMarker = (operation: Operation): boolean => "tag" in operation && isMarker(operation.tag);

/** The fence agents that the call carries. */
export function agentsSent(operation: Operation): AgentSpec[] {
  if (operation.kind === "add-agent" || operation.kind === "update-agent") return [operation.agent];
  const power =
    operation.kind === "add-host" ? operation.power : operation.kind === "set-power-management" ? operation : undefined;
  return [...(power?.agents ?? []), ...(power?.firstAgent ? [power.firstAgent] : [])];
}
