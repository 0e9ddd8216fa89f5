/** What the hosts, declared or not, hold against an operation. The engine accepts most of these. */

import { named, sorted } from "../../model/compare.js";
import type { Cluster, CurrentHost } from "../../model/current.js";
import type { DefinedFleet } from "../../model/definitions/current.js";
import { clustersWith, holderOf, rolesOf } from "../../model/definitions/find.js";
import { concernsNetwork, type DefinitionOperation, isOn, type Of } from "../../model/definitions/operation.js";
import { groupBy } from "../../model/group-by.js";
import { describeStatus, isReachable } from "../../model/host-status.js";
import { type Attachment, attachmentOf, attachmentsOn, layoutDelta } from "../../model/layout.js";
import type { Problem } from "../../model/problem.js";
import { someOf } from "../../model/some-of.js";
import { needVolumes } from "../../model/unread.js";
import { Findings } from "../draft.js";
import { bricksOf, quorumBreach, setsOf } from "../quorum.js";
import { hasAddress } from "../wiring/attachment-rules.js";
import { checkRules } from "../wiring/rules.js";
import type { Push } from "./pushes.js";

type HostProblem = Problem & { readonly host: string };

const carried = (host: CurrentHost, network: string): Attachment | undefined =>
  host.networking && attachmentOf(host.networking.layout, network);

const hostsIn = ({ hosts }: DefinedFleet, clusters: readonly (Cluster | undefined)[]): CurrentHost[] =>
  hosts.filter(({ clusterId }) => clusters.some((cluster) => cluster?.id === clusterId));

const namesOf = (hosts: readonly CurrentHost[]): string[] => sorted(hosts.map(({ name }) => name));

export const carriersOf = (
  fleet: DefinedFleet,
  clusters: readonly (Cluster | undefined)[],
  network: string,
): CurrentHost[] => hostsIn(fleet, clusters).filter((host) => carried(host, network));

export function hostsWithout(fleet: DefinedFleet, cluster: Cluster, network: string, needsAddress: boolean): string[] {
  const lacks = (attachment: Attachment | undefined): boolean =>
    !attachment || (needsAddress && !hasAddress(attachment));
  return namesOf(hostsIn(fleet, [cluster]).filter((host) => lacks(carried(host, network))));
}

const byHostInstead = (network: string): string =>
  `To go host by host instead: define a second network with the new settings, move each host and any role to it, and then make ${network} absent.`;

/** The layout rules that a host would break with this layout, in which these attachments are set anew. */
function brokenRules(
  { host, cluster, layout }: Pick<Push, "host" | "cluster" | "layout">,
  attachments: readonly Attachment[],
  fleet: DefinedFleet,
): HostProblem[] {
  const findings = new Findings(host.name);
  const delta = { ...layoutDelta(layout, layout), attachments };
  const input = { desired: { name: host.name }, current: host, currentCluster: cluster, targetCluster: cluster, fleet };
  checkRules({ input, start: host.networking, target: layout, delta, sync: [], findings });
  return findings.refusals.map(({ code, message }) => ({ code, message, host: host.name }));
}

/** One problem for all the hosts that have it alike. */
function folded(problems: readonly HostProblem[], hint: string): Problem[] {
  const alike = groupBy(problems, ({ message, host }) => message.replaceAll(host, ""));
  return [...alike.values()].map(([first, ...others]) => ({
    code: first.code,
    message:
      first.message + (others.length > 0 ? ` The same holds for ${someOf(others.map(({ host }) => host))}.` : ""),
    hint,
  }));
}

function layoutProblems(push: Push, fleet: DefinedFleet): HostProblem[] {
  const { host, cluster, attachment, effect, network } = push;
  const problems = brokenRules(push, effect === "takes" ? [] : [attachment], fleet);
  const standing = network.required ? "required" : rolesOf(network).length > 0 && "a network with a role";
  if (effect === "takes" && standing) {
    const message = `${host.name} would lose ${network.name}, which is ${standing} in cluster ${cluster.name}.`;
    problems.push({ code: "missing-required-network", message, host: host.name });
  }
  if (!isReachable(host.status)) {
    const message = `${host.name} is ${describeStatus(host)}, so the engine could not change ${network.name} on it.`;
    problems.push({ code: "host-unreachable", message, host: host.name });
  }
  return problems;
}

