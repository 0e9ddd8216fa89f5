import { pairsOf, sameSettings, setting } from "../../model/compare.js";
import type { FenceAgent } from "../../model/current.js";
import type { DesiredFenceAgent } from "../../model/desired.js";
import { agentName, sameDevice } from "../../model/fence-agent.js";
import type { AgentKey, AgentSpec } from "../../model/operation.js";
import type { Change } from "../../model/plan.js";
import { changedSettings, diffField } from "../changes.js";
import type { Findings } from "../draft.js";

export const AGENTS: readonly string[] = ["powerManagement", "agents"];

export interface AgentPair<T> {
  readonly old?: FenceAgent;
  readonly next?: T;
  /** Finds the live agent, or names the new one. */
  readonly key: AgentKey;
}

const outletOf = ({ options = {} }: AgentKey): string | undefined =>
  setting(options, "port") ?? setting(options, "plug") ?? setting(options, "slot");

/** Among the agents of one device, the best match first. */
const LIKENESSES: readonly ((old: FenceAgent, next: AgentKey) => boolean)[] = [
  (old, next) => sameSettings(old.options, next.options ?? {}),
  (old, next) => outletOf(old) === outletOf(next),
  () => true,
];

/** Each wanted agent with the live one that it stands for, and then the live ones that are left over. */
export function pairAgents<T extends AgentKey>(live: readonly FenceAgent[], wanted: readonly T[]): AgentPair<T>[] {
  const free = new Set(live);
  const partners = new Map<T, FenceAgent>();
  for (const isAlike of LIKENESSES) {
    for (const next of wanted.filter((one) => !partners.has(one))) {
      const old = [...free].find((one) => sameDevice(one, next) && isAlike(one, next));
      if (old && free.delete(old)) partners.set(next, old);
    }
  }
  const keyOf = (agent: AgentKey): AgentKey => {
    const hasTwin = [live, wanted].some((list) => list.filter((other) => sameDevice(other, agent)).length > 1);
    return { type: agent.type, address: agent.address, ...(hasTwin && { options: agent.options ?? {} }) };
  };
  return [
    ...wanted.map((next) => ({ old: partners.get(next), next, key: keyOf(partners.get(next) ?? next) })),
    ...[...free].map((old) => ({ old, key: keyOf(old) })),
  ];
}

export const describeAgent = (key: AgentKey): string =>
  key.options ? `${agentName(key)} (${pairsOf(key.options).join(", ") || "no options"})` : agentName(key);

/** Each declared agent in full, with the live one's values where the file has none. */
export function agentSpecs(
  declared: readonly DesiredFenceAgent[],
  live: readonly FenceAgent[],
  findings: Findings,
): AgentSpec[] {
  const pairs = pairAgents(live, declared);
  return declared.map((agent, index) => {
    const { old, key = agent } = pairs[index] ?? {};
    if (!old && (agent.username === undefined || !agent.password)) {
      const message = `${findings.host} has no fence agent ${describeAgent(key)} yet.`;
      findings.refuse(
        "missing-fence-login",
        [...AGENTS, index],
        message,
        "Write its username and password to create it.",
      );
    }
    for (const [name, value] of Object.entries(agent.options ?? {})) {
      if (!value.includes(",") || value === setting(old?.options ?? {}, name)) continue;
      const message = `The engine would cut the option ${name} of ${describeAgent(key)} at its comma.`;
      findings.refuse(
        "comma-in-fence-option",
        [...AGENTS, index, "options", name],
        message,
        "Write a value without one.",
      );
    }
    // The engine drops an option without a value.
    const options = Object.entries(agent.options ?? old?.options ?? {}).filter(([, value]) => value);
    return {
      type: agent.type,
      address: agent.address,
      username: agent.username ?? old?.username ?? "",
      password: agent.password,
      order: agent.order ?? old?.order ?? index + 1,
      options: Object.fromEntries(options),
    };
  });
}

type Wanted = AgentSpec & Pick<FenceAgent, "flags">;

/** An option without a value can be sent again only behind one that has a value. */
function flagsAfter(old: FenceAgent | undefined, next: Wanted | undefined): readonly string[] | undefined {
  if (!old || !next) return next?.flags;
  return sameSettings(old.options, next.options) || Object.keys(next.options).length > 0 ? old.flags : undefined;
}

export function agentChanges(live: readonly FenceAgent[], specs: readonly Wanted[], pushes: boolean): Change[] {
  return pairAgents(live, specs).flatMap(({ old, next, key }) => {
    const path = [...AGENTS, describeAgent(key)];
    return [
      ...diffField([...path, "username"], old?.username, next?.username),
      ...diffField([...path, "order"], old?.order, next?.order),
      ...changedSettings([...path, "options"], old?.options, next?.options),
      ...diffField([...path, "flags"], old?.flags, flagsAfter(old, next)),
      ...(pushes && old && next?.password ? diffField([...path, "password"], "(not readable)", "(sent again)") : []),
    ];
  });
}
