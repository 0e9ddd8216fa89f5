import type { Fields } from "../../config/check-data.js";
import type { Capabilities } from "../../model/capabilities.js";
import { naturalOrder, sorted } from "../../model/compare.js";
import type { Cluster, CurrentHost, Directory, FenceAgent, Permission } from "../../model/current.js";
import { HOST_DEFAULTS } from "../../model/defaults.js";
import type { Grant } from "../../model/desired.js";
import { describeGrant, resolveGrant, samePermission } from "../../model/directory.js";
import { MARKERS } from "../../model/marker.js";
import {
  type Draft,
  fieldsOf,
  leaveOut,
  mayHoldSecret,
  SECRET_REASON,
  settingFields,
  settingsMayHoldSecret,
  unlessEmpty,
} from "./draft.js";
import { networkFields } from "./network-fields.js";

/** A host with every aspect read. Its permissions are its own, without those of its cluster. */
export interface LiveHost {
  readonly host: CurrentHost;
  readonly cluster: Cluster;
}

const unlessDefault = (host: CurrentHost, field: keyof typeof HOST_DEFAULTS): number | undefined =>
  host[field] === HOST_DEFAULTS[field] ? undefined : host[field];

function agentList(agents: readonly FenceAgent[], notes: string[]): Fields[] {
  const ordered = agents.toSorted(
    (a, b) => a.order - b.order || naturalOrder(a.address, b.address) || naturalOrder(a.type, b.type),
  );
  const inTurn = ordered.every(({ order }, index) => order === index + 1);
  return ordered.map(({ type, address, username, order, options }) =>
    fieldsOf({
      type,
      address,
      username: username || undefined,
      order: inTurn ? undefined : order,
      options: settingsMayHoldSecret(options)
        ? leaveOut(notes, `the options of the fence agent at ${address}`, SECRET_REASON)
        : unlessEmpty(settingFields(options)),
    }),
  );
}

function powerFields(host: CurrentHost, capabilities: Capabilities, notes: string[]): Fields | undefined {
  const { enabled, kdump, proxies } = host.powerManagement;
  if (!enabled && !host.fenceAgents?.length) return undefined;
  const honoursProxies = capabilities.otherDataCenterProxy || !proxies.includes("other_dc");
  return fieldsOf({
    enabled,
    kdump: capabilities.kdump ? kdump : undefined,
    proxies: honoursProxies ? unlessEmpty([...new Set(proxies)]) : undefined,
    agents: unlessEmpty(agentList(host.fenceAgents ?? [], notes)),
  });
}

/** Undefined unless the names lead back to this very permission. */
function grantOf(permission: Permission, directory: Directory): Grant | undefined {
  const role = directory.roles.find(({ id }) => id === permission.roleId)?.name;
  const user = directory.users.find(({ id }) => id === permission.userId)?.name;
  const group = directory.groups.find(({ id }) => id === permission.groupId)?.name;
  const grant = role && (user ? { role, user } : group && { role, group });
  const resolved = grant && resolveGrant(grant, directory);
  return resolved && samePermission(resolved, permission) ? grant : undefined;
}

function grantList(permissions: readonly Permission[], directory: Directory, notes: string[]): Fields[] {
  const grants = permissions.flatMap(
    (permission) =>
      grantOf(permission, directory) ??
      leaveOut(notes, "a permission", "The engine does not name its role, user or group.") ??
      [],
  );
  const byDescription = new Map(grants.map((grant) => [describeGrant(grant), grant]));
  return [...byDescription].sort(([a], [b]) => naturalOrder(a, b)).map(([, grant]) => fieldsOf(grant));
}

function kernelParametersOf(host: CurrentHost, capabilities: Capabilities, notes: string[]): string | undefined {
  const text = host.kernelParameters;
  if (!text || !capabilities.kernelParameters) return undefined;
  return mayHoldSecret(text) ? leaveOut(notes, "kernelParameters", SECRET_REASON) : text;
}

/** Empty values and the engine's defaults are not written. */
export function hostDraft({ host, cluster }: LiveHost, directory: Directory): Draft {
  const notes: string[] = [];
  if (host.markers.length > 0)
    notes.push("An apply on this host is running or did not finish. A plan shows what is left.");
  const parked = host.markers.some(({ name }) => name === MARKERS.activate);
  const identity = fieldsOf({
    address: host.address || undefined,
    cluster: cluster.name,
    state: host.status === "maintenance" && !parked ? "maintenance" : undefined,
    comment: host.comment || undefined,
  });
  const networks = networkFields(host.networking, cluster, notes);
  const settings = fieldsOf({
    ssh: unlessEmpty(fieldsOf({ port: unlessDefault(host, "sshPort"), fingerprint: host.sshFingerprint })),
    port: unlessDefault(host, "port"),
    spmPriority: unlessDefault(host, "spmPriority"),
    kernelParameters: kernelParametersOf(host, cluster.capabilities, notes),
    powerManagement: powerFields(host, cluster.capabilities, notes),
    tags: unlessEmpty(sorted(host.tags?.map(({ name }) => name) ?? [])),
    permissions: unlessEmpty(grantList(host.permissions ?? [], directory, notes)),
  });
  return { name: host.name, fields: new Map([...identity, ...networks, ...settings]), notes };
}
