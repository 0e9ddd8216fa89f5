/** Holds the diff and the hazards of a saved definition against its operations. Apply checks the rest on the engine. */
import { sameList } from "../../model/compare.js";
import { ROLES } from "../../model/definitions/desired.js";
import type { DefinitionOperation } from "../../model/definitions/operation.js";
import {
  type DefinitionPlan,
  type DefinitionStep,
  describeDefinition,
  type Stage,
} from "../../model/definitions/plan.js";
import type { Change, FieldValue } from "../../model/plan.js";
import { diffField } from "../changes.js";
import { inOrder } from "../definitions/schedule.js";
import { type Objection, raised } from "./rule.js";

type Kind = DefinitionOperation["kind"];
type Value = FieldValue | number | boolean | null | undefined;

const STAGES: Readonly<Record<Kind, readonly Stage[]>> = {
  "add-data-center": ["dataCenters"],
  "add-cluster": ["clusters", "assignments"],
  "update-cluster": ["clusters"],
  "remove-cluster": ["removals"],
  "add-network": ["networks"],
  "rename-network": ["networks"],
  "update-network": ["networks"],
  "remove-network": ["removals"],
  "label-network": ["networks"],
  "unlabel-network": ["networks"],
  "add-profile": ["networks"],
  "update-profile": ["networks"],
  "remove-profile": ["removals"],
  "assign-network": ["assignments"],
  "update-assignment": ["assignments", "roles"],
  "unassign-network": ["unassignments"],
};

/** What the engine gives any new network or profile, and a diff therefore leaves out. */
const USUAL: Readonly<Record<string, string>> = {
  ...{ mtu: "default", stp: "false", portIsolation: "false" },
  ...{ portMirroring: "false", passThrough: "false", migratable: "true" },
};

const textOf = (value: Value): string | undefined => {
  const shown = diffField([], null, value)[0]?.after;
  return shown ? [shown].flat().join(", ") : undefined;
};

/** The fields of one definition by name, as its operations leave them. */
class Fields {
  readonly values: Map<string, string | undefined>;
  /** Parts in which the engine fills in what the operation leaves open. */
  readonly open: string[] = [];

  constructor({ exists: _, ...observed }: DefinitionPlan["observed"]) {
    this.values = new Map(Object.entries(observed));
  }

  set(prefix: string, fields: object): void {
    for (const [key, value] of Object.entries(fields)) {
      if (key !== "properties") this.values.set(prefix + key, textOf(key === "mtu" ? value || "default" : value));
      else this.clear(`${prefix}properties.`).set(`${prefix}properties.`, value);
    }
  }

  clear(prefix: string): this {
    for (const field of this.values.keys()) if (field.startsWith(prefix)) this.values.set(field, undefined);
    return this;
  }
}

function play(operation: DefinitionOperation, fields: Fields): void {
  const profile = "profile" in operation ? `vnicProfiles.${operation.profile}.` : "";
  if (operation.kind.startsWith("add-")) fields.open.push(profile);
  if (operation.kind.startsWith("remove-")) fields.clear(profile);
  if ("fields" in operation) fields.set(profile, operation.fields);
  switch (operation.kind) {
    case "add-data-center":
    case "add-cluster":
      if (operation.level) fields.set("", { level: operation.level });
      return;
    case "add-profile":
      fields.set(profile, { name: operation.profile });
      return;
    case "rename-network":
      fields.open.push(`vnicProfiles.${operation.from}.`, `vnicProfiles.${operation.network}.`);
      fields.set("", { name: operation.network });
      return;
    case "update-network":
      if (operation.fields.vm === false) fields.clear("vnicProfiles.");
      return;
    case "label-network":
    case "unlabel-network":
      fields.set("", { label: operation.kind === "label-network" ? operation.label : null });
      return;
    case "assign-network":
    case "unassign-network":
      fields.set(`networks.${operation.network}.`, {
        required: operation.kind === "assign-network" ? false : null,
      });
      return;
    case "update-assignment": {
      const { network, required, roles } = operation;
      if (required !== undefined) fields.set(`networks.${network}.`, { required });
      for (const role of roles ? ROLES.filter((one) => one !== "management") : []) {
        if (roles?.includes(role)) fields.set("roles.", { [role]: network });
        else if (fields.values.get(`roles.${role}`) === network) fields.set("roles.", { [role]: null });
      }
    }
  }
}

