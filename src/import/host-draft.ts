import type { Fields, Value } from "../config/checks/check-data.js";
import { fieldsInUse } from "../kinds/host.js";
import { naturalOrder, sorted } from "../model/compare.js";
import type { Cluster, CurrentHost, Directory, FenceAgent, Permission } from "../model/current.js";
import { HOST_DEFAULTS } from "../model/defaults.js";
import { describeGrant, grantOf } from "../model/directory.js";
import { hidesSecondAgent } from "../model/fence-agent.js";
import { MARKERS } from "../model/marker.js";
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
export interface ImportedHost {
  readonly host: CurrentHost;
  readonly cluster: Cluster;
  /** The host has a hosted-engine deployment. */
  readonly isDeployed?: boolean;
  /** What to say above its entry. */
  readonly remarks?: readonly string[];
}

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

function powerFields({ host, cluster }: ImportedHost, notes: string[]): Fields | undefined {
  const { capabilities } = cluster;
  const { enabled, kdump, proxies } = host.powerManagement;
  if (!enabled && !host.fenceAgents?.length) return undefined;
  const honoursProxies = capabilities.otherDataCenterProxy || !proxies.includes("other_dc");
  return fieldsOf({
    enabled,
    kdump: capabilities.kdump ? kdump : undefined,
    proxies: honoursProxies ? unlessEmpty([...new Set(proxies)]) : undefined,
    agents: hidesSecondAgent(host, cluster)
      ? leaveOut(notes, "powerManagement.agents", "The engine hides a second agent while power management is off.")
      : unlessEmpty(agentList(host.fenceAgents ?? [], notes)),
  });
}

export function grantList(permissions: readonly Permission[], directory: Directory, notes: string[]): Fields[] {
  const grants = permissions.flatMap(
    (permission) =>
      grantOf(permission, directory) ??
      leaveOut(notes, "a permission", "The engine does not name its role, user or group.") ??
      [],
  );
  const byDescription = new Map(grants.map((grant) => [describeGrant(grant), grant]));
  return [...byDescription].sort(([a], [b]) => naturalOrder(a, b)).map(([, grant]) => fieldsOf(grant));
}

/** By the keys of the file, where a key such as `ssh.port` is in a mapping. */
function ownFields({ host, cluster }: ImportedHost, notes: string[]): Record<string, Value> {
  const own: Record<string, Value> = {};
  for (const row of fieldsInUse(host, cluster.capabilities)) {
    const [key = "", below] = row.path;
    const value = host[row.name] ?? "";
    if (row.mayHoldSecret && mayHoldSecret(String(value))) leaveOut(notes, key, SECRET_REASON);
    else own[key] = below ? new Map([...((own[key] as Fields | undefined) ?? []), [below, value]]) : value;
  }
  return own;
}

/** Empty values and the engine's defaults are not written. */
export function hostDraft(
  { host, cluster, isDeployed, remarks = [] }: ImportedHost,
  directory: Directory,
  withDefinitions = false,
): Draft {
  const notes = [...remarks];
  if (host.markers.length > 0)
    notes.push("An apply on this host is running or did not finish. A plan shows what is left.");
  const parked = host.markers.some(({ name }) => name === MARKERS.activate);
  const networks = networkFields(host.networking, cluster, notes, withDefinitions);
  const { name: _, address, comment, ssh, ...others } = ownFields({ host, cluster }, notes);
  const state = host.status === "maintenance" && !parked ? "maintenance" : undefined;
  const identity = fieldsOf({ address, cluster: cluster.name, state, comment });
  const settings = fieldsOf({
    ssh,
    port: host.port === HOST_DEFAULTS.port ? undefined : host.port,
    ...others,
    hostedEngine: isDeployed || undefined,
    powerManagement: powerFields({ host, cluster }, notes),
    tags: unlessEmpty(sorted(host.tags?.map(({ name }) => name) ?? [])),
    permissions: unlessEmpty(grantList(host.permissions ?? [], directory, notes)),
  });
  return { name: host.name, fields: new Map([...identity, ...networks, ...settings]), notes };
}
