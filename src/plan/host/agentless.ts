/** Where agents are a collection, power management can be on with none. The engine then refuses to edit the host. */

import type { KeyPath } from "../../model/desired.js";
import type { Operation } from "../../model/operation.js";
import { needAspect } from "../../model/unread.js";
import type { DraftStep, Findings, HostInput } from "../draft.js";
import { rowsWith } from "./fields.js";

/** The key behind an operation that is an edit to the engine. A move is made before its edit is refused. */
function editedKey(operation: Operation, { targetCluster }: HostInput): KeyPath | undefined {
  switch (operation.kind) {
    case "update-host":
      return rowsWith(operation.fields)[0]?.path;
    case "set-power-management":
      return ["powerManagement"];
    case "approve":
      return [];
    case "install":
      // Only the engines that store the agents anew with every edit look at them here.
      return targetCluster.capabilities.moveDropsAgents ? [] : undefined;
    default:
      return undefined;
  }
}

/** The key behind the first of these steps that the engine takes only if the host has an agent. */
function keyThatNeedsAgent(input: HostInput, steps: readonly DraftStep[]): KeyPath | undefined {
  const { current, currentCluster } = input;
  if (!current?.powerManagement.enabled || currentCluster.capabilities.fenceAgents !== "collection") return undefined;
  return steps.map(({ operation }) => editedKey(operation, input)).find(Boolean);
}

export function checkHasAgent(input: HostInput, steps: readonly DraftStep[], findings: Findings): void {
  const key = keyThatNeedsAgent(input, steps);
  if (!key || !input.current || needAspect(input.current, "fenceAgents")?.length !== 0) return;
  const power = input.desired.powerManagement;
  if (power?.enabled === false || power?.agents?.length) return;
  const message = `The engine will not edit or install ${findings.host} while its power management is on with no fence agent.`;
  findings.refuse(
    "no-fence-agent",
    key,
    message,
    'Under powerManagement, list one under agents, or write "enabled: false".',
  );
}
