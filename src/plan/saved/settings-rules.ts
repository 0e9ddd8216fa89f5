/** What the operations on power management, tags and permissions do. */
import { sameSettings, sorted } from "../../model/compare.js";
import type { FenceAgent } from "../../model/current.js";
import type { DesiredFenceAgent } from "../../model/desired.js";
import { describeGrant } from "../../model/directory.js";
import { agentName, findAgent, sameAgent, sameDevice } from "../../model/fence-agent.js";
import { isMarker, MARKERS } from "../../model/marker.js";
import type { AgentKey, AgentSpec, PowerFields, SettingsOperation } from "../../model/operation.js";
import { diffField } from "../changes.js";
import { HIDDEN_AGENT } from "../host/agent-places.js";
import { describeAgent } from "../host/fence-agents.js";
import { observedAgents } from "./facts.js";
import { alike, type Objection, type Place, type Rules } from "./rule.js";
import { definedIn, listAt, type Sketch, type Values } from "./sketch.js";

export const powerValuesOf = ({ enabled, kdump, proxies }: Omit<PowerFields, "agents">): Values =>
  definedIn({ "powerManagement.enabled": enabled, "powerManagement.kdump": kdump, "powerManagement.proxies": proxies });

export const meetsAgent = (agent: FenceAgent, declared: DesiredFenceAgent): boolean =>
  sameDevice(agent, declared) &&
  (declared.username ?? agent.username) === agent.username &&
  (declared.order ?? agent.order) === agent.order &&
  (!declared.options ||
    sameSettings(agent.options, Object.fromEntries(Object.entries(declared.options).filter(([, value]) => value))));

function agentObjection(agent: AgentSpec, { plan }: Place): Objection {
  // What the declaration leaves open is taken from the agent that is there.
  const there = observedAgents(plan).filter((old) => sameDevice(old, agent));
  const leavesOpen = ({ username, options }: DesiredFenceAgent): boolean =>
    (username !== undefined || there.length > 0 || agent.username === "") &&
    (options !== undefined || there.length > 0 || Object.keys(agent.options).length === 0);
  const declared = plan.desired.powerManagement?.agents ?? [];
  const isDeclared = declared.some(
    (one) => meetsAgent(agent, one) && leavesOpen(one) && alike(one.password, agent.password),
  );
  return !isDeclared && `sets the fence agent ${agentName(agent)} otherwise than it is declared`;
}

export function powerObjections(fields: PowerFields, place: Place): Objection[] {
  const { agents, firstAgent } = fields;
  const declared = place.plan.desired.powerManagement;
  return [
    ...Object.entries(powerValuesOf(fields)).map(
      ([field, value]) =>
        !alike(value, powerValuesOf(declared ?? {})[field]) && `sets ${field} otherwise than it is declared`,
    ),
    agents && agents.length !== declared?.agents?.length && "sets other fence agents than are declared",
    ...[...(agents ?? []), ...(firstAgent ? [firstAgent] : [])].map((agent) => agentObjection(agent, place)),
  ];
}

const inPlaces = (agents: readonly AgentSpec[]): AgentSpec[] => agents.toSorted((a, b) => a.order - b.order);

/** A hidden second agent has a line of its own, so the sketch holds only the first. */
export function powerEffect(fields: PowerFields, { before }: Place): Partial<Sketch> {
  const { agents, firstAgent } = fields;
  const listed = agents && (before.hidesAgent ? inPlaces(agents).slice(0, 1) : agents);
  return {
    values: { ...before.values, ...powerValuesOf(fields) },
    agents: listed ?? (firstAgent ? [firstAgent, ...before.agents.slice(1)] : before.agents),
  };
}

function powerReason({ enabled, kdump, proxies, agents, firstAgent }: PowerFields): string {
  const topics = [kdump !== undefined && "kdump", proxies && "proxies", (agents ?? firstAgent) && "agents"].filter(
    Boolean,
  );
  const parts = [
    topics.length > 0 && `set the fencing ${topics.join(", ")}`,
    enabled !== undefined && `${enabled ? "enable" : "disable"} power management`,
  ];
  return parts.filter(Boolean).join("; ");
}

const missing = (key: AgentKey, { before }: Place): Objection =>
  !findAgent(before.agents, key) && `finds no fence agent ${describeAgent(key)}`;

const DEBTS: ReadonlyMap<string, string> = new Map([
  [MARKERS.unsaved, "a save"],
  [MARKERS.activate, "an activation"],
]);

const holds = (tag: string, { before }: Place): boolean => [...before.markers, ...listAt(before, "tags")].includes(tag);

const retagged = (tag: string, { before }: Place, edit: (tags: readonly string[]) => string[]): Partial<Sketch> =>
  isMarker(tag)
    ? { markers: edit(before.markers) }
    : { values: { ...before.values, tags: sorted(edit(listAt(before, "tags"))) } };

