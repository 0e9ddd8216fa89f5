/** What an operation does not reach, although one might expect it to, and what the plan cannot tell of it. */

import { named, sorted } from "../../model/compare.js";
import type { CurrentHost } from "../../model/current.js";
import type { DefinedFleet } from "../../model/definitions/current.js";
import { clustersWith, networkIn } from "../../model/definitions/find.js";
import type { DefinitionOperation, NetworkOperation, Of } from "../../model/definitions/operation.js";
import { attachmentOf } from "../../model/layout.js";
import { someOf } from "../../model/some-of.js";
import { hasAddress } from "../wiring/attachment-rules.js";
import { carriersOf } from "./carriers.js";
import { settingNotes } from "./cluster-effects.js";
import { usersOf } from "./dependent-problems.js";
import type { Push } from "./pushes.js";
import { clusterUpgradeNotes, conversionNotes } from "./upgrade-rules.js";

const listed = (hosts: readonly CurrentHost[]): string => someOf(sorted(hosts.map(({ name }) => name)));

function lagNotes(what: string, operation: NetworkOperation, fleet: DefinedFleet): string[] {
  const lagging = usersOf(operation, fleet, ({ running }) => running);
  return lagging.length > 0 ? [`The new ${what} reaches ${someOf(lagging)} only after a restart or a replug.`] : [];
}

function editNotes(operation: Of<"update-network">, pushes: readonly Push[], fleet: DefinedFleet): string[] {
  const { network, fields } = operation;
  const carriers = fields.stp === undefined ? [] : carriersOf(fleet, clustersWith(fleet, operation), network);
  const untouched = carriers.filter(({ id }) => !pushes.some(({ host }) => host.id === id));
  const notes = [
    ...(fields.mtu === undefined ? [] : lagNotes(`MTU of ${network}`, operation, fleet)),
    fields.vlan !== undefined &&
      networkIn(fleet, operation)?.qos &&
      `${network} has QoS, so its hosts may keep the traffic classes of the old VLAN.`,
    untouched.length > 0 &&
      `The new STP setting of ${network} reaches ${listed(untouched)} only when the network is next changed there.`,
  ];
  return notes.filter((note) => typeof note === "string");
}

function labelNotes(operation: Of<"label-network" | "unlabel-network">, fleet: DefinedFleet): string[] {
  const { network, label } = operation;
  const elsewhere = carriersOf(fleet, clustersWith(fleet, operation), network).filter(({ networking }) => {
    const labelled = named(networking?.layout.labels, label)?.interface;
    return networking && labelled && labelled !== attachmentOf(networking.layout, network)?.interface;
  });
  return elsewhere.length > 0
    ? [`The label ${label} does not move ${network}, which stays on another interface of ${listed(elsewhere)}.`]
    : [];
}

function addressNotes(network: string, pushes: readonly Push[]): string[] {
  const bare = pushes
    .filter((push) => push.effect === "brings" && push.network.roles.length > 0 && !hasAddress(push.attachment))
    .map(({ host }) => host);
  return bare.length > 0
    ? [`${network} has a role, but this engine gives it no address on ${listed(bare)}. Declare one on each host.`]
    : [];
}

/** No API shows which properties an engine knows, besides the built-in one. Those that a profile has are known. */
function propertyNotes({ profile, fields }: Of<"add-profile" | "update-profile">, fleet: DefinedFleet): string[] {
  const profiles = fleet.definitions.dataCenters.flatMap(({ networks }) => networks.flatMap((one) => one.vnicProfiles));
  const untried = Object.keys(fields.properties ?? {}).filter(
    (key) => key !== "SecurityGroups" && !profiles.some(({ properties }) => Object.hasOwn(properties, key)),
  );
  return untried.length > 0
    ? [
        `Apply fails at the vNIC profile ${profile} unless the engine knows ${untried.join(", ")}. Its API does not say; "engine-config -g CustomDeviceProperties" does.`,
      ]
    : [];
}

function glusterRoleNotes({ cluster, network }: Of<"update-assignment">, fleet: DefinedFleet): string[] {
  if (!fleet.definitions.capabilities.clearsGlusterRole || !named(fleet.clusters, cluster)?.gluster) return [];
  return [
    `If ${network} has the Gluster role in cluster ${cluster}, which this engine's API does not show, this edit takes the role away, or fails while bricks use it. Look in the portal first, and make the edit there to keep the role.`,
  ];
}

export function refusalNotes(pushes: readonly Push[]): string[] {
  const refused = pushes.filter(({ isRefused }) => isRefused);
  const note = `The engine will log that it cannot yet change ${refused[0]?.network.name} on ${listed(refused.map(({ host }) => host))}. A later step of this plan changes it there.`;
  return refused.length > 0 ? [note] : [];
}

export function unreachedNotes(operation: DefinitionOperation, pushes: readonly Push[], fleet: DefinedFleet): string[] {
  switch (operation.kind) {
    case "update-cluster":
      return settingNotes(operation, fleet);
    case "upgrade-cluster":
      return clusterUpgradeNotes(operation, fleet);
    case "upgrade-data-center":
      return conversionNotes(operation, fleet);
    case "update-network":
      return editNotes(operation, pushes, fleet);
    case "update-assignment":
      return glusterRoleNotes(operation, fleet);
    case "add-profile":
      return propertyNotes(operation, fleet);
    case "update-profile":
      return [
        ...propertyNotes(operation, fleet),
        ...(operation.fields.qos === undefined
          ? []
          : lagNotes(`QoS of the vNIC profile ${operation.profile}`, operation, fleet)),
      ];
    case "label-network":
      return [...labelNotes(operation, fleet), ...addressNotes(operation.network, pushes)];
    default:
      return [];
  }
}