/** `renamed` are the old and new names of networks, which change the diffs of their clusters without a step there. */
function diffObjections({ steps, changes, observed }: DefinitionPlan, renamed: readonly string[]): Objection[] {
  const fields = new Fields(observed);
  for (const { operation } of inOrder(steps)) play(operation, fields);
  const own = changes.filter(({ path }) => path[0] !== "hosts");
  const shown = new Map(own.map(({ field, after }) => [field, textOf(after)]));
  const isUsual = (field: string, value: string | undefined): boolean =>
    field === "name" || USUAL[field.split(".").at(-1) ?? ""] === value;
  const isRenamed = ({ path, before, after }: Change): boolean =>
    renamed.some((name) => [path[1], before, after].includes(name));
  const isOpen = ({ field }: Change): boolean =>
    fields.open.some((prefix) => field.startsWith(prefix)) &&
    !(fields.values.has(field) && observed[field] === undefined);
  const isNew = observed.exists === "false";
  return [
    ...[...fields.values].map(([field, value]) => {
      const isSilent =
        value === observed[field] ||
        (value === undefined
          ? isUsual(field, observed[field])
          : observed[field] === undefined && isUsual(field, value));
      return !shown.has(field) && !isSilent && `its diff lacks ${field}`;
    }),
    ...own.map((change) => {
      const { field, path, before } = change;
      const agrees = fields.values.get(field) === shown.get(field) && (isNew || textOf(before) === observed[field]);
      return (
        (field !== path.join(".") || !(agrees || isOpen(change) || isRenamed(change))) &&
        `its diff shows ${field} otherwise than its steps leave it`
      );
    }),
  ];
}

function subjectOf(operation: DefinitionOperation): string[] {
  if ("cluster" in operation) return ["cluster", operation.cluster];
  return "network" in operation
    ? ["network", operation.network, operation.dataCenter]
    : ["dataCenter", operation.dataCenter];
}

function stepObjections(
  { operation, stage, hazards, reconfigures = [] }: DefinitionStep,
  { kind, name, dataCenter = "" }: DefinitionPlan,
): Objection[] {
  const step = `its step ${operation.kind}`;
  return [
    !sameList(subjectOf(operation), kind === "network" ? [kind, name, dataCenter] : [kind, name]) &&
      `${step} acts on something else`,
    "dataCenter" in operation &&
      kind === "cluster" &&
      operation.dataCenter !== dataCenter &&
      `${step} acts in another data center`,
    !STAGES[operation.kind].includes(stage) && `${step} stands in the stage ${stage}`,
    /^(?:remove|unassign)-/.test(operation.kind) &&
      !hazards.includes("remove-network") &&
      `${step} lacks the hazard remove-network`,
    reconfigures.length > 0 !== hazards.includes("all-hosts-at-once") &&
      `the hosts and the hazards of ${step} disagree`,
  ];
}

function actionOf({ steps }: DefinitionPlan): DefinitionPlan["action"] {
  const has = (pattern: RegExp): boolean => steps.some(({ operation }) => pattern.test(operation.kind));
  return has(/^add-(?!profile)/) ? "add" : has(/^remove-(?!profile)/) ? "remove" : "change";
}

export function definitionDisagreements(definitions: readonly DefinitionPlan[]): string[] {
  const renamed = definitions.flatMap(({ steps }) =>
    steps.flatMap(({ operation }) => (operation.kind === "rename-network" ? [operation.from, operation.network] : [])),
  );
  return definitions.flatMap((definition) =>
    raised([
      actionOf(definition) !== definition.action && `its steps do not ${definition.action} it`,
      ...definition.steps.flatMap((step) => stepObjections(step, definition)),
      ...diffObjections(definition, definition.kind === "cluster" ? renamed : []),
    ]).map((objection) => `for ${describeDefinition(definition)}, ${objection}`),
  );
}
