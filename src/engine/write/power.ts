/** Power management and fence agents, as elements of a request. */
import { type Settings, sameSettings } from "../../model/compare.js";
import type { FenceAgent } from "../../model/current.js";
import { sameDevice } from "../../model/fence-agent.js";
import type { AgentSpec, PowerFields } from "../../model/operation.js";
import type { Encoding } from "../dialect.js";
import { type Child, leaf, type Node, node } from "../xml/build.js";
import type { Resolver } from "./resolver.js";

/** The engine drops an option without a value. It joins the others with commas, so a flag survives behind a value. */
function withFlags(options: Settings, flags: readonly string[] = []): Settings {
  const [name, value] = Object.entries(options).at(-1) ?? [];
  const unset = flags.filter((flag) => !Object.hasOwn(options, flag));
  return name === undefined ? options : { ...options, [name]: [value, ...unset].join(",") };
}

/** An agent as it is to be, and the stored one that the request is laid over. */
export interface AgentEdit {
  readonly agent: AgentSpec;
  readonly stored?: FenceAgent;
}

/** A password or options that are left out stay as they are. */
function agentFields({ agent, stored }: AgentEdit, names: Resolver, encoding: Encoding): Child[] {
  const flags = stored && sameDevice(stored, agent) ? stored.flags : undefined;
  const keepsOptions = stored && flags && sameSettings(stored.options, agent.options);
  return [
    leaf("address", agent.address),
    leaf("username", agent.username),
    leaf("password", names.secret(agent.password)),
    !keepsOptions && node("options", encoding.options(withFlags(agent.options, flags))),
  ];
}

export function agentBody(edit: AgentEdit, names: Resolver, encoding: Encoding, concurrent?: boolean): Node {
  const { type, order } = edit.agent;
  const fields = [...agentFields(edit, names, encoding), leaf("concurrent", concurrent), leaf("order", order)];
  if (names.apiVersion === 3) return node("agent", fields, { type });
  return node("agent", [leaf("type", type), ...fields]);
}

/** The two places are always numbered 1 and 2, and a flag on the second says that both act together. */
function placedAgents(agents: readonly AgentSpec[], names: Resolver, encoding: Encoding): Node[] {
  names.require(agents.length <= 2, "this engine keeps two fence agents at most");
  return agents.map((agent, place) =>
    agentBody(
      { agent: { ...agent, order: place + 1 }, stored: names.context.host?.fenceAgents?.[place] },
      names,
      encoding,
      place ? agent.order === agents[0]?.order : undefined,
    ),
  );
}

/**
 * 3.5 erases both agents when a request names none, and the second when a list lacks it. The first agent's fields,
 * with no list, keep the second, which the engine hides while power management is off.
 */
function firstAgentOf({ agents, firstAgent }: PowerFields, names: Resolver): AgentSpec | undefined {
  const { cluster, host, hostName } = names.context;
  if (agents || firstAgent || cluster.capabilities.fenceAgents !== "replaced") return firstAgent ?? agents?.[0];
  names.require(!host || host.fenceAgents, `the fence agents of ${hostName} are not known, and would be erased`);
  return host?.fenceAgents?.[0];
}

export function powerManagement(fields: PowerFields, names: Resolver, encoding: Encoding): Node {
  const { cluster, host } = names.context;
  const agents = fields.agents?.toSorted((a, b) => a.order - b.order);
  const hasPlaces = cluster.capabilities.fenceAgents !== "collection";
  const first = hasPlaces ? firstAgentOf({ ...fields, agents }, names) : undefined;
  const listed = hasPlaces
    ? agents && placedAgents(agents, names, encoding)
    : agents?.map((agent) => agentBody({ agent }, names, encoding));
  const proxies = fields.proxies?.map((type) => node("pm_proxy", [leaf("type", type)]));
  const children = [
    leaf("enabled", fields.enabled),
    ...(first ? agentFields({ agent: first, stored: host?.fenceAgents?.[0] }, names, encoding) : []),
    proxies && node("pm_proxies", proxies),
    listed && node("agents", listed),
    leaf("kdump_detection", fields.kdump),
  ];
  return node("power_management", children, { type: first?.type });
}