/** Bricks are often named by DNS, so any address may be theirs, unless the cluster has another network for them. */
function mayCarryBricks({ effect, attachment, network, cluster, host }: Push): boolean {
  if (effect === "brings") return false;
  // Bricks keep their addresses when the role goes to another network.
  if (usesAddressOf(host, cluster, network.name)) return true;
  const holder = holderOf(cluster, "gluster");
  return hasAddress(attachment) && (!holder || holder.name === network.name || network.management);
}

function quorumProblem(pushes: readonly Push[], fleet: DefinedFleet): string | undefined {
  const down = new Set(fleet.hosts.filter(({ status }) => status !== "up").map(({ id }) => id));
  for (const { host, cluster, network } of pushes.filter(mayCarryBricks)) {
    const breach = quorumBreach(host.id, setsOf(host.id, needVolumes(cluster)), (hostId) => !down.has(hostId));
    if (breach)
      return `The engine would rebuild ${network.name} on all its hosts at once, and without ${host.name}, ${breach}.`;
    down.add(host.id);
  }
  return undefined;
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
        hint: "Define a second network, create a cluster that it manages, and move each host there with --replace.",
      },
    ];
  }
  const hint =
    operation.kind === "update-network"
      ? byHostInstead(network)
      : "Change the labels or the networks of those hosts first.";
  const problems = pushes.flatMap((push) => layoutProblems(push, fleet));
  const breach = quorumProblem(pushes, fleet);
  return [
    ...folded(problems, hint),
    ...(breach ? [{ code: "loses-quorum", message: breach, hint: byHostInstead(network) }] : []),
  ];
}

/** An engine 4.x does not, through either API. */
const tellsMtusApart = ({ capabilities }: Cluster): boolean =>
  !capabilities.defaultMtuIs1500 && !capabilities.networksReadOnly;

/**
 * Between the default MTU and 1500 no host changes, but engines 3.x tell the two apart, and refuse every later change
 * to a host that mixes them. Such edits can follow one another, so they are judged by the end of the whole run.
 */
export function mtuProblems(operation: DefinitionOperation, first: DefinedFleet, last: DefinedFleet): Problem[] {
  if (operation.kind !== "update-network" || operation.fields.mtu === undefined) return [];
  const brokenIn = (fleet: DefinedFleet): HostProblem[] =>
    clustersWith(fleet, operation).flatMap((cluster) =>
      hostsIn(fleet, [cluster]).flatMap(({ networking, ...host }) => {
        const attachment = networking && attachmentOf(networking.layout, operation.network);
        if (!attachment || !tellsMtusApart(cluster)) return [];
        // Only the interface that carries the network is of interest.
        const layout = { ...networking.layout, attachments: attachmentsOn(networking.layout, attachment.interface) };
        return brokenRules({ host: { ...host, networking }, cluster, layout }, [attachment], fleet);
      }),
    );
  const brokenBefore = new Set(brokenIn(first).map(({ host }) => host));
  const problems = brokenIn(last).filter(({ host }) => !brokenBefore.has(host));
  const hint = "This engine tells the default MTU from 1500. Write the same for every network of that interface.";
  return folded(problems, hint).map((problem) => ({ ...problem, path: ["mtu"] }));
}

function usesAddressOf(host: CurrentHost, cluster: Cluster, network: string): boolean {
  const address = host.networking?.devices.find((device) => device.network === network)?.ipv4.address;
  return bricksOf(host.id, cluster).some(({ name }) => name.startsWith(`${address}:`));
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
  const using = dropsGluster ? hostsIn(fleet, [cluster]).filter((host) => usesAddressOf(host, cluster, network)) : [];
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
        carriersOf(fleet, [cluster], operation.network),
        (names) =>
          `${operation.network} cannot leave cluster ${operation.cluster}, since ${names} would still carry it.`,
        "Declare those hosts and keep them in the run. The plan then detaches it first.",
      );
    case "rename-network":
      return unless(
        carriersOf(fleet, clustersWith(fleet, { ...operation, network: operation.from }), operation.from),
        (names) => `The engine cannot rename ${operation.from} while it is on ${names}.`,
        byHostInstead(operation.from),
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
