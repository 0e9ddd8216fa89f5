/** All that follows from one operation on the fleet as it then stands. The planner and the applier both ask here. */

import { editOf } from "../../kinds/edits.js";
import { kindOf } from "../../kinds/index.js";
import { formatIp } from "../../model/address.js";
import { named, sorted } from "../../model/compare.js";
import type { Cluster, CurrentHost } from "../../model/current.js";
import type { DefinedFleet } from "../../model/definitions/current.js";
import { clustersWith, holderOf, networkIn } from "../../model/definitions/find.js";
import type { DefinitionOperation } from "../../model/definitions/operation.js";
import { type Hazard, inHazardOrder } from "../../model/hazard.js";
import { attachmentOf } from "../../model/layout.js";
import type { Change } from "../../model/plan.js";
import type { Problem } from "../../model/problem.js";
import { need } from "../../model/unread.js";
import { changedSettings, diffField } from "../changes.js";
import { bricksOf } from "../quorum.js";
import { hasAddress } from "../wiring/attachment-rules.js";
import { attachmentChanges, describeOutOfSync } from "../wiring/changes.js";
import { addressChange } from "../wiring/outside-addresses.js";
import { runningAttachment } from "../wiring/running.js";
import { dependentProblems } from "./dependent-problems.js";
import { carriersOf, hostProblems, pushProblems } from "./host-problems.js";
import { unreachedNotes } from "./notes.js";
import { type Push, pushesOf } from "./pushes.js";
import { ruleProblems } from "./rules.js";

interface Effects {
  readonly hazards: readonly (Hazard | false | undefined)[];
  /** Under `hosts`. */
  readonly changes: readonly Change[];
}

/** The default route goes from one network of a cluster to another. The engine leaves that to be applied. */
interface Reroute {
  readonly cluster: Cluster;
  readonly from: string;
  readonly to: string;
}

export interface Consequences {
  readonly reroute?: Reroute;
  readonly problems: readonly Problem[];
  readonly pushes: readonly Push[];
  readonly reconfigures: readonly string[];
  readonly hazards: readonly Hazard[];
  readonly changes: readonly Change[];
  readonly notes: readonly string[];
}

const onHost = ({ name }: CurrentHost, changes: readonly Change[]): Change[] =>
  changes.flatMap(({ path, before, after }) => diffField(["hosts", name, ...path], before, after));

const runsEngine = ({ id }: CurrentHost, fleet: DefinedFleet): boolean =>
  need(fleet, "deployments").some((one) => one.hostId === id && one.runsEngine);

function pushEffects({ effect, host, network, cluster, attachment, wiped }: Push, fleet: DefinedFleet): Effects {
  const running = runningAttachment(host.networking, attachment);
  const own = attachmentChanges(
    network.name,
    effect === "brings" ? undefined : running,
    effect === "takes" ? undefined : attachment,
  );
  const behind = host.networking.outOfSync.filter((entry) => effect === "rebuilds" && entry.network === network.name);
  const synced = behind.flatMap((entry) =>
    diffField(["networks", network.name, "sync"], describeOutOfSync(entry), "in sync"),
  );
  const losesUnmentioned = wiped.length > 0 || (effect === "rebuilds" && own.length > 0);
  return {
    changes: onHost(host, [...own, ...synced, ...wiped.flatMap(addressChange)]),
    hazards: [
      "all-hosts-at-once",
      effect === "takes" && "detach-network",
      losesUnmentioned && "lose-address",
      bricksOf(host.id, cluster).length > 0 &&
        (losesUnmentioned || (effect === "takes" && hasAddress(running))) &&
        "gluster-bricks",
      network.management && "management-network",
      network.management && runsEngine(host, fleet) && "hosted-engine",
    ],
  };
}

function rerouteOf(operation: DefinitionOperation, fleet: DefinedFleet): Reroute | undefined {
  if (operation.kind !== "update-assignment" || !operation.roles?.includes("defaultRoute")) return undefined;
  const cluster = named(fleet.clusters, operation.cluster);
  const from = cluster && holderOf(cluster, "defaultRoute")?.name;
  return cluster && from !== undefined && from !== operation.network
    ? { cluster, from, to: operation.network }
    : undefined;
}

