/** The parts of the schemas of files and plans that come from the tables in src/kinds. */

import { cluster } from "../src/kinds/cluster.js";
import { orWord, schemaRef } from "../src/kinds/codecs.js";
import { dataCenter } from "../src/kinds/data-center.js";
import { tableOf } from "../src/kinds/edits.js";
import { type Field, keyPath, type Table } from "../src/kinds/field.js";
import { HOST_FIELDS, HOST_ROWS } from "../src/kinds/host.js";
import { ENGINE_WIDE, KINDS } from "../src/kinds/index.js";
import type { Kind } from "../src/kinds/kind.js";
import { network } from "../src/kinds/network.js";
import { storageDomain } from "../src/kinds/storage-domain.js";
import { vnicProfile } from "../src/kinds/vnic-profile.js";
import { requirementOf } from "../src/model/boundaries.js";
import { OPERATIONS, STAGES_AFTER_HOSTS, STAGES_BEFORE_HOSTS } from "../src/model/definitions/operation.js";
import { HAZARD_NAMES } from "../src/model/hazard.js";

export interface Schema {
  properties?: Record<string, Schema>;
  definitions?: Record<string, Schema>;
  [keyword: string]: unknown;
}

/** The schema of each kind keeps its hand-written keys, which are these. */
const OWN_KEYS = new Map<Kind, readonly string[]>([
  [dataCenter, ["networks", "storageDomains"]],
  [network, ["renamedFrom", "vnicProfiles"]],
  [cluster, ["state", "profile", "dataCenter", "networks", "roles", "permissions"]],
]);

function docOf({ doc, since, required, createOnly, isUpgraded }: Field): string {
  const remarks = [
    required && "Needed to create it.",
    createOnly && `Used only to create it${isUpgraded ? ", and by `--upgrade-cluster`" : ""}.`,
    since && `It needs ${requirementOf(since)}.`,
  ];
  return [doc, ...remarks].filter(Boolean).join(" ");
}

const mappingOf = (properties: Record<string, Schema>): Schema => ({
  type: "object",
  additionalProperties: false,
  properties,
});

/** A file nests the parts of a dotted key. */
export function fileProperties(table: Table, form: "schema" | "storedSchema" = "schema"): Record<string, Schema> {
  const root: Record<string, Schema> = {};
  for (const [key, field] of Object.entries(table)) {
    const groups = keyPath(key);
    const last = groups.pop() ?? key;
    let properties = root;
    for (const group of groups) {
      properties[group] ??= { description: `Settings for ${group}.`, ...mappingOf({}) };
      properties = properties[group].properties ?? {};
    }
    properties[last] = { description: docOf(field), ...field.codec[form] };
  }
  return root;
}

/** A saved plan keeps a dotted key as it is. */
export const storedProperties = (table: Table): Record<string, Schema> =>
  Object.fromEntries(
    Object.entries(table).map(([key, field]) => [key, { description: docOf(field), ...field.codec.storedSchema }]),
  );

function entrySchema(kind: Kind, present: Schema | undefined): Schema {
  const own = (OWN_KEYS.get(kind) ?? []).map((key) => [key, present?.properties?.[key]]);
  const properties = { ...fileProperties(kind.fields), ...Object.fromEntries(own) };
  if (!ENGINE_WIDE.includes(kind) && kind !== storageDomain) return { ...present, properties };
  return { title: "a mapping, or absent", ...mappingOf(properties), ...orWord("object", "absent") };
}

const sectionDoc = ({ noun, since }: Kind): string =>
  `Each ${noun} by name, or \`absent\` to remove it.${since ? ` It needs ${requirementOf(since)}.` : ""}`;

const sectionSchema = (kind: Kind): Schema => ({
  description: sectionDoc(kind),
  type: "object",
  propertyNames: schemaRef("name"),
  additionalProperties: { description: `A ${kind.noun}, or absent.`, ...schemaRef(kind.name) },
});

/** The host's rows by their keys in a file, where its name is the key of its entry. */
export const HOST_KEYS: Table = Object.fromEntries(
  HOST_ROWS.filter(({ name }) => name !== "name").map((row) => [row.path.join("."), row]),
);

