import { named } from "../../model/compare.js";
import type { Grant } from "../../model/desired.js";
import { describeGrant, resolveGrant } from "../../model/directory.js";
import { findAgent } from "../../model/fence-agent.js";
import type { AgentKey, SettingsOperation } from "../../model/operation.js";
import type { Encoding } from "../dialect.js";
import { byId, byName, type Node, node } from "../xml/build.js";
import { hostUpdate } from "./hosts.js";
import { agentBody, powerManagement } from "./power.js";
import type { Draft, Resolver } from "./resolver.js";

function agentPath(key: AgentKey, names: Resolver): string {
  const agent = findAgent(names.context.host?.fenceAgents, key);
  return `${names.hostPath()}/fenceagents/${names.segment(agent?.id, "fence agent", key.address)}`;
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

export function settingsCall(operation: SettingsOperation, names: Resolver, encoding: Encoding): Draft {
  const add = (collection: string, body: Node): Draft => ({
    method: "POST",
    path: `${names.hostPath()}/${collection}`,
    body,
  });
  switch (operation.kind) {
    case "set-power-management":
      return hostUpdate(names, { powerManagement: powerManagement(operation, names, encoding) });
    case "add-agent":
      return add("fenceagents", agentBody(operation, names, encoding));
    case "update-agent": {
      const edit = { agent: operation.agent, stored: findAgent(names.context.host?.fenceAgents, operation.replaces) };
      return { method: "PUT", path: agentPath(operation.replaces, names), body: agentBody(edit, names, encoding) };
    }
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
