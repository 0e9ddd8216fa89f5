/** Where agents are a collection, power management can be on with none. The engine then refuses to edit the host. */
import type { KeyPath } from "../../model/desired.js";
import type { HostFields, Operation } from "../../model/operation.js";
import type { DraftStep, Findings, HostCase } from "../draft.js";
import { PATHS } from "./fields.js";

/** The key behind an operation that is an edit to the engine. A move is made before its edit is refused. */
function editedKey(operation: Operation, { cluster }: HostCase): KeyPath | undefined {
  switch (operation.kind) {
    case "update-host":
      return PATHS[Object.keys(operation.fields)[0] as keyof HostFields];
    case "set-power-management":
      return ["powerManagement"];
    case "approve":
      return [];
    case "install":
      // Only the engines that store the agents anew with every edit look at them here.
      return cluster.capabilities.moveDropsAgents ? [] : undefined;
    default:
      return undefined;
  }
}

/** The key behind the first of these steps that the engine takes only if the host has an agent. */
export function keyThatNeedsAgent(subject: HostCase, steps: readonly DraftStep[]): KeyPath | undefined {
  const { current, from } = subject;
  if (!current?.powerManagement.enabled || from.capabilities.fenceAgents !== "collection") return undefined;
  return steps.map(({ operation }) => editedKey(operation, subject)).find(Boolean);
}

export function checkHasAgent(subject: HostCase, steps: readonly DraftStep[], findings: Findings): void {
  const power = subject.desired.powerManagement;
  if (subject.current?.fenceAgents?.length !== 0 || power?.enabled === false || power?.agents?.length) return;
  const key = keyThatNeedsAgent(subject, steps);
  if (!key) return;
  const message = `The engine will not edit or install ${findings.host} while its power management is on with no fence agent.`;
  findings.refuse(key, message, 'Under powerManagement, list one under agents, or write "enabled: false".');
}
