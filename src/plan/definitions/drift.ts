import { named } from "../../model/compare.js";
import type { DesiredCluster, DesiredLogicalNetwork } from "../../model/definitions/desired.js";
import type { DefinitionDrift, Difference } from "../../model/drift.js";
import type { Change } from "../../model/plan.js";
import type { Definition } from "./draft.js";
import type { DefinitionDraft, WholeDraft } from "./plan-definitions.js";

const writes = (entry: object | undefined, key: string | undefined): boolean =>
  Object.entries(entry ?? {}).some(([own, value]) => own === key && value !== undefined);

function isOfNetwork(desired: DesiredLogicalNetwork, { path: [section, name, key] }: Change): boolean {
  return section === "vnicProfiles" ? writes(named(desired.vnicProfiles, name), key) : writes(desired, section);
}

function isOfCluster(desired: DesiredCluster, { path: [section, name] }: Change): boolean {
  if (section === "networks") return named(desired.networks, name) !== undefined;
  return section === "roles" ? writes(desired.roles, name) : writes(desired, section);
}

function differencesOf(
  { kind, action, changes }: DefinitionDraft,
  isDeclared: (change: Change) => boolean,
): Difference[] {
  if (action === "add") return [{ field: kind, declared: "present", live: null }];
  if (action === "remove") return [{ field: kind, declared: null, live: "present" }];
  return changes.filter(isDeclared).map(({ field, before, after }) => ({ field, declared: after, live: before }));
}

/** Every covered definition. What only follows from a change, such as a role that falls back, is no drift. */
export function definitionDrift({ covered, definitions }: WholeDraft): DefinitionDrift[] {
  const driftOf = (definition: Definition, isDeclared: (change: Change) => boolean): DefinitionDrift => {
    const draft = definitions.find(
      ({ kind, name, dataCenter }) =>
        kind === definition.kind &&
        name === definition.name &&
        (kind !== "network" || dataCenter === definition.dataCenter),
    );
    const differences = draft ? differencesOf(draft, isDeclared) : [];
    return { ...definition, drifted: differences.length > 0, differences };
  };
  return [
    ...covered.dataCenters.flatMap(({ name: dataCenter, networks = [] }) => [
      driftOf({ kind: "dataCenter", name: dataCenter }, () => false),
      ...networks.map((one) =>
        driftOf({ kind: "network", name: one.name, dataCenter }, (change) => isOfNetwork(one, change)),
      ),
    ]),
    ...covered.clusters.map((one) =>
      driftOf({ kind: "cluster", name: one.name }, (change) => isOfCluster(one, change)),
    ),
  ];
}
