/** What VMs, templates and iSCSI bonds hold against an operation. */
import { named } from "../../model/compare.js";
import type { DefinedFleet, Dependent, VnicProfile } from "../../model/definitions/current.js";
import { networkIn } from "../../model/definitions/find.js";
import type { DefinitionOperation } from "../../model/definitions/operation.js";
import { someOf } from "../../model/some-of.js";
import type { Problem } from "./draft.js";
import type { Push } from "./pushes.js";

type OnNetwork = Extract<DefinitionOperation, { network: string }>;

function profilesOf(operation: OnNetwork, fleet: DefinedFleet): VnicProfile[] {
  const network = networkIn(
    fleet,
    operation.kind === "rename-network" ? { ...operation, network: operation.from } : operation,
  );
  return (network?.vnicProfiles ?? []).filter(({ name }) => !("profile" in operation) || name === operation.profile);
}

/** Such as `VM web1 (profile prod)`, for each of the guests that use what the operation acts on and that `counts`. */
export function usersOf(operation: OnNetwork, fleet: DefinedFleet, counts: (guest: Dependent) => boolean): string[] {
  const profiles = profilesOf(operation, fleet);
  return (fleet.guests ?? []).filter(counts).flatMap(({ kind, name, profileIds }) => {
    const used = profiles.filter(({ id }) => profileIds.includes(id)).map((profile) => profile.name);
    return used.length > 0 ? [`${kind} ${name} (profile ${used.join(", ")})`] : [];
  });
}

/** The guests that stand in the way, and what of. */
function ruleOf(
  operation: OnNetwork,
  pushes: readonly Push[],
  fleet: DefinedFleet,
): [(guest: Dependent) => boolean, string] | undefined {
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

/** Whether VMs and templates must be read to judge it. */
export const mayConcernDependents = ({ kind }: DefinitionOperation): boolean =>
  /^(?:remove|unassign|rename|unlabel)-|^update-(?:network|profile)$/.test(kind);

function bondObstacles(operation: OnNetwork, fleet: DefinedFleet): Problem[] {
  const id = operation.kind === "remove-network" && networkIn(fleet, operation)?.id;
  const bonds = (fleet.guests ?? [])
    .filter(({ networkIds }) => id && networkIds?.includes(id))
    .map(({ kind, name }) => `${kind} ${name}`);
  const message = `${operation.network} cannot be removed, since it is used by ${someOf(bonds)}.`;
  return bonds.length > 0 ? [{ message, hint: "Take it out of the data center's iSCSI multipathing first." }] : [];
}

export function dependentProblems(
  operation: DefinitionOperation,
  pushes: readonly Push[],
  fleet: DefinedFleet,
): Problem[] {
  if (operation.kind === "remove-cluster") {
    const id = named(fleet.clusters, operation.cluster)?.id;
    const held = (fleet.guests ?? [])
      .filter(({ clusterId }) => clusterId === id)
      .map(({ kind, name }) => `${kind} ${name}`);
    return held.length > 0
      ? [{ message: `Cluster ${operation.cluster} still holds ${someOf(held)}.`, hint: "Move or remove them first." }]
      : [];
  }
  if (!("network" in operation)) return [];
  const [counts, task] = ruleOf(operation, pushes, fleet) ?? [];
  const users = counts ? usersOf(operation, fleet, counts) : [];
  const what =
    "profile" in operation ? `The vNIC profile ${operation.profile} of ${operation.network}` : operation.network;
  const message = `${what} cannot ${task}, since it is used by ${someOf(users)}.`;
  return [
    ...(users.length > 0 ? [{ message, hint: "Give those interfaces another profile first." }] : []),
    ...bondObstacles(operation, fleet),
  ];
}
