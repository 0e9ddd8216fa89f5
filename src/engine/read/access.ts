import type { Directory, Permission, Principal } from "../../model/current.js";
import type { Api } from "../dialect.js";
import type { Element } from "../xml/parse.js";
import { all, word } from "../xml/select.js";
import { list, namedOf } from "./lists.js";

/** Of the host or cluster at this path. Undefined when the engine has no such list. */
export async function readPermissions({ session }: Api, path: string): Promise<Permission[] | undefined> {
  const permissions = await session.find(`${path}/permissions`, "permissions");
  if (permissions === undefined) return undefined;
  return all(permissions, "permission").map((permission) => ({
    roleId: word(permission, "role/id") ?? "",
    userId: word(permission, "user/id"),
    groupId: word(permission, "group/id"),
  }));
}

/** People log in to `internal`, while the engine files them under `internal-authz`. */
const withoutAuthz = (name: string): string => name.replace(/-authz$/, "");

/** With the bundled Keycloak they log in to `internalsso`, and are filed under `internalkeycloak-authz`. */
const asLogin = (name: string): string => withoutAuthz(name).replace(/@internalkeycloak$/, "@internalsso");

function principal(id: string, name: string, names: readonly (string | undefined)[]): Principal {
  const aliases = names.filter((alias): alias is string => alias !== undefined && alias !== name);
  return { id, name, aliases: [...new Set(aliases)] };
}

function userOf(user: Element): Principal {
  const { id, name } = namedOf(user);
  const given = word(user, "user_name") ?? name;
  const domain = word(user, "domain/name");
  const full = given.includes("@") || !domain ? given : `${given}@${domain}`;
  return principal(id, asLogin(full), [full, withoutAuthz(full), full.replace(/@[^@]*$/, ""), word(user, "principal")]);
}

/** A name that two directories share must not silently mean the first, so such groups go by `name@domain`. */
function groupsOf(groups: readonly Element[]): Principal[] {
  const names = groups.map((group) => namedOf(group).name);
  return groups.map((group) => {
    const { id, name } = namedOf(group);
    const full = `${name}@${word(group, "domain/name") ?? word(group, "domain/id") ?? id}`;
    const shared = names.indexOf(name) !== names.lastIndexOf(name);
    const aliases = word(group, "domain/name") ? [name, full, withoutAuthz(full), asLogin(full)] : [name];
    return principal(id, shared ? asLogin(full) : name, aliases);
  });
}

export const readUsers = async (api: Api): Promise<Principal[]> => (await list(api, "users")).map(userOf);

export async function readDirectory(api: Api): Promise<Directory> {
  const [roles, users, groups] = await Promise.all([list(api, "roles"), readUsers(api), list(api, "groups")]);
  return { roles: roles.map(namedOf), users, groups: groupsOf(groups) };
}
