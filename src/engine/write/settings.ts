import { named } from "../../model/compare.js";
import type { Grant } from "../../model/desired.js";
import { describeGrant, resolveGrant } from "../../model/directory.js";
import type { AgentKey, AgentSpec, SettingsOperation } from "../../model/operation.js";
import type { Spelling } from "../dialect.js";
import { byId, byName, type Child, leaf, type Node, node } from "../xml/build.js";
import { hostUpdate } from "./hosts.js";
import type { Draft, Resolver } from "./resolver.js";

type PowerManagement = Extract<SettingsOperation, { kind: "set-power-management" }>;

/** A password that is left out stays as it is. */
const agentFields = (agent: AgentSpec, names: Resolver, spelling: Spelling): Child[] => [
  leaf("address", agent.address),
  leaf("username", agent.username),
  leaf("password", names.secret(agent.password)),
  node("options", spelling.options(agent.options)),
];

function agentBody(agent: AgentSpec, names: Resolver, spelling: Spelling, concurrent?: boolean): Node {
  const fields = [...agentFields(agent, names, spelling), leaf("concurrent", concurrent), leaf("order", agent.order)];
  if (names.apiVersion === 3) return node("agent", fields, { type: agent.type });
  return node("agent", [leaf("type", agent.type), ...fields]);
}

/** The agents to write inside the host, primary first. 3.5 erases those that a request does not repeat. */
function agentsToEmbed({ agents }: PowerManagement, names: Resolver): AgentSpec[] | undefined {
  const { cluster, host, hostName } = names.context;
  const style = cluster.capabilities.fenceAgents;
  if (style === "collection" || (style === "merged" && !agents)) return undefined;
  const complete = agents ?? host?.fenceAgents;
  names.require(complete, `the fence agents of ${hostName} are not known, and would be erased`);
  names.require((complete?.length ?? 0) <= 2, "this engine keeps two fence agents at most");
  return complete?.toSorted((a, b) => a.order - b.order);
}

function powerManagement(operation: PowerManagement, names: Resolver, spelling: Spelling): Node {
  const agents = agentsToEmbed(operation, names);
  const primary = agents?.[0];
  // The two places are always numbered 1 and 2, and a flag on the second says that both act together.
  const places = agents?.map((agent, index) =>
    agentBody({ ...agent, order: index + 1 }, names, spelling, index ? agent.order === primary?.order : undefined),
  );
  const proxies = operation.proxies?.map((type) => node("pm_proxy", [leaf("type", type)]));
  const children = [
    leaf("enabled", operation.enabled),
    ...(primary ? agentFields(primary, names, spelling) : []),
    proxies && node("pm_proxies", proxies),
    places && node("agents", places),
    leaf("kdump_detection", operation.kdump),
  ];
  return node("power_management", children, { type: primary?.type });
}

function agentPath({ type, address }: AgentKey, names: Resolver): string {
  const agent = names.context.host?.fenceAgents?.find((known) => known.type === type && known.address === address);
  return `${names.hostPath()}/fenceagents/${names.segment(agent?.id, "fence agent", address)}`;
}

function permission(grant: Grant, names: Resolver): Node {
  const { directory } = names.context.fleet;
  const ids = directory && resolveGrant(grant, directory);
  names.require(ids, `the engine does not know one of the names in ${describeGrant(grant)}`);
  return node("permission", [
    byId("role", names.id(ids?.roleId, "role", grant.role)),
    "user" in grant
      ? byId("user", names.id(ids?.userId, "user", grant.user))
      : byId("group", names.id(ids?.groupId, "group", grant.group)),
  ]);
}

export function settingsCall(operation: SettingsOperation, names: Resolver, spelling: Spelling): Draft {
  const add = (collection: string, body: Node): Draft => ({
    method: "POST",
    path: `${names.hostPath()}/${collection}`,
    body,
  });
  switch (operation.kind) {
    case "set-power-management":
      return hostUpdate(names, { powerManagement: powerManagement(operation, names, spelling) });
    case "add-agent":
      return add("fenceagents", agentBody(operation.agent, names, spelling));
    case "update-agent":
      return {
        method: "PUT",
        path: agentPath(operation.replaces, names),
        body: agentBody(operation.agent, names, spelling),
      };
    case "remove-agent":
      return { method: "DELETE", path: agentPath(operation.agent, names) };
    case "create-tag":
      return { method: "POST", path: "/tags", body: byName("tag", operation.tag) };
    case "assign-tag":
      return add("tags", byName("tag", operation.tag));
    case "unassign-tag": {
      const { host } = names.context;
      const tag = named(host?.markers, operation.tag) ?? named(host?.tags, operation.tag);
      return { method: "DELETE", path: `${names.hostPath()}/tags/${names.segment(tag?.id, "tag", operation.tag)}` };
    }
    case "grant":
      return add("permissions", permission(operation.grant, names));
  }
}
