import { keyPath } from "../../kinds/field.js";
import { named } from "../../model/compare.js";
import type { DesiredCluster, DesiredLogicalNetwork } from "../../model/definitions/desired.js";
import type { Definition } from "../../model/definitions/plan.js";
import type { DefinitionDrift, Difference } from "../../model/drift.js";
import type { DefinitionDraft, WholeDraft } from "./plan-definitions.js";

type Path = readonly string[];

/** Whether an entry of the files has a key that leads to the path. */
const writes = (entry: object | undefined, path: Path): boolean =>
  Object.entries(entry ?? {}).some(
    ([key, value]) => value !== undefined && keyPath(key).every((part, index) => part === path[index]),
  );

function isOfNetwork(desired: DesiredLogicalNetwork, path: Path): boolean {
  const [section, name, ...below] = path;
  return section === "vnicProfiles" ? writes(named(desired.vnicProfiles, name), below) : writes(desired, path);
}

function isOfCluster(desired: DesiredCluster, path: Path): boolean {
  const [section, ...below] = path;
  if (section === "networks") return named(desired.networks, below[0]) !== undefined;
  return section === "roles" ? writes(desired.roles, below) : writes(desired, path);
}

function differencesOf({ kind, action, changes }: DefinitionDraft, isDeclared: (path: Path) => boolean): Difference[] {
  if (action === "add") return [{ field: kind, declared: "present", live: null }];
  if (action === "remove") return [{ field: kind, declared: null, live: "present" }];
  return changes
    .filter(({ path }) => isDeclared(path))
    .map(({ field, before, after }) => ({ field, declared: after, live: before }));
}

/** Every selected definition. What only follows from a change, such as a role that falls back, is no drift. */
export function definitionDrift({ selected, definitions }: WholeDraft): DefinitionDrift[] {
  const driftOf = (definition: Definition, isDeclared: (path: Path) => boolean): DefinitionDrift => {
    const draft = definitions.find(
      ({ kind, name, dataCenter }) =>
        kind === definition.kind && name === definition.name && (definition.dataCenter ?? dataCenter) === dataCenter,
    );
    const differences = draft ? differencesOf(draft, isDeclared) : [];
    return { ...definition, drifted: differences.length > 0, differences };
  };
  return [
    ...Object.entries(selected.engineWide).flatMap(([kind, declared]) =>
      declared.map((one) => driftOf({ kind, name: one.name }, (path) => writes(one, path))),
    ),
    ...selected.dataCenters.flatMap((home) => [
      driftOf({ kind: "dataCenter", name: home.name }, (path) => writes(home, path)),
      ...(home.networks ?? []).map((one) =>
        driftOf({ kind: "network", name: one.name, dataCenter: home.name }, (path) => isOfNetwork(one, path)),
      ),
      ...(home.storageDomains ?? []).map((one) =>
        driftOf(
          { kind: "storageDomain", name: one.name, dataCenter: home.name },
          (path) => path[0] === "status" || writes(one, path),
        ),
      ),
    ]),
    ...selected.clusters.map((one) => driftOf({ kind: "cluster", name: one.name }, (path) => isOfCluster(one, path))),
  ];
}