/** The host's rows are laid over its hand-written keys, which stay. `ssh` has keys of both sorts. */
function withHostRows(present: Schema | undefined, rows: Record<string, Schema>): Schema {
  const properties = { ...present?.properties };
  for (const [key, row] of Object.entries(rows)) {
    properties[key] = row.properties ? withHostRows(properties[key] ?? row, row.properties) : row;
  }
  return { ...present, properties };
}

export function configSchema(present: Schema): Schema {
  const { properties = {}, definitions = {} } = structuredClone(present);
  properties.allow = { ...properties.allow, items: { enum: HAZARD_NAMES } };
  for (const kind of ENGINE_WIDE) properties[kind.section] = sectionSchema(kind);
  for (const kind of KINDS) {
    // The schema's `network` is a host's attachment.
    const name = kind === network ? "logicalNetwork" : kind.name;
    definitions[name] = entrySchema(kind, definitions[name]);
  }
  definitions.host = withHostRows(definitions.host, fileProperties(HOST_KEYS));
  return { ...present, properties, definitions };
}

/** Applies `schema` to an object whose `key` has one of the values. */
const when = (key: string, values: readonly string[], schema: Schema): Schema => ({
  if: { required: [key], properties: { [key]: { enum: values } } },
  // biome-ignore lint/suspicious/noThenProperty: JSON Schema has this keyword.
  then: { type: "object", ...schema },
});

const fieldsRef = (description: string, name: string): Schema => ({
  properties: { fields: { description, ...schemaRef(name) } },
});

const fieldsName = (kind: Kind): string => (kind === vnicProfile ? "profileFields" : `${kind.name}Fields`);

const editable = ({ fields }: Kind): Table =>
  Object.fromEntries(Object.entries(fields).filter(([, { xml, createOnly }]) => xml !== undefined && !createOnly));

function withEnum(owner: Schema | undefined, key: string, values: readonly string[]): Schema {
  return { ...owner, properties: { ...owner?.properties, [key]: { ...owner?.properties?.[key], enum: values } } };
}

export function planSchema(present: Schema): Schema {
  const { definitions = {} } = structuredClone(present);
  const names = (kinds: readonly Kind[]): string[] => kinds.map(({ name }) => name);
  const planned = KINDS.filter((kind) => kind !== vnicProfile);
  const sharing = [...ENGINE_WIDE, dataCenter];
  definitions.hostFields = mappingOf(storedProperties(HOST_FIELDS));
  const { ssh, ...declared } = fileProperties(HOST_KEYS, "storedSchema");
  definitions.desiredHost = withHostRows(definitions.desiredHost, declared);
  definitions.ssh = withHostRows(definitions.ssh, ssh?.properties ?? {});
  definitions.hazards = { type: "array", items: { enum: HAZARD_NAMES } };
  for (const kind of KINDS) {
    definitions[fieldsName(kind)] = mappingOf(storedProperties(editable(kind)));
    definitions[`${kind.name}Values`] = mappingOf(storedProperties(tableOf(kind)));
  }
  const typedBefore = (kind: Kind): Schema => ({
    properties: {
      before: { description: "As it was.", type: "object", ...fieldsRef("Its fields.", `${kind.name}Values`) },
    },
  });
  definitions.definitionPlan = {
    ...withEnum(definitions.definitionPlan, "kind", names(planned)),
    allOf: planned.map((kind) => when("kind", [kind.name], typedBefore(kind))),
  };
  definitions.sharedOperation = {
    ...withEnum(definitions.sharedOperation, "of", names(sharing)),
    allOf: sharing.map((kind) => when("of", [kind.name], fieldsRef("The fields that are set.", fieldsName(kind)))),
  };
  definitions.definitionOperation = withEnum(definitions.definitionOperation, "kind", Object.keys(OPERATIONS));
  definitions.definitionStep = withEnum(definitions.definitionStep, "stage", [
    ...STAGES_BEFORE_HOSTS,
    ...STAGES_AFTER_HOSTS,
  ]);
  return { ...present, definitions };
}

export const pathOf = (kind: Kind): string =>
  ({
    network: "dataCenters.NAME.networks.NAME",
    storageDomain: "dataCenters.NAME.storageDomains.NAME",
    vnicProfile: "dataCenters.NAME.networks.NAME.vnicProfiles.NAME",
  })[kind.name] ?? `${kind.section}.NAME`;