export const SETTINGS_RULES: Rules<SettingsOperation> = {
  "set-power-management": {
    effect: powerEffect,
    objections: (operation, place) => [
      ...powerObjections(operation, place),
      powerReason(operation) === "" && "sets nothing",
      operation.firstAgent && !place.before.hidesAgent && "spares a second fence agent that is not hidden",
    ],
    lines({ agents }, { before }) {
      const [, second] = inPlaces(agents ?? []);
      return agents && before.hidesAgent
        ? diffField(HIDDEN_AGENT, "hidden while power management is off, if any", second && agentName(second))
        : [];
    },
    hazards: ({ agents }, { before }) => [agents !== undefined && before.hidesAgent && "remove-fence-agent"],
    reason: powerReason,
    alsoCalled: (operation) =>
      powerReason(operation) === "set the fencing agents"
        ? ["set the fencing agents, unless the second turns out to be as declared"]
        : [],
  },
  "add-agent": {
    // It is skipped where the request that added the host has brought it.
    effect: ({ agent }, { before: { agents }, earlier }) =>
      earlier.some((one) => one.kind === "add-host" && one.power?.agents?.some((own) => alike(own, agent)))
        ? {}
        : { agents: [...agents, agent] },
    objections: ({ agent }, place) => [agentObjection(agent, place)],
    reason: ({ agent }) => `add a fence agent of type ${agent.type}`,
  },
  "update-agent": {
    effect: ({ replaces, agent }, { before: { agents } }) => ({
      agents: agents.map((one) => (one === findAgent(agents, replaces) ? agent : one)),
    }),
    objections: ({ replaces, agent }, place) => [
      missing(replaces, place),
      agentObjection(agent, place),
      sameAgent(findAgent(place.before.agents, replaces), agent) &&
        !place.plan.changes.some(({ path }) => path[3] === "password" && path[2]?.startsWith(agentName(agent))) &&
        "sends a password that the diff does not show",
    ],
    reason: ({ replaces, agent }, { before }) =>
      `${sameAgent(findAgent(before.agents, replaces), agent) ? "send the password of" : "update"} the fence agent ${describeAgent(replaces)}`,
  },
  "remove-agent": {
    effect: ({ agent }, { before: { agents } }) => ({
      agents: agents.filter((one) => one !== findAgent(agents, agent)),
    }),
    objections: ({ agent }, place) => [
      missing(agent, place),
      !place.plan.desired.powerManagement?.agents && "removes a fence agent, and none are declared",
    ],
    reason: ({ agent }) => `remove the fence agent ${describeAgent(agent)}`,
  },
  "create-tag": {
    effect: () => ({}),
    objections: ({ tag }, { later }) => [
      !later.some((one) => one.kind === "assign-tag" && one.tag === tag) &&
        `creates the tag ${tag}, which it does not get`,
    ],
    reason: ({ tag }) => `create the tag ${tag}`,
  },
  "assign-tag": {
    effect: ({ tag }, place) => retagged(tag, place, (tags) => [...tags, tag]),
    objections: ({ tag }, place) => [
      holds(tag, place) && `adds the tag ${tag}, which it has`,
      !DEBTS.has(tag) && !place.plan.desired.tags?.includes(tag) && `adds the tag ${tag}, which is not declared`,
    ],
    reason: ({ tag }) =>
      DEBTS.has(tag) ? `note that ${DEBTS.get(tag)} is owed, in case this run dies` : `add the tag ${tag}`,
  },
  "unassign-tag": {
    effect: ({ tag }, place) => retagged(tag, place, (tags) => tags.filter((one) => one !== tag)),
    objections: ({ tag }, place) => [
      !holds(tag, place) && `removes the tag ${tag}, which it does not have`,
      !DEBTS.has(tag) &&
        (isMarker(tag) || place.plan.desired.tags?.includes(tag) !== false) &&
        `removes the tag ${tag}, which is to stay`,
    ],
    reason: ({ tag }) => (DEBTS.has(tag) ? `clear the note that ${DEBTS.get(tag)} is owed` : `remove the tag ${tag}`),
  },
  grant: {
    effect: ({ grant }, { before }) => ({
      values: { ...before.values, permissions: [...new Set([...listAt(before, "permissions"), describeGrant(grant)])] },
    }),
    objections: ({ grant }, { plan }) => [
      !plan.desired.permissions?.some((one) => alike(one, grant)) &&
        `grants ${describeGrant(grant)}, which is not declared`,
    ],
    reason: ({ grant }) => `grant ${describeGrant(grant)}`,
    alsoCalled: ({ grant }) => [`grant ${describeGrant(grant)}, unless it still holds`],
  },
};
