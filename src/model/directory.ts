import { named } from "./compare.js";
import type { Directory, Permission, Principal } from "./current.js";
import type { Grant } from "./grant.js";
import { didYouMean } from "./suggest.js";

/** An alias counts only when it names one principal. */
function findPrincipal(principals: readonly Principal[], name: string): Principal | undefined {
  const byAlias = principals.filter((principal) => principal.aliases.includes(name));
  return named(principals, name) ?? (byAlias.length === 1 ? byAlias[0] : undefined);
}

/** The ids behind a grant, or undefined when the engine does not know one of its names. */
export function resolveGrant(grant: Grant, directory: Directory): Permission | undefined {
  const role = named(directory.roles, grant.role);
  const principal =
    "user" in grant ? findPrincipal(directory.users, grant.user) : findPrincipal(directory.groups, grant.group);
  if (!role || !principal) return undefined;
  return "user" in grant ? { roleId: role.id, userId: principal.id } : { roleId: role.id, groupId: principal.id };
}

export const samePermission = (a: Permission, b: Permission): boolean =>
  a.roleId === b.roleId && a.userId === b.userId && a.groupId === b.groupId;

export function isAmong(held: readonly Permission[], grant: Grant, directory: Directory): boolean {
  const wanted = resolveGrant(grant, directory);
  return wanted !== undefined && held.some((one) => samePermission(one, wanted));
}

/** The name in a grant that the engine does not know, by its key. */
export function unknownPartOf(
  grant: Grant,
  directory: Directory,
): { key: string; message: string; hint: string } | undefined {
  if (resolveGrant(grant, directory)) return undefined;
  const [key, name, known] = !named(directory.roles, grant.role)
    ? (["role", grant.role, directory.roles] as const)
    : "user" in grant
      ? (["user", grant.user, directory.users] as const)
      : (["group", grant.group, directory.groups] as const);
  const names = known.map((entry) => entry.name);
  const hint = didYouMean(name, names) ?? `Add the ${key} to the engine first.`;
  return { key, message: `The engine knows no ${key} ${name}.`, hint };
}

export const describeGrant = (grant: Grant): string =>
  `${grant.role} for ${"user" in grant ? `user ${grant.user}` : `group ${grant.group}`}`;

/** Undefined unless the names lead back to this very permission. */
export function grantOf(permission: Permission, directory: Directory): Grant | undefined {
  const role = directory.roles.find(({ id }) => id === permission.roleId)?.name;
  const user = directory.users.find(({ id }) => id === permission.userId)?.name;
  const group = directory.groups.find(({ id }) => id === permission.groupId)?.name;
  const grant = role && (user ? { role, user } : group && { role, group });
  const resolved = grant && resolveGrant(grant, directory);
  return resolved && samePermission(resolved, permission) ? grant : undefined;
}
