import { sameSettings } from "../../model/compare.js";
import type { FenceAgent } from "../../model/current.js";
import type { DesiredFenceAgent } from "../../model/desired.js";
import type { AgentKey, AgentSpec } from "../../model/operation.js";
import type { Change } from "../../model/plan.js";
import { changed, changedSettings } from "../changes.js";
import type { Findings } from "../draft.js";

export const agentName = ({ type, address }: AgentKey): string => `${type} ${address}`;

export const findAgent = <T extends AgentKey>(agents: readonly T[] | undefined, key: AgentKey): T | undefined =>
  agents?.find((agent) => agentName(agent) === agentName(key));

/** The password is left out: the engine never shows it. */
export const sameAgent = (live: FenceAgent | undefined, spec: AgentSpec): boolean =>
  live?.username === spec.username && live.order === spec.order && sameSettings(live.options, spec.options);

/** Each declared agent in full, with the live one's values where the file has none. */
export function agentSpecs(
  declared: readonly DesiredFenceAgent[],
  live: readonly FenceAgent[],
  findings: Findings,
): AgentSpec[] {
  return declared.map((agent, index) => {
    const old = findAgent(live, agent);
    if (!old && (agent.username === undefined || !agent.password)) {
      const message = `${findings.host} has no fence agent ${agentName(agent)} yet.`;
      findings.refuse(["powerManagement", "agents", index], message, "Write its username and password to create it.");
    }
    // The engine drops an option without a value.
    const options = Object.entries(agent.options ?? old?.options ?? {}).filter(([, value]) => !agent.options || value);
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

export function agentChanges(live: readonly FenceAgent[], specs: readonly AgentSpec[], pushes: boolean): Change[] {
  const keys: readonly AgentKey[] = [...specs, ...live.filter((agent) => !findAgent(specs, agent))];
  return keys.flatMap((key) => {
    const [old, next] = [findAgent(live, key), findAgent(specs, key)];
    const path = ["powerManagement", "agents", agentName(key)];
    return [
      ...changed([...path, "username"], old?.username, next?.username),
      ...changed([...path, "order"], old?.order, next?.order),
      ...changedSettings([...path, "options"], old?.options, next?.options),
      ...(pushes && old && next?.password ? changed([...path, "password"], "(not readable)", "(sent again)") : []),
    ];
  });
}
