import { Crash } from "../core/refusal.js";
import { type Content, type Fields, isFields, isList } from "../xml/write.js";
import { type Call, parameter, type Reply } from "./call.js";

/** Links that have a member of the same name. `fenceagents` and `glusterbricks` have none. */
const COLLECTION_MEMBERS = [
  "nics",
  "network_attachments",
  "network_labels",
  "unmanaged_networks",
  "tags",
  "statistics",
  "permissions",
  "networks",
  "clusters",
  "vnic_profiles",
  "qoss",
  "iscsi_bonds",
  "gluster_volumes",
  "devices",
  "hooks",
  "numa_nodes",
  "affinity_labels",
];
const LEVELS_FILLED_EVERYWHERE = 2;

type Path = readonly string[];

export function followPaths(call: Call): Path[] {
  const follow = call.api === 4 && call.world.behaviour.follow !== "ignored" ? parameter(call, "follow") : undefined;
  if (follow && call.world.behaviour.follow === "fails") throw new Crash();
  return follow ? follow.split(",").map((path) => path.trim().split(".")) : [];
}

function hrefOf(type: string, fields: Fields, member: string): string {
  const hasMember = COLLECTION_MEMBERS.includes(member) && !(type === "host_nic" && member === "network_attachments");
  const links = hasMember && isList(fields.link) ? fields.link : [];
  const target = links.find((link) => isFields(link) && link["@rel"] === member.replaceAll("_", "")) ?? fields[member];
  const href = isFields(target) ? target["@href"] : undefined;
  if (typeof href !== "string") throw new Crash();
  return href;
}

export function followedItem(call: Call, type: string, fields: Fields, paths: readonly Path[], level = 1): Fields {
  const result: Record<string, Content> = { ...fields };
  for (const member of new Set(paths.map(([first = ""]) => first))) {
    const deeper = paths.filter((path) => path[0] === member && path.length > 1).map((path) => path.slice(1));
    result[member] = followed(call, call.read(hrefOf(type, fields, member)), deeper, level + 1).fields;
  }
  return result;
}

/** Fills in the linked objects of a resource, or of every item of a collection. */
export function followed(call: Call, reply: Reply, paths: readonly Path[], level = 1): Reply {
  if (paths.length === 0) return reply;
  const type = reply.root.slice(0, -1);
  const items = reply.fields[type];
  if (!isList(items)) return { ...reply, fields: followedItem(call, reply.root, reply.fields, paths, level) };
  const fill = (item: Content, index: number): Content =>
    isFields(item) && (index === 0 || level <= LEVELS_FILLED_EVERYWHERE)
      ? followedItem(call, type, item, paths, level)
      : item;
  return { ...reply, fields: { [type]: items.map(fill) } };
}
