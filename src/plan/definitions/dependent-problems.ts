/** What VMs, templates and iSCSI bonds hold against an operation. */
import { named } from "../../model/compare.js";
import type { DefinedFleet, VnicProfile } from "../../model/definitions/current.js";
import type { Dependent } from "../../model/definitions/dependent.js";
import { networkIn } from "../../model/definitions/find.js";
import {
  concernsNetwork,
  type DefinitionOperation,
  formerName,
  isOn,
  type NetworkOperation,
} from "../../model/definitions/operation.js";
import type { Problem } from "../../model/problem.js";
import { someOf } from "../../model/some-of.js";
import { need } from "../../model/unread.js";
import type { Push } from "./pushes.js";

function profilesOf(operation: NetworkOperation, fleet: DefinedFleet): VnicProfile[] {
  const network = networkIn(fleet, { dataCenter: operation.dataCenter, network: formerName(operation) });
  return (network?.vnicProfiles ?? []).filter(
    ({ name }) => !isOn(operation, "vnicProfile") || name === operation.profile,
  );
}

/** Such as `VM web1 (profile prod)`, for each of the dependents that use what the operation acts on and that `counts`. */
export function usersOf(
  operation: NetworkOperation,
  fleet: DefinedFleet,
  counts: (dependent: Dependent) => boolean,
): string[] {
  const profiles = profilesOf(operation, fleet);
  return need(fleet, "dependents")
    .filter(counts)
    .flatMap(({ kind, name, profileIds }) => {
      const used = profiles.filter(({ id }) => profileIds.includes(id)).map((profile) => profile.name);
      return used.length > 0 ? [`${kind} ${name} (profile ${used.join(", ")})`] : [];
    });
}

/** The dependents that stand in the way, and what of. */
function ruleOf(
  operation: NetworkOperation,
  pushes: readonly Push[],
  fleet: DefinedFleet,
): [(dependent: Dependent) => boolean, string] | undefined {
  const { editsUnderVms } = fleet.definitions.capabilities;
  const isRunning = ({ running }: Dependent): boolean => running;
  switch (operation.kind) {
    case "remove-network":
    case "remove-profile":
      return [() => true, "be removed"];
    case "unassign-network":
      return [
        ({ clusterId }) => clusterId === named(fleet.clusters, operation.cluster)?.id,
        `leave cluster ${operation.cluster}`,
      ];
    case "rename-network":
      return [({ kind }) => kind === "template" || !editsUnderVms, "get that name"];
    case "unlabel-network":
      return !editsUnderVms || pushes.some(({ effect }) => effect === "takes")
        ? [isRunning, "lose its label"]
        : undefined;
    case "update-network": {
      const { vm, vlan, mtu, stp } = operation.fields;
      if (vm === false) return [() => true, "stop being a VM network"];
      return !editsUnderVms && [vlan, mtu, stp].some((field) => field !== undefined)
        ? [isRunning, "be edited on this engine"]
        : undefined;
    }
    case "update-profile": {
      const { portMirroring, passThrough } = operation.fields;
      return (portMirroring ?? passThrough) === undefined
        ? undefined
        : [({ kind }) => kind === "VM", "change its mirroring or passthrough"];
    }
    default:
      return undefined;
  }
}

function bondProblems(operation: NetworkOperation, fleet: DefinedFleet): Problem[] {
  if (operation.kind !== "remove-network") return [];
  const id = networkIn(fleet, operation)?.id;
  const bonds = need(fleet, "dependents")
    .filter(({ networkIds }) => id && networkIds?.includes(id))
    .map(({ kind, name }) => `${kind} ${name}`);
  const message = `${operation.network} cannot be removed, since it is used by ${someOf(bonds)}.`;
  return bonds.length > 0
    ? [{ code: "still-in-use", message, hint: "Take it out of the data center's iSCSI multipathing first." }]
    : [];
}

export function dependentProblems(
  operation: DefinitionOperation,
  pushes: readonly Push[],
  fleet: DefinedFleet,
): Problem[] {
  if (operation.kind === "remove-cluster") {
    const id = named(fleet.clusters, operation.cluster)?.id;
    const held = need(fleet, "dependents")
      .filter(({ clusterId }) => clusterId === id)
      .map(({ kind, name }) => `${kind} ${name}`);
    return held.length > 0
      ? [
          {
            code: "still-in-use",
            message: `Cluster ${operation.cluster} still holds ${someOf(held)}.`,
            hint: "Move or remove them first.",
          },
        ]
      : [];
  }
  if (!concernsNetwork(operation)) return [];
  const [counts, task] = ruleOf(operation, pushes, fleet) ?? [];
  const users = counts ? usersOf(operation, fleet, counts) : [];
  const what = isOn(operation, "vnicProfile")
    ? `The vNIC profile ${operation.profile} of ${operation.network}`
    : operation.network;
  const message = `${what} cannot ${task}, since it is used by ${someOf(users)}.`;
  return [
    ...(users.length > 0
      ? [{ code: "still-in-use", message, hint: "Give those interfaces another profile first." }]
      : []),
    ...bondProblems(operation, fleet),
  ];
}
