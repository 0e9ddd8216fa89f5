/** Tags, permissions, and the roles, users and groups that permissions name. */
import {
  assignTag,
  checkMayTag,
  createTag,
  deleteTag,
  editTag,
  grant,
  inheritedBy,
  permissionsOf,
  revoke,
} from "../../core/access.js";
import type { Named, Permission, Tag } from "../../core/model.js";
import { entityNotFound, incomplete } from "../../core/refusal.js";
import { lookUp } from "../../core/world.js";
import type { Fields } from "../../xml/write.js";
import { bodyOf, type Call, hostOf, idAt, itemOf, type Reply, type Routes, versionOf } from "../call.js";
import { referenceAt, referenceOf } from "../read/common.js";
import { completed } from "../render/action.js";
import { hostReference, reference, resource, when } from "../render/common.js";
import { clusterOf } from "./clusters.js";
import { collectionPath, readable } from "./collection.js";

function renderTag(call: Call, tag: Tag): Fields {
  const [root] = call.world.tags;
  const parent = root && root !== tag ? reference(call, "tags", root.id) : undefined;
  return resource(call, collectionPath(call), tag.id, {
    name: tag.name,
    description: tag.description ?? (call.api === 4 ? "" : undefined),
    host: call.segments[0] === "hosts" ? hostReference(call, hostOf(call)) : undefined,
    parent: call.api === 3 ? parent && { tag: parent } : parent,
  });
}

/** Every grant is dressed as one on the object that was asked about. */
const renderPermission = (call: Call, { id, role, user, group }: Permission): Fields =>
  resource(call, collectionPath(call), id, {
    role: reference(call, "roles", role.id),
    user: user && reference(call, "users", user.id),
    group: group && reference(call, "groups", group.id),
    ...(call.segments[0] === "hosts"
      ? { host: hostReference(call, hostOf(call)) }
      : {
          [call.segments[0] === "clusters" ? "cluster" : "data_center"]: reference(
            call,
            call.segments[0] ?? "",
            idAt(call, 0),
          ),
        }),
  });

const loginNameOf = ({ name }: Named): string => name.replace(/@[^@]*$/, "");

const renderUser = (call: Call, user: Named): Fields =>
  resource(call, "users", user.id, {
    name: loginNameOf(user),
    user_name: user.name,
    ...when(versionOf(call) >= 3.5, { principal: loginNameOf(user) }),
  });

const log = ({ world, correlationId }: Call, code: number, description: string): void =>
  world.journal.engine(code, description, correlationId);

/** API v4 also takes a role by name. Users and groups always need their id. */
function addPermission(call: Call): Reply {
  const body = bodyOf(call, "permission");
  const target = call.segments[0] === "hosts" ? hostOf(call) : clusterOf(call);
  const [role, user, group] = ["role", "user", "group"].map((name) => referenceAt(body, name));
  const byName = call.api === 4 && role?.id === undefined ? role?.name : undefined;
  const roleId = byName === undefined ? role?.id : lookUp(call.world.roles, { name: byName })?.id;
  if (byName !== undefined && roleId === undefined) throw entityNotFound(byName);
  if (roleId === undefined || (user?.id ?? group?.id) === undefined)
    throw incomplete("Permission", "role.id, user|group.id", "add");
  const granted = grant(call.world, target, roleId, user?.id, group?.id);
  const what = `permission for Role ${granted.role.name} on ${"permissions" in target ? "Host" : "Cluster"} ${target.name}`;
  log(call, 850, `User/Group ${(granted.user ?? granted.group)?.name} was granted ${what}, by admin@internal.`);
  // In this one answer, engines 3.x pass a group off as a user.
  const shown = versionOf(call) < 4 ? { ...granted, user: granted.user ?? granted.group, group: undefined } : granted;
  return { status: 201, root: "permission", fields: renderPermission(call, shown) };
}

export const ACCESS_ROUTES: Routes = {
  ...readable({ path: "tags", item: "tag", items: ({ world }) => world.tags, render: renderTag }),
  "POST tags": async (call) => {
    const body = bodyOf(call, "tag");
    const name = body.text("name");
    if (name === undefined) throw incomplete("Tag", "name", "add");
    return {
      status: 201,
      root: "tag",
      fields: renderTag(call, await createTag(call.world, name, body.text("description"))),
    };
  },
  "PUT tags/*": (call) => {
    const body = bodyOf(call, "tag");
    const tag = editTag(call.world, itemOf(call, 0, call.world.tags), body.text("name"), body.text("description"));
    return { root: "tag", fields: renderTag(call, tag) };
  },
  "DELETE tags/*": (call) => {
    deleteTag(call.world, itemOf(call, 0, call.world.tags));
    return completed(call);
  },
  ...readable({ path: "hosts/*/tags", item: "tag", items: (call) => [...hostOf(call).tags], render: renderTag }),
  "POST hosts/*/tags": (call) => {
    const tag = referenceOf(bodyOf(call, "tag"));
    if ((tag.id ?? tag.name) === undefined) throw incomplete("Tag", "id|name", "add");
    const assigned = assignTag(call.world, hostOf(call), tag);
    log(call, 442, `Tag ${assigned.name} was attached to Host(s) ${hostOf(call).name} by admin@internal.`);
    return { status: 201, root: "tag", fields: renderTag(call, assigned) };
  },
  "DELETE hosts/*/tags/*": (call) => {
    const { tags } = hostOf(call);
    const tag = itemOf(call, 1, [...tags]);
    checkMayTag(call.world);
    tags.delete(tag);
    log(call, 444, `Tag ${tag.name} was detached from Host(s) ${hostOf(call).name} by admin@internal.`);
    return completed(call);
  },
  ...readable({
    path: "hosts/*/permissions",
    item: "permission",
    items: (call) => permissionsOf(call.world, hostOf(call)),
    render: renderPermission,
  }),
  "POST hosts/*/permissions": addPermission,
  "DELETE hosts/*/permissions/*": (call) => {
    const host = hostOf(call);
    const permission = itemOf(call, 1, permissionsOf(call.world, host));
    revoke(call.world, host, permission);
    const what = `Role ${permission.role.name} permission was removed from Host ${host.name}`;
    log(call, 852, `User/Group ${(permission.user ?? permission.group)?.name} ${what} by admin@internal`);
    return completed(call);
  },
  ...readable({
    path: "clusters/*/permissions",
    item: "permission",
    items: (call) => inheritedBy(call.world, clusterOf(call)),
    render: renderPermission,
  }),
  ...readable({
    path: "datacenters/*/permissions",
    item: "permission",
    items: ({ world }) => world.inheritedPermissions.filter(({ target }) => target === undefined),
    render: renderPermission,
  }),
  "POST clusters/*/permissions": addPermission,
  ...readable({
    path: "roles",
    item: "role",
    items: ({ world }) => world.roles,
    render: (call, { id, name }) =>
      resource(call, "roles", id, { name, mutable: false, administrative: name !== "UserRole" }),
  }),
  ...readable({
    path: "users",
    item: "user",
    items: ({ world }) => world.users,
    render: renderUser,
    search: { name: loginNameOf, usrname: ({ name }) => name },
  }),
  ...readable({
    path: "groups",
    item: "group",
    items: ({ world }) => world.groups,
    render: (call, { id, name }) => resource(call, "groups", id, { name }),
    search: { name: ({ name }) => name },
  }),
};
