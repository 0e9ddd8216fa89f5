import { canonicalAddress } from "./address.js";
import { sameSettings, sorted } from "./compare.js";
import type { Cluster, CurrentHost, FenceAgent } from "./current.js";
import type { AgentKey, AgentSpec } from "./operation.js";

export const agentName = ({ type, address }: AgentKey): string => `${type} ${address}`;

export const sameDevice = (a: AgentKey, b: AgentKey): boolean => agentName(a) === agentName(b);

/** These options say how an agent talks to its device. Any other may say which machine it switches. */
const MANNER =
  /^(?:lanplus|cipher|auth|privlvl|method|delay|action|secure|ssh\w*|ssl\w*|notls|tls\S*|snmp_\w+|community|verbose|inet[46]_only|cmd_prompt|identity_file|retry_on|\w*(?:timeout|wait))$/;

/** What an agent switches: its device, and the options that choose among the device's outlets or machines. */
export function fenceTarget({ address, options = {} }: AgentKey): { address: string; selectors: string[] } {
  const selectors = Object.entries(options)
    .filter(([name, value]) => value && !MANNER.test(name.replaceAll("-", "_")))
    .map(([name, value]) => `${name.replace(/^(?:plug|slot)$/, "port")}=${value.replace(/^0+(?=\d+$)/, "")}`);
  return { address: canonicalAddress(address).toLowerCase(), selectors: sorted(selectors) };
}

export const findAgent = (agents: readonly FenceAgent[] | undefined, key: AgentKey): FenceAgent | undefined =>
  agents?.find((agent) => sameDevice(agent, key) && (!key.options || sameSettings(agent.options, key.options)));

/** The password is left out: the engine never shows it. */
export const sameAgent = (live: FenceAgent | undefined, spec: AgentSpec): boolean =>
  live?.username === spec.username && live.order === spec.order && sameSettings(live.options, spec.options);

/** While power management is off, engines up to 3.5 show the first agent and say nothing of a second. */
export const hidesSecondAgent = ({ powerManagement, fenceAgents }: CurrentHost, { capabilities }: Cluster): boolean =>
  capabilities.fenceAgents !== "collection" && !powerManagement.enabled && fenceAgents?.length === 1;

/** A move would erase its agents, so the request is made such that the engine moves it and then refuses the rest. */
export const movesByRefusal = (host: CurrentHost | undefined, { capabilities }: Cluster): boolean =>
  capabilities.moveDropsAgents && host !== undefined && host.fenceAgents?.length !== 0;
