/** Tags and permissions. */
import type { Cluster, Host, Named, Permission, Reference, Tag } from "./model.js";
import { entityNotFound, type Refusal, refused } from "./refusal.js";
import { lookUp, type World } from "./world.js";

const TAG_CREATION_MS = 20;

export const notAuthorized = (world: World): Refusal =>
  refused(world.release.version < 4 ? 400 : 403, "User is not authorized to perform this action.");

export function checkMayTag(world: World): void {
  if (world.behaviour.denyTagging) throw notAuthorized(world);
}

function checkTagName(world: World, name: string): void {
  if (!/^[\p{L}\d._-]{1,50}$/u.test(name))
    throw refused(400, 'Tag name must be formed of up to 50 alphanumeric characters or "-_."');
  if (lookUp(world.tags, { name })) throw refused(409, "The specified Tag name already exists.");
}

/** Nothing locks the name between the check and the creation, so creations that race all succeed. */
export async function createTag(world: World, name: string, description?: string): Promise<Tag> {
  checkMayTag(world);
  checkTagName(world, name);
  await world.clock.sleep(world.behaviour.tagCreationMs ?? TAG_CREATION_MS);
  const tag = { id: world.newId(), name, description };
  world.tags = [...world.tags, tag];
  return tag;
}

export function editTag(world: World, tag: Tag, name = tag.name, description = tag.description): Tag {
  checkMayTag(world);
  if (name !== tag.name) checkTagName(world, name);
  const edited = { ...tag, name, description };
  world.tags = world.tags.map((other) => (other === tag ? edited : other));
  for (const { tags } of world.hosts) if (tags.delete(tag)) tags.add(edited);
  return edited;
}

export function deleteTag(world: World, tag: Tag): void {
  checkMayTag(world);
  world.tags = world.tags.filter((other) => other !== tag);
  for (const host of world.hosts) host.tags.delete(tag);
}

export function assignTag(world: World, host: Host, reference: Reference): Tag {
  const tag = lookUp(world.tags, reference);
  if (!tag) throw entityNotFound(reference.id ?? reference.name ?? "");
  checkMayTag(world);
  host.tags.add(tag);
  return tag;
}

export const inheritedBy = (world: World, cluster: Cluster): Permission[] =>
  world.inheritedPermissions.filter(({ target }) => target === undefined || target === cluster);

/** Grants on the cluster and on the system are listed as if they were the host's own. */
export const permissionsOf = (world: World, host: Host): Permission[] => [
  ...inheritedBy(world, host.cluster),
  ...host.permissions,
];

export function grant(
  world: World,
  target: Host | Cluster,
  roleId: string,
  userId?: string,
  groupId?: string,
): Permission {
  const known = (items: readonly Named[], id: string, kind: string): Named => {
    const item = lookUp(items, { id });
    if (!item) throw refused(400, `Cannot add Permission. The ${kind} ${id} does not exist.`);
    return item;
  };
  const role = known(world.roles, roleId, "role");
  const user = userId === undefined ? undefined : known(world.users, userId, "user");
  const group = user ? undefined : known(world.groups, groupId ?? "", "group");
  const own =
    "permissions" in target ? target.permissions : world.inheritedPermissions.filter((each) => each.target === target);
  const existing = own.find((each) => each.role === role && each.user === user && each.group === group);
  if (existing) return existing;
  const permission = { id: world.newId(), role, user, group, target };
  if ("permissions" in target) target.permissions = [...target.permissions, permission];
  else world.inheritedPermissions = [...world.inheritedPermissions, permission];
  return permission;
}

/** An inherited permission is removed where it was granted, and so from every host. */
export function revoke(world: World, host: Host, permission: Permission): void {
  host.permissions = host.permissions.filter((other) => other !== permission);
  world.inheritedPermissions = world.inheritedPermissions.filter((other) => other !== permission);
}
