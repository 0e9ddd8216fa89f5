import { sameSettings } from "./compare.js";
import type { Cluster, CurrentHost, FenceAgent } from "./current.js";
import type { AgentKey, AgentSpec } from "./operation.js";

export const agentName = ({ type, address }: AgentKey): string => `${type} ${address}`;

export const sameDevice = (a: AgentKey, b: AgentKey): boolean => agentName(a) === agentName(b);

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
