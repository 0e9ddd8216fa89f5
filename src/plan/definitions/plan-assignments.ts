/**
 * A cluster's networks and roles. What lets hosts change comes before them: optional assignments, and a role or a
 * requirement leaving a network that they drop. What counts on the hosts comes after them.
 */
import { requirementOf } from "../../model/boundaries.js";
import { named } from "../../model/compare.js";
import type { Cluster, ClusterNetwork } from "../../model/current.js";
import type { DataCenter } from "../../model/definitions/current.js";
import { type DesiredCluster, ROLES, type Role } from "../../model/definitions/desired.js";
import { holderOf, MANAGEMENT_DEFAULT_ROLES, rolesOf } from "../../model/definitions/find.js";
import type { On, Stage } from "../../model/definitions/operation.js";
import type { KeyPath } from "../../model/desired.js";
import { groupBy } from "../../model/group-by.js";
import { didYouMean } from "../../model/suggest.js";
import { mapAsking } from "../../model/unread.js";
import { carriersOf, hostsWithout, isHeldByLabel } from "./carriers.js";
import type { Planning } from "./plan-fields.js";

export interface ClusterInput extends Planning {
  readonly desired: DesiredCluster;
  readonly home: DataCenter;
  /** The networks that leave it, each with the key that says so. */
  readonly leaving: ReadonlyMap<string, KeyPath>;
  /** The networks that some declared host of it gives up. */
  readonly dropped: ReadonlySet<string>;
  /** A host moves into it or out of it. */
  readonly hasMoves: boolean;
}

type Details<One = On<"assignment">> = One extends unknown ? Omit<One, "dataCenter" | "cluster"> : never;

const clusterOf = ({ desired, schedule }: ClusterInput): Cluster | undefined =>
  named(schedule.fleet.clusters, desired.name);

const assigned = (input: ClusterInput, network: string): ClusterNetwork | undefined =>
  named(clusterOf(input)?.networks, network);

function add({ desired: { name }, home, schedule }: ClusterInput, details: Details, stage: Stage, path: KeyPath): void {
  const operation = { ...details, dataCenter: home.name, cluster: name };
  schedule.add({ definition: { kind: "cluster", name, dataCenter: home.name }, operation, stage, path });
}

function assign(input: ClusterInput, network: string, path: KeyPath): void {
  const { desired, home, schedule, findings } = input;
  if (assigned(input, network)) return;
  if (named(home.networks, network)) {
    add(input, { kind: "assign-network", network }, "assignments", path);
    return;
  }
  const elsewhere = schedule.fleet.definitions.dataCenters.find(({ networks }) => named(networks, network));
  const hint = elsewhere
    ? `The network of that name in data center ${elsewhere.name} cannot serve it.`
    : (didYouMean(
        network,
        home.networks.map(({ name }) => name),
      ) ?? `List it under dataCenters.${home.name}.networks.`);
  findings.refuse(
    "unknown-network",
    path,
    `Data center ${home.name}, where cluster ${desired.name} belongs, has no network ${network}.`,
    hint,
  );
}

/** One call for each network that gains roles. Its list restates those that it has. */
function giveRoles(input: ClusterInput, moves: readonly (readonly [Role, string])[], stage: Stage): void {
  for (const [network, gained] of groupBy(moves, ([, to]) => to)) {
    const current = assigned(input, network);
    const roles = ROLES.filter(
      (role) => gained.some(([one]) => one === role) || (current && rolesOf(current).includes(role)),
    );
    const path = ["clusters", input.desired.name, "roles", gained[0][0]];
    if (current) add(input, { kind: "update-assignment", network, roles }, stage, path);
  }
}

