/** The tags, roles, users, groups and permissions of a snapshot. */
import { isDeepStrictEqual } from "node:util";
import type { Cluster, Host, Named, Permission, Tag } from "../core/model.js";
import { lookUp } from "../core/world.js";
import { type Loading, replaceAll } from "./loading.js";
import type { StoredPermission, StoredPrincipal } from "./stored.js";

/** The engine files a user under its directory's own name, which a snapshot has as an alias. */
const filedName = ({ name, aliases }: StoredPrincipal): string =>
  aliases.find((alias) => alias.endsWith("-authz")) ?? name;

function loadDirectory(loading: Loading): void {
  const { world, facts } = loading;
  if (!facts.directory) return;
  const { roles, users, groups } = facts.directory;
  replaceAll(world.roles, roles);
  replaceAll(
    world.users,
    users.map((user) => ({ id: user.id, name: filedName(user) })),
  );
  replaceAll(
    world.groups,
    groups.map(({ id, name }) => ({ id, name })),
  );
  const instead = "It knows them only by their full names.";
  for (const user of users) {
    const filed = filedName(user);
    const served = [filed, filed.replace(/-authz$/, ""), filed.replace(/@[^@]*$/, "")];
    if (user.aliases.some((alias) => !served.includes(alias)))
      loading.note("directory.users.aliases", user.name, instead);
  }
  for (const { name, aliases } of groups) loading.compare("directory.groups.aliases", name, aliases, [], instead);
}

function loadTags({ world, facts }: Loading): void {
  const ofHosts = facts.fleet.hosts.flatMap(({ tags = [], markers }) => [...tags, ...markers]);
  const all: Tag[] = [...(facts.tags ?? world.tags), ...ofHosts, ...(facts.checkTags ?? [])];
  const unique = [...new Map(all.map((tag) => [tag.id, tag])).values()];
  // The first tag is the parent of the others.
  world.tags = unique.toSorted((a, b) => Number(b.name === "root") - Number(a.name === "root"));
}

/** A permission may name somebody whom the engine does not list. */
const known = (items: readonly Named[], id: string): Named => lookUp(items, { id }) ?? { id, name: id };

export function permissionOf({ world }: Loading, stored: StoredPermission, target?: Host | Cluster): Permission {
  const { roleId, userId, groupId } = stored;
  return {
    id: world.newId(),
    role: known(world.roles, roleId),
    user: userId === undefined ? undefined : known(world.users, userId),
    group: groupId === undefined ? undefined : known(world.groups, groupId),
    target,
  };
}

export const inheritedIn = ({ facts }: Loading, { id }: Cluster): readonly StoredPermission[] =>
  Object.entries(facts.clusterPermissions ?? {}).find(([key]) => key === id)?.[1] ?? [];

/** The engine lists what a thing inherits as the thing's own. Undefined if the list lacks something that it inherits. */
export function ownAmong(
  listed: readonly StoredPermission[],
  inherited: readonly StoredPermission[],
): StoredPermission[] | undefined {
  const own = [...listed];
  for (const permission of inherited) {
    const index = own.findIndex((one) => isDeepStrictEqual(one, permission));
    if (index < 0) return undefined;
    own.splice(index, 1);
  }
  return own;
}

/** A grant that every data center and cluster has counts as one on the system. */
function systemGrants(loading: Loading): StoredPermission[] {
  const { world, facts } = loading;
  const ofDataCenters = Object.values(facts.dataCenterPermissions ?? {}).map((list) => list ?? []);
  const lists = [...ofDataCenters, ...world.clusters.map((cluster) => inheritedIn(loading, cluster))];
  const common: StoredPermission[] = [];
  for (const permission of lists[0] ?? []) {
    if (lists.every((list) => ownAmong(list, [...common, permission]))) common.push(permission);
  }
  if (ofDataCenters.some((list) => list.length > common.length))
    loading.note("dataCenterPermissions", undefined, "A grant on a data center is on each of its clusters.");
  return common;
}

export function loadAccess(loading: Loading): void {
  loadDirectory(loading);
  loadTags(loading);
  const ofSystem = systemGrants(loading);
  const ofClusters = loading.world.clusters.flatMap((cluster) =>
    (ownAmong(inheritedIn(loading, cluster), ofSystem) ?? []).map((stored) => permissionOf(loading, stored, cluster)),
  );
  loading.world.inheritedPermissions = [...ofSystem.map((stored) => permissionOf(loading, stored)), ...ofClusters];
}
