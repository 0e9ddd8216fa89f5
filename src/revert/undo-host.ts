/** What takes the plan of one host back. */
import type { Value } from "../config/checks/check-data.js";
import { ABSENT } from "../config/schema/file-format.js";
import { settingFields } from "../import/draft.js";
import { AGENTS_PATH, agentFields, hostKey } from "../import/host-keys.js";
import { isKey, type Key, type Obstacle, startsWith } from "../import/keys.js";
import { asValue } from "../import/table-fields.js";
import { HOST_ROWS } from "../kinds/host.js";
import type { FenceAgent } from "../model/current.js";
import { agentName, sameDevice } from "../model/fence-agent.js";
import type { HostState } from "../model/host-state.js";
import { attachmentOf } from "../model/layout.js";
import { isMarker } from "../model/marker.js";
import type { Change, HostPlan } from "../model/plan.js";
import { afterOperation, agentsSent, isAboutLayout, pairAgents } from "../plan/index.js";
import { additionsOf } from "./additions.js";
import { isFollower, NEVER_REVOKED, Undoing } from "./undoing.js";

/** Stands in for the password of an agent that the plan removed. Apply asks for it before any write. */
export const PASSWORD_VARIABLE = "FENCE_PASSWORD";

/** The agents as they were, each with the password that it takes to send it again. */
function agentList({ desired, steps }: HostPlan, before: HostState, undoing: Undoing): Value[] {
  const operations = steps.map(({ operation }) => operation);
  const after = operations.reduce<HostState | undefined>(afterOperation, before)?.agents ?? [];
  const pairs = pairAgents(after, before.agents ?? []);
  const sent = operations.flatMap(agentsSent);
  return (before.agents ?? []).map((agent: FenceAgent, index) => {
    const field = [...AGENTS_PATH, agentName(agent), "password"].join(".");
    const name = `the fence agent ${agentName(agent)}`;
    if (!pairs[index]?.old) {
      undoing.note(`The password of ${name} went with it. Put it into the variable ${PASSWORD_VARIABLE}.`, field);
      return agentFields(agent).set("password", asValue({ env: PASSWORD_VARIABLE }));
    }
    if (sent.some((one) => one.password && sameDevice(one, agent))) {
      undoing.note(`The password of ${name} was replaced by the declared one, which stays.`, field);
    }
    const password = desired.powerManagement?.agents?.find((one) => sameDevice(one, agent))?.password;
    return password ? agentFields(agent).set("password", asValue({ ...password })) : agentFields(agent);
  });
}

function replacementObstacle({ path }: Change, before: HostState): Obstacle | undefined {
  const row = HOST_ROWS.find((one) => startsWith(path, one.path));
  if (row?.isLearned || row?.name === "address") return { reason: "It belongs to the installation that is gone." };
  return path[0] === "powerManagement" && !before.agents ? { reason: "Its agents are not on record." } : undefined;
}

function keyOf(change: Change, { action }: HostPlan, before: HostState): Key | Obstacle {
  const { path } = change;
  if (path[0] === "permissions") return NEVER_REVOKED;
  const found = (action === "replace" && replacementObstacle(change, before)) || hostKey(path, before);
  const [section, network = "", key] = isKey(found) ? found.path : [];
  // Properties are complete when written, and this file lies over nothing.
  const attachment =
    section === "networks" && key === "properties" && before.layout && attachmentOf(before.layout, network);
  return attachment ? { path: path.slice(0, 3), value: settingFields(attachment.properties) } : found;
}

function undoChanges(host: HostPlan, before: HostState, undoing: Undoing): void {
  let agents: Value[] | undefined;
  for (const change of host.changes.filter(({ path }) => !isFollower(path))) {
    if (change.path[0] === "name") {
      undoing.keys.push({ path: ["renamedFrom"], value: host.name });
      continue;
    }
    const found = keyOf(change, host, before);
    const isAgents = isKey(found) && startsWith(found.path, AGENTS_PATH);
    if (isAgents) agents ??= agentList(host, before, undoing);
    undoing.take(change, isAgents ? { path: AGENTS_PATH, value: agents } : found);
  }
}

export function undoHost(host: HostPlan): Undoing {
  const { name, action, before, steps } = host;
  const oldName = before?.fields.name ?? name;
  const undoing = new Undoing(`host ${oldName}`, ["hosts", oldName]);
  if (action === "add") undoing.keys.push({ path: ["state"], value: ABSENT });
  else if (action === "remove") undoing.note("It was removed. To add it again, declare it with its root password.");
  else if (before) undoChanges(host, before, undoing);
  else undoing.keys.push(...additionsOf(host));
  for (const { operation } of steps) {
    if (operation.kind !== "create-tag" || isMarker(operation.tag)) continue;
    undoing.note(`The tag ${operation.tag} was created, and hostform never removes one from the engine.`);
  }
  if (undoing.keys.some(isAboutLayout)) undoing.keys.unshift({ path: ["unlisted"], value: "keep" });
  return undoing;
}