/** Hosts may not drop a network that has a role. It goes to its new holder if that is ready, and else to management. */
function releaseRoles(input: ClusterInput, cluster: Cluster): void {
  const { desired, leaving, dropped, schedule } = input;
  const management = holderOf(cluster, "management")?.name ?? "";
  const isReady = (network: string | undefined): network is string =>
    network !== undefined &&
    named(cluster.networks, network) !== undefined &&
    hostsWithout(schedule.fleet, cluster, network, true).length === 0;
  const going = cluster.networks
    .filter((holder) => !holder.management)
    .flatMap((holder) => rolesOf(holder).map((role) => ({ role, from: holder.name, to: desired.roles?.[role] })))
    .filter(({ from, to }) => leaving.has(from) || (dropped.has(from) && (to ?? from) !== from));
  const moves = going.flatMap(({ role, to }) =>
    isReady(to) ? [[role, to] as const] : MANAGEMENT_DEFAULT_ROLES.includes(role) ? [[role, management] as const] : [],
  );
  giveRoles(input, moves, "assignments");
  for (const { role, from } of going) {
    const holder = assigned(input, from);
    if (!holder || !rolesOf(holder).includes(role)) continue;
    const roles = rolesOf(holder).filter((other) => other !== role);
    add(
      input,
      { kind: "update-assignment", network: from, roles },
      "assignments",
      leaving.get(from) ?? ["clusters", desired.name, "roles", role],
    );
  }
}

function declaredRoles({ desired, schedule, findings }: ClusterInput): [Role, string][] {
  const { glusterRole, defaultRouteRole } = schedule.fleet.definitions.capabilities;
  const { name, roles = {} } = desired;
  const path = ["clusters", name, "roles"];
  if (roles.gluster && !glusterRole)
    findings.unsupported([...path, "gluster"], `the Gluster role in ${name}`, requirementOf("glusterRole"));
  if (roles.defaultRoute && !defaultRouteRole) {
    findings.unsupported(
      [...path, "defaultRoute"],
      `the default route role in ${name}`,
      requirementOf("defaultRouteRole"),
    );
  }
  return ROLES.flatMap((role): [Role, string][] => (role !== "management" && roles[role] ? [[role, roles[role]]] : []));
}

/** A network that only its label holds on hosts leaves before they change, so that they can use its place. */
function stageOfLeaving(input: ClusterInput, network: ClusterNetwork): Stage {
  if (!network.label || input.hasMoves) return "unassignments";
  const carriers = carriersOf(input.schedule.fleet, [clusterOf(input)], network.name);
  const isHeld = mapAsking(carriers, (host) => isHeldByLabel(host, network));
  return isHeld.every(Boolean) ? "releases" : "unassignments";
}

export function planAssignments(input: ClusterInput): void {
  const { desired, leaving } = input;
  const pathOf = (...keys: KeyPath): KeyPath => ["clusters", desired.name, ...keys];
  const staying = (desired.networks ?? []).filter(({ absent }) => !absent);
  const roles = declaredRoles(input);
  for (const { name } of staying) assign(input, name, pathOf("networks", name));
  // A role needs its network in the cluster, listed or not.
  for (const [role, network] of roles) if (!named(staying, network)) assign(input, network, pathOf("roles", role));
  const require = (network: string, required: boolean, path: KeyPath): void => {
    if (assigned(input, network)?.required !== !required) return;
    add(input, { kind: "update-assignment", network, required }, required ? "roles" : "assignments", path);
  };

  for (const { name, required } of staying)
    if (required === false) require(name, false, pathOf("networks", name, "required"));
  for (const [network, path] of leaving) if (!assigned(input, network)?.management) require(network, false, path);
  const cluster = clusterOf(input);
  if (cluster) releaseRoles(input, cluster);

  const released = clusterOf(input);
  giveRoles(
    input,
    roles.filter(([role, network]) => released && holderOf(released, role)?.name !== network),
    "roles",
  );
  for (const { name, required } of staying) if (required) require(name, true, pathOf("networks", name, "required"));
  for (const [network, path] of leaving) {
    const going = assigned(input, network);
    if (going) add(input, { kind: "unassign-network", network }, stageOfLeaving(input, going), path);
  }
}
