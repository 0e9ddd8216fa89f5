/** What the hosts, declared or not, hold against an operation. The engine accepts most of these. */

import { isIpv4 } from "../../model/address.js";
import { named } from "../../model/compare.js";
import type { Brick, CurrentHost } from "../../model/current.js";
import type { DefinedFleet } from "../../model/definitions/current.js";
import { clusterManagedBy, clustersWith, holderOf, rolesOf } from "../../model/definitions/find.js";
import { concernsNetwork, type DefinitionOperation, isOn, type Of } from "../../model/definitions/operation.js";
import type { Problem } from "../../model/problem.js";
import { someOf } from "../../model/some-of.js";
import { needAspect, needVolumes } from "../../model/unread.js";
import { bricksOf, quorumBreach, setsOf } from "../quorum.js";
import { hasAddress } from "../wiring/attachment-rules.js";
import { carriersOf, hostsIn, hostsWithout, isHeldByLabel, namesOf, type WiredHost, wiredHostsIn } from "./carriers.js";
import { folded, type HostProblem } from "./push-rules.js";
import type { Push } from "./pushes.js";

/** No later step mends a host that was to lose a network, so that push is judged at once. */
function removalProblems({ host, cluster, network, obstacles }: Push): HostProblem[] {
  const hint = "Mend that on the host in an apply of its own.";
  const problems = obstacles.map((one) =>
    one.code === "host-not-responding" ? { ...one, hint: "Bring it back first." } : { ...one, hint },
  );
  const standing = network.required ? "required" : rolesOf(network).length > 0 && "a network with a role";
  if (!standing) return problems;
  const loss = {
    code: "missing-required-network",
    message: `${host.name} would lose ${network.name}, which is ${standing} in cluster ${cluster.name}.`,
    hint: 'Write "required: false" for it there, and give its roles to other networks. One apply does it all.',
    host: host.name,
  };
  return [...problems, loss];
}

/** The network that has a brick's address. A brick that is named by DNS may be on any. */
function networkOfBrick({ name }: Brick, { networking }: WiredHost): string | undefined {
  const [address = ""] = name.split(":");
  return isIpv4(address) ? networking.devices.find(({ ipv4 }) => ipv4.address === address)?.network : undefined;
}

function mayCarryBricks({ effect, attachment, network, cluster, host }: Push): boolean {
  if (effect === "brings") return false;
  const holder = holderOf(cluster, "gluster");
  const isLikely = hasAddress(attachment) && (!holder || holder.name === network.name || network.management);
  return bricksOf(host.id, cluster).some((brick) => {
    const known = networkOfBrick(brick, host);
    return known === undefined ? isLikely : known === network.name;
  });
}

function quorumProblems(pushes: readonly Push[], fleet: DefinedFleet): Problem[] {
  const cutting = pushes.filter(mayCarryBricks);
  const down = new Set(fleet.hosts.filter(({ status }) => status !== "up").map(({ id }) => id));
  const volumes = new Set<string>();
  for (const { host, cluster } of cutting) {
    for (const set of setsOf(host.id, needVolumes(cluster))) {
      if (quorumBreach(host.id, [set], (hostId) => !down.has(hostId))) volumes.add(set.volume);
    }
    down.add(host.id);
  }
  if (volumes.size === 0) return [];
  const hosts = someOf(namesOf(cutting.map(({ host }) => host)));
  const names = someOf([...volumes]);
  const message = `The engine would rebuild ${cutting[0]?.network.name} on ${hosts} all at once, which would take volume ${names} below its quorum.`;
  return [{ code: "loses-quorum", message, hint: `Stop ${names} in the engine for the time of this change.` }];
}

export function pushProblems(operation: DefinitionOperation, pushes: readonly Push[], fleet: DefinedFleet): Problem[] {
  if (!concernsNetwork(operation)) return [];
  const { network } = operation;
  const managed = pushes.filter((push) => push.network.management).map(({ host }) => host);
  if (operation.kind === "update-network" && operation.fields.vlan !== undefined && managed.length > 0) {
    const message = `A new VLAN for the management network ${network} would cut off ${someOf(namesOf(managed))}.`;
    return [
      {
        code: "management-network-fixed",
        message,
        path: ["vlan"],
        hint: "Give each host an address on a second network, create a cluster that this network manages, and move each host there at that address with --replace.",
      },
    ];
  }
  const removals = pushes.filter(({ effect }) => effect === "takes");
  return [...folded(removals.flatMap(removalProblems)), ...quorumProblems(pushes, fleet)];
}

