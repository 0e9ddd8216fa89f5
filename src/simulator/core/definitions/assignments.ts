/** A network's part in a cluster: whether it is there at all, whether it is required, and its roles. */
import { lacksRoleAddress } from "../delta/addressing.js";
import { attachmentOf } from "../layout.js";
import type { Cluster, ClusterNetwork, Network, NetworkRole } from "../model.js";
import { adopted, setRecord } from "../record.js";
import { found, internalError, type Refusal, refused } from "../refusal.js";
import type { World } from "../world.js";
import { checkUnused, isManagement } from "./common.js";
import { checkNoGuests } from "./guests.js";
import { carriersOf, pushAssignment, pushRemoval } from "./push.js";

export interface AssignmentFields {
  readonly required?: boolean;
  /** Only the roles that the request decides. */
  readonly roles: ReadonlyMap<NetworkRole, boolean>;
}

/** The management network has each of these until another network takes it. */
export const MANAGEMENT_DEFAULT_ROLES: readonly NetworkRole[] = ["display", "migration", "default_route"];

/** What the management network of a new cluster has besides its own role. Engine 3.4 gives it none that the API shows. */
export const initialRoles = (world: World): readonly NetworkRole[] =>
  world.release.version < 3.5 ? ["default_route"] : MANAGEMENT_DEFAULT_ROLES;

export const removingManagement = ({ name }: Network): Refusal =>
  refused(400, `The Management Network ('${name}') is mandatory and cannot be removed.`);

const assignmentOf = (cluster: Cluster, network: Network): ClusterNetwork => found(cluster.networks.get(network.name));

function withFields(
  assigned: ClusterNetwork,
  { required = assigned.required, roles }: AssignmentFields,
): ClusterNetwork {
  const wanted = [...new Set([...assigned.roles, ...roles.keys()])].filter((role) => roles.get(role) ?? true);
  return { ...assigned, required, roles: wanted };
}

/** Only running hosts count, so a network that is required in an idle cluster is enforced from the start. */
export function refreshStatus(world: World, cluster: Cluster, network: Network): void {
  const assigned = assignmentOf(cluster, network);
  const running = [...cluster.hosts].filter(({ status }) => status === "up");
  if (assigned.required && running.length === 0 && world.release.version >= 3.6) return;
  assigned.operational = !assigned.required || running.every(({ record }) => attachmentOf(record, network.name));
}

function giveRole(cluster: Cluster, role: NetworkRole, holder: string | undefined): void {
  for (const [name, assigned] of cluster.networks) {
    const others = assigned.roles.filter((each) => each !== role);
    assigned.roles = name === holder ? [...others, role] : others;
  }
  if (role === "management" && holder !== undefined) cluster.managementNetwork = holder;
}

/** Engine 3.4 leaves the cluster without the role. */
const dropRole = (world: World, cluster: Cluster, role: NetworkRole): void =>
  giveRole(
    cluster,
    role,
    world.release.version >= 3.5 && MANAGEMENT_DEFAULT_ROLES.includes(role) ? cluster.managementNetwork : undefined,
  );

function check(world: World, cluster: Cluster, { network, required, roles }: ClusterNetwork): void {
  const { name } = network;
  if (roles.includes("management") && !required)
    throw refused(400, `The management network '${name}' must be required.`);
  if (roles.includes("management") && name !== cluster.managementNetwork && cluster.hosts.size > 0)
    throw refused(400, "Changing management network in a non-empty cluster is not allowed.");
  if (network.provider && (required || roles.some((role) => role !== "migration" && role !== "gluster")))
    throw refused(400, `The external network '${name}' cannot be required or be given this role.`);
  if (network.portIsolation && cluster.level < 4.5)
    throw refused(400, "Port isolation is not supported at this cluster level.");
  for (const host of cluster.hosts) {
    const running = attachmentOf(host.record, name)?.running;
    if (running && lacksRoleAddress(world, running, roles))
      throw refused(
        400,
        `IP address has to be set for the NIC that bears a role network. Network ${name} on host ${host.name} has none.`,
      );
  }
}

