/** What the engine demands of the definitions themselves. */

import { type Check, problemsOf } from "../../kinds/kind.js";
import { isAtLeast, requirementOf } from "../../model/boundaries.js";
import { named } from "../../model/compare.js";
import type { DefinedFleet, LogicalNetwork } from "../../model/definitions/current.js";
import { clusterManagedBy, clustersWith, dataCenterNamed, networkIn } from "../../model/definitions/find.js";
import {
  concernsNetwork,
  type DefinitionOperation,
  isOn,
  type NetworkOperation,
  type Of,
} from "../../model/definitions/operation.js";
import type { Problem } from "../../model/problem.js";
import { grantChecks } from "./cluster-grants.js";
import { newClusterChecks, newDataCenterChecks } from "./creation-rules.js";
import { definitionsAfter } from "./project.js";
import { tableChecks } from "./table-rules.js";
import { clusterUpgradeChecks, dataCenterUpgradeChecks } from "./upgrade-rules.js";

function nameCheck(name: string, { definitions: { capabilities } }: DefinedFleet): Check {
  const { freeNames, dashedNames } = capabilities;
  const pattern = freeNames ? /^.{1,256}$/s : dashedNames ? /^[\w-]{1,15}$/ : /^\w{1,15}$/;
  const hint = freeNames
    ? "Write up to 256 characters."
    : `Write up to 15 letters, digits${dashedNames ? ', "-"' : ""} or "_".`;
  return ["invalid-name", !pattern.test(name), `This engine takes no network named ${name}.`, hint];
}

function profileNameCheck(name: string, { definitions: { capabilities } }: DefinedFleet): Check {
  const { freeProfileNames } = capabilities;
  const pattern = freeProfileNames ? /^.{1,256}$/s : /^[\w-]{1,50}$/;
  const hint = freeProfileNames ? "Write up to 256 characters." : 'Write up to 50 ASCII letters, digits, "_" or "-".';
  return ["invalid-name", !pattern.test(name), `This engine takes no vNIC profile named ${name}.`, hint];
}

function networkChecks(operation: NetworkOperation, next: LogicalNetwork, after: DefinedFleet): Check[] {
  const { name, vlan, vm, stp, portIsolation, mtu } = next;
  const home = dataCenterNamed(after, operation.dataCenter);
  const twin = home?.networks.find((other) => other !== next && vlan !== null && other.vlan === vlan);
  const isFixed = operation.kind === "update-network" && operation.fields.portIsolation !== undefined;
  return [
    nameCheck(name, after),
    [
      "vlan-taken",
      twin && !after.definitions.capabilities.sharedVlans,
      `On this engine ${name} cannot have VLAN ${vlan}, which ${twin?.name} has.`,
      "Choose another, or free that one in an apply of its own.",
      "vlan",
    ],
    [
      "not-a-vm-network",
      !vm && (stp || portIsolation),
      `${name} would be no VM network, and so cannot keep STP or port isolation.`,
      'Write "stp: false", or keep it a VM network.',
      "vm",
    ],
    [
      "unchangeable-field",
      isFixed,
      `The engine cannot change the port isolation of ${name}.`,
      "Define a second network, and move its users there.",
      "portIsolation",
    ],
    [
      "level-too-low",
      home?.level === "3.0" && (!vm || mtu !== 0),
      `A data center of level 3.0 has only VM networks with the default MTU.`,
      "Raise its level first, with --upgrade-cluster.",
    ],
  ];
}

function profileChecks(
  operation: Of<"add-profile" | "update-profile">,
  network: LogicalNetwork,
  after: DefinedFleet,
): Check[] {
  const profile = named(network.vnicProfiles, operation.profile);
  const what = `The vNIC profile ${operation.profile} of ${network.name}`;
  const rivals = [
    profile?.portMirroring && "portMirroring: false",
    profile?.qos && "qos: none",
    profile?.filter && "filter: none",
  ].filter(Boolean);
  const clearsQos = operation.kind === "update-profile" && operation.fields.qos === null;
  return [
    [
      "not-a-vm-network",
      !network.vm,
      `${network.name} is no VM network, so it takes no vNIC profile.`,
      'Write "vm: true".',
    ],
    [
      "pass-through-conflict",
      profile?.passThrough && rivals.length > 0,
      `${what} cannot pass a device through with all that it has.`,
      `Write "${rivals.join('" and "')}" too.`,
      "passThrough",
    ],
    [
      "pass-through-conflict",
      profile?.passThrough && network.portIsolation,
      `${what} cannot pass a device through on a network with port isolation.`,
      "Remove the key.",
      "passThrough",
    ],
    [
      "migratable-without-pass-through",
      profile?.migratable === false && !profile.passThrough && operation.fields.migratable !== undefined,
      `${what} is always migratable without passThrough.`,
      "Remove the key.",
      "migratable",
    ],
    [
      "unsupported-by-engine",
      clearsQos && !after.definitions.capabilities.clearsProfileQos,
      `${what} cannot lose its QoS, since that needs ${requirementOf("clearsProfileQos")}.`,
      "Take it off in the engine's portal.",
      "qos",
    ],
  ];
}