/** A host that is up has networks. If the engine does not list them, the plan cannot say what becomes of them. */
export function unlistedHostProblems(operation: DefinitionOperation, fleet: DefinedFleet): Problem[] {
  const clusters =
    operation.kind === "unassign-network"
      ? [named(fleet.clusters, operation.cluster)]
      : isOn(operation, "network") && operation.kind !== "add-network"
        ? clustersWith(fleet, operation)
        : [];
  const unlisted = hostsIn(fleet, clusters).filter((host) => host.status === "up" && !needAspect(host, "networking"));
  const message = `The engine does not list the networks of ${someOf(namesOf(unlisted))}, which this change may reach.`;
  const hint = "Check that this user may read the networks of those hosts.";
  return unlisted.length > 0 ? [{ code: "not-listed-by-engine", message, hint }] : [];
}

function assignmentProblems(
  { cluster: name, network, required, roles }: Of<"update-assignment">,
  fleet: DefinedFleet,
): Problem[] {
  const cluster = named(fleet.clusters, name);
  const now = named(cluster?.networks, network);
  if (!cluster || !now || now.management) return [];
  const gained = (roles ?? []).filter((role) => !rolesOf(now).includes(role));
  const lacking = required || gained.length > 0 ? hostsWithout(fleet, cluster, network, gained.length > 0) : [];
  if (lacking.length > 0) {
    const task = gained.length > 0 ? `get the role ${gained.join(", ")}` : "be required";
    const lack = gained.length > 0 ? "it, or an address on it" : "it";
    const message = `${network} cannot ${task} in cluster ${name}, since ${someOf(lacking)} would lack ${lack}.`;
    return [
      {
        code: "missing-required-network",
        message,
        hint: `Declare ${network} on every host of the cluster, and keep them all in the run.`,
      },
    ];
  }
  const dropsGluster = roles && !roles.includes("gluster") && rolesOf(now).includes("gluster");
  const hasBricksThere = (host: WiredHost): boolean =>
    bricksOf(host.id, cluster).some((brick) => networkOfBrick(brick, host) === network);
  const using = dropsGluster ? wiredHostsIn(fleet, [cluster]).filter(hasBricksThere) : [];
  const message = `${network} cannot give up the Gluster role, since the bricks of ${someOf(namesOf(using))} use it.`;
  return using.length > 0 ? [{ code: "loses-brick-address", message, hint: "Replace the bricks first." }] : [];
}

export function hostProblems(operation: DefinitionOperation, fleet: DefinedFleet): Problem[] {
  const cluster = isOn(operation, "cluster", "assignment") ? named(fleet.clusters, operation.cluster) : undefined;
  const unless = (hosts: readonly CurrentHost[], problem: (names: string) => string, hint: string): Problem[] =>
    hosts.length > 0 ? [{ code: "still-in-use", message: problem(someOf(namesOf(hosts))), hint }] : [];
  switch (operation.kind) {
    case "update-assignment":
      return assignmentProblems(operation, fleet);
    case "unassign-network":
      return unless(
        carriersOf(fleet, [cluster], operation.network).filter(
          (host) =>
            !isHeldByLabel(host, {
              name: operation.network,
              label: named(cluster?.networks, operation.network)?.label,
            }),
        ),
        (names) =>
          `${operation.network} cannot leave cluster ${operation.cluster}, since ${names} would still carry it.`,
        "Declare those hosts and keep them in the run. The plan then detaches it first.",
      );
    case "rename-network":
      return unless(
        carriersOf(fleet, clustersWith(fleet, { ...operation, network: operation.from }), operation.from),
        (names) => `The engine cannot rename ${operation.from} while it is on ${names}.`,
        clusterManagedBy(fleet, { ...operation, network: operation.from })
          ? "A management network keeps its name while its cluster has hosts. Remove renamedFrom, and write the old name."
          : `Remove renamedFrom, which makes ${operation.network} a second network. Move each host and any role to it, and make ${operation.from} absent.`,
      );
    case "remove-cluster":
      return unless(
        hostsIn(fleet, [cluster]),
        (names) => `Cluster ${operation.cluster} would still hold ${names}.`,
        "Move them, or declare them absent.",
      );
    case "update-cluster":
      return unless(
        operation.fields.services ? hostsIn(fleet, [cluster]) : [],
        (names) =>
          `The services of cluster ${operation.cluster} cannot change under ${names}, which were installed for the present ones.`,
        "Create a second cluster, and move the hosts there with --reinstall.",
      );
    default:
      return [];
  }
}
