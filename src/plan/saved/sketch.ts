/** A host as far as a saved plan tells of it. The check starts from what was observed, and plays each operation on that. */
import type { FenceAgent } from "../../model/current.js";
import type { Layout } from "../../model/layout.js";
import type { HostFields } from "../../model/operation.js";
import type { Change, FieldValue } from "../../model/plan.js";
import { diffField } from "../changes.js";
import { agentChanges } from "../host/fence-agents.js";
import { PATHS } from "../host/fields.js";
import { layoutChanges } from "../wiring/changes.js";

/** By the `field` of their changes. */
export type Values = Readonly<Record<string, FieldValue | number | boolean | undefined>>;

export interface Sketch {
  readonly exists: boolean;
  /** Its own fields, cluster, power settings, tags and permissions. */
  readonly values: Values;
  /** Undefined where only the engine can tell. */
  readonly status?: string;
  readonly deployed: boolean;
  readonly markers: readonly string[];
  readonly layout: Layout;
  readonly unsaved: boolean;
  readonly agents: readonly FenceAgent[];
  /** The engine may keep a second fence agent that it does not show. */
  readonly hidesAgent: boolean;
}

export const NO_LAYOUT: Layout = { nics: [], bonds: [], attachments: [], labels: [] };

export const NO_HOST: Sketch = {
  exists: false,
  values: {},
  deployed: false,
  markers: [],
  layout: NO_LAYOUT,
  unsaved: false,
  agents: [],
  hidesAgent: false,
};

export const definedIn = (values: Values): Values =>
  Object.fromEntries(Object.entries(values).filter(([, value]) => value !== undefined));

export const valuesOf = (fields: HostFields): Values =>
  definedIn(
    Object.fromEntries(Object.entries(PATHS).map(([key, path]) => [path.join("."), fields[key as keyof HostFields]])),
  );

export function listAt({ values }: Sketch, field: "tags" | "permissions"): readonly string[] {
  const value = values[field];
  return typeof value === "object" ? value : [];
}

export const changesBetween = (from: Sketch, to: Sketch): Change[] => [
  ...Object.keys({ ...from.values, ...to.values }).flatMap((field) =>
    diffField(field.split("."), from.values[field], to.values[field]),
  ),
  ...layoutChanges(from.layout, to.layout),
  ...agentChanges(from.agents, to.agents, false),
];