const volumesUsing = (cluster: Cluster, { name }: Network): Cluster["volumes"] =>
  cluster.volumes.filter(({ network }) => network === name);

function store(world: World, cluster: Cluster, edited: ClusterNetwork): void {
  const { network } = edited;
  const assigned = assignmentOf(cluster, network);
  const before = assigned.roles;
  assigned.required = edited.required;
  for (const role of edited.roles) giveRole(cluster, role, network.name);
  for (const role of before.filter((each) => !edited.roles.includes(each))) dropRole(world, cluster, role);
  refreshStatus(world, cluster, network);
}

/** No host is changed, so a moved default route leaves them all out of sync. */
export function editAssignment(world: World, cluster: Cluster, network: Network, fields: AssignmentFields): void {
  const edited = withFields(assignmentOf(cluster, network), fields);
  if (network.name === cluster.managementNetwork && !edited.roles.includes("management"))
    throw refused(400, "The management role cannot be unset. Give it to another network.");
  const losesGluster = assignmentOf(cluster, network).roles.includes("gluster") && !edited.roles.includes("gluster");
  if (losesGluster && volumesUsing(cluster, network).length > 0)
    throw refused(400, "Cannot edit Network. It keeps the Gluster role while bricks use it.");
  check(world, cluster, edited);
  // Engine 3.6 forgets the status, and works it out again only where a host runs.
  if (world.release.version === 3.6) assignmentOf(cluster, network).operational = false;
  store(world, cluster, edited);
  world.journal.engine(1112, `Network ${network.name} on Cluster ${cluster.name} updated.`);
}

/** Engines 3.x work on the network as the request has it, so one that was sent by id alone is `nameless`. */
export function assign(
  world: World,
  cluster: Cluster,
  network: Network,
  fields: AssignmentFields,
  nameless: boolean,
): void {
  const { version } = world.release;
  const existing = cluster.networks.get(network.name);
  if (existing && version >= 3.5) throw refused(409, "Logical Network is already attached to Cluster.");
  const kept = existing?.roles.filter((role) => role === "management") ?? [];
  const wanted = withFields({ network, required: true, roles: kept, operational: true }, fields);
  check(world, cluster, wanted);
  if (nameless && version >= 3.5 && wanted.roles.includes("display")) throw internalError();
  if (!existing) cluster.networks.set(network.name, { ...wanted, roles: [] });
  // The management role is checked here and then not stored.
  store(world, cluster, { ...wanted, roles: wanted.roles.filter((role) => role !== "management" || existing) });
  if (nameless) assignmentOf(cluster, network).operational = true;
  for (const host of cluster.hosts) setRecord(world, host, host.record);
  world.journal.engine(946, `Network ${network.name} attached to Cluster ${cluster.name}`);
  pushAssignment(world, network, cluster);
}

/** Engines from 3.6 delete the network's attachments in every cluster. A host gets its own back when its record is renewed. */
export function dropAssignment(world: World, cluster: Cluster, network: Network): void {
  for (const host of carriersOf(world, network)) {
    if (host.cluster !== cluster && world.release.version < 3.6) continue;
    const attachments = host.record.attachments.map((each) =>
      each.network === network.name ? adopted(world, each) : each,
    );
    host.record = { ...host.record, attachments };
    host.attachmentIds = new Map([...host.attachmentIds].filter(([id]) => id !== network.id));
  }
  const { roles } = assignmentOf(cluster, network);
  cluster.networks.delete(network.name);
  for (const role of roles) dropRole(world, cluster, role);
}

/** A network that manages any cluster cannot leave this one. */
export function unassign(world: World, cluster: Cluster, network: Network): void {
  if (isManagement(world, network)) throw removingManagement(network);
  checkNoGuests(world, "detach Network", (nic) => nic.network === network, cluster);
  if (world.release.version >= 3.5) checkUnused("detach Network", "Gluster volumes", volumesUsing(cluster, network));
  dropAssignment(world, cluster, network);
  world.journal.engine(948, `Network ${network.name} detached from Cluster ${cluster.name}`);
  pushRemoval(world, network, [cluster]);
}