/** The IPv4 gateway that a host has through a network, as far as its settings tell. */
function gatewayOn({ networking }: CurrentHost, network: string): string | undefined {
  const ipv4 = networking && attachmentOf(networking.layout, network)?.ipv4;
  return ipv4?.method === "static" ? ipv4.gateway : ipv4?.method === "dhcp" ? "dhcp" : undefined;
}

function rerouteEffects({ cluster, from, to }: Reroute, fleet: DefinedFleet): Effects[] {
  return carriersOf(fleet, [cluster], from).map((host) => {
    const ipv6 = host.networking && attachmentOf(host.networking.layout, from)?.ipv6;
    const lost = [
      ...(ipv6?.method === "static" && ipv6.gateway
        ? diffField(["networks", from, "ipv6"], formatIp(ipv6), formatIp({ ...ipv6, gateway: undefined }))
        : []),
      ...(gatewayOn(host, to) ? [] : diffField(["defaultGateway"], gatewayOn(host, from), null)),
    ];
    return {
      changes: onHost(host, [...diffField(["defaultRoute"], from, to), ...lost]),
      hazards: ["management-network", lost.length > 0 && "lose-address", runsEngine(host, fleet) && "hosted-engine"],
    };
  });
}

/** Engines forget a network's attachments in every cluster when it leaves one. A refresh finds only the addresses again. */
export function forgottenCarriers(operation: DefinitionOperation, fleet: DefinedFleet): CurrentHost[] {
  if (operation.kind !== "unassign-network") return [];
  const others = clustersWith(fleet, operation).filter(
    ({ name, capabilities }) => name !== operation.cluster && capabilities.attachments,
  );
  return carriersOf(fleet, others, operation.network);
}

export function removalHazard(operation: DefinitionOperation, fleet: DefinedFleet): Hazard | undefined {
  const edit = editOf(operation);
  if (edit?.verb === "remove") return kindOf(edit).removal;
  const dropsProfiles =
    operation.kind === "update-network" &&
    operation.fields.vm === false &&
    Boolean(networkIn(fleet, operation)?.vnicProfiles.length);
  return dropsProfiles || operation.kind === "unassign-network" ? "remove-network" : undefined;
}

function removalEffects(operation: DefinitionOperation, fleet: DefinedFleet): Effects {
  const changes = forgottenCarriers(operation, fleet).flatMap((host) => {
    const attachment =
      operation.kind === "unassign-network" &&
      host.networking &&
      attachmentOf(host.networking.layout, operation.network);
    if (!attachment) return [];
    const path = ["networks", attachment.network];
    return onHost(host, [
      ...diffField([...path, "dns"], attachment.dns, null),
      ...changedSettings([...path, "properties"], attachment.properties, {}),
    ]);
  });
  return { changes, hazards: [removalHazard(operation, fleet)] };
}

function rerouteNotes({ cluster, to }: Reroute, fleet: DefinedFleet): string[] {
  const note = `Once ${to} has the default route, hostform applies that on the hosts of ${cluster.name}, within maxUnavailable.`;
  return carriersOf(fleet, [cluster], to).length > 0 ? [note] : [];
}

export function consequencesOf(operation: DefinitionOperation, fleet: DefinedFleet): Consequences {
  const pushes = pushesOf(fleet, operation);
  const reroute = rerouteOf(operation, fleet);
  const effects = [
    ...pushes.map((push) => pushEffects(push, fleet)),
    ...(reroute ? rerouteEffects(reroute, fleet) : []),
    removalEffects(operation, fleet),
  ];
  const broken = ruleProblems(operation, fleet);
  const others = (): Problem[] => [
    ...dependentProblems(operation, pushes, fleet),
    ...hostProblems(operation, fleet),
    ...pushProblems(operation, pushes, fleet),
  ];
  return {
    problems: broken.length > 0 ? broken : others(),
    pushes,
    reroute,
    reconfigures: sorted(pushes.map(({ host }) => host.name)),
    hazards: inHazardOrder(effects.flatMap(({ hazards }) => hazards).filter((hazard) => typeof hazard === "string")),
    changes: effects.flatMap(({ changes }) => changes),
    notes: reroute ? rerouteNotes(reroute, fleet) : unreachedNotes(operation, pushes, fleet),
  };
}