function checksOf(operation: NetworkOperation, fleet: DefinedFleet): Check[] {
  const after = definitionsAfter(fleet, operation);
  const network = networkIn(after, operation) ?? networkIn(fleet, operation);
  const cluster = isOn(operation, "assignment") ? named(fleet.clusters, operation.cluster) : undefined;
  const manages = named(cluster?.networks, operation.network)?.management;
  if (!network) return [];
  const { name } = network;
  switch (operation.kind) {
    case "add-network":
    case "update-network":
      return networkChecks(operation, network, after);
    case "rename-network": {
      const isFixed = !fleet.definitions.capabilities.managementRole && /^(?:ovirtmgmt|rhevm)$/.test(operation.from);
      return [
        nameCheck(name, fleet),
        [
          "management-network-fixed",
          isFixed,
          "This engine cannot rename its management network.",
          "Remove renamedFrom.",
        ],
      ];
    }
    case "add-profile":
      return [profileNameCheck(operation.profile, fleet), ...profileChecks(operation, network, after)];
    case "update-profile":
      return profileChecks(operation, network, after);
    case "assign-network":
      return [
        [
          "level-too-low",
          network.portIsolation && cluster && !isAtLeast(cluster.level, "4.5"),
          `${name} has port isolation, which needs a cluster of level 4.5.`,
          "Declare that level, and run with --upgrade-cluster.",
        ],
      ];
    case "update-assignment":
      return [
        [
          "management-network-fixed",
          manages && operation.required === false,
          `The management network ${name} is always required.`,
          "Remove the key.",
        ],
        [
          "external-network",
          network.external && (operation.required || operation.roles?.length),
          `${name} belongs to an external provider, so it can neither be required nor have a role.`,
          "Remove the key.",
        ],
      ];
    case "unassign-network": {
      const other = manages ? undefined : clusterManagedBy(fleet, operation);
      return [
        [
          "management-network-fixed",
          manages,
          `${name} is the management network of cluster ${operation.cluster}, and cannot leave it.`,
          "Keep it.",
        ],
        [
          "management-network-fixed",
          other,
          `${name} is the management network of cluster ${other?.name}, and so cannot leave cluster ${operation.cluster} either.`,
          `Keep it, or remove cluster ${other?.name} in an apply of its own.`,
        ],
      ];
    }
    case "remove-network": {
      const above = dataCenterNamed(fleet, operation.dataCenter)?.networks.find(
        (other) => other.physicalNetworkId === network.id,
      );
      const [holder] = clustersWith(fleet, operation);
      const isFixed = !fleet.definitions.capabilities.managementRole && /^(?:ovirtmgmt|rhevm)$/.test(name);
      return [
        [
          "still-in-use",
          above,
          `The external network ${above?.name} runs over ${name}.`,
          "Remove that one in the engine first.",
        ],
        [
          "still-in-use",
          holder,
          `${name} is still assigned to cluster ${holder?.name}, which this run does not cover.`,
          "Run without --cluster.",
        ],
        ["management-network-fixed", isFixed, "This engine cannot remove its management network.", "Keep it."],
      ];
    }
    default:
      return [];
  }
}

/** For the operations on data centers and clusters themselves. */
function ownerChecks(operation: DefinitionOperation, fleet: DefinedFleet): Check[] {
  switch (operation.kind) {
    case "add-data-center":
      return newDataCenterChecks(operation, fleet);
    case "add-cluster":
      return newClusterChecks(operation, fleet);
    case "upgrade-cluster":
      return clusterUpgradeChecks(operation, fleet);
    case "upgrade-data-center":
      return dataCenterUpgradeChecks(operation, fleet);
    case "grant-on-cluster":
      return grantChecks(operation, fleet);
    default:
      return [];
  }
}

export function ruleProblems(operation: DefinitionOperation, fleet: DefinedFleet): Problem[] {
  const checks = concernsNetwork(operation) ? checksOf(operation, fleet) : ownerChecks(operation, fleet);
  return problemsOf([...tableChecks(operation, fleet), ...checks]);
}
