/** The schema of a snapshot comes from its types, and from the tables in src/kinds for the fields that no type names. */
import { fileURLToPath } from "node:url";
import { createGenerator } from "ts-json-schema-generator";
import { cluster } from "../src/kinds/cluster.js";
import { dataCenter } from "../src/kinds/data-center.js";
import { tableOf } from "../src/kinds/edits.js";
import { HOST_FIELDS } from "../src/kinds/host.js";
import { LINKABLE } from "../src/kinds/index.js";
import type { Kind } from "../src/kinds/kind.js";
import { network } from "../src/kinds/network.js";
import { vnicProfile } from "../src/kinds/vnic-profile.js";
import { type Schema, storedProperties } from "./generated.js";

const TABLES = {
  StoredHost: HOST_FIELDS,
  StoredCluster: tableOf(cluster),
  DataCenter: tableOf(dataCenter),
  LogicalNetwork: tableOf(network),
  VnicProfile: tableOf(vnicProfile),
};

/** Only the planner sets these, on what it has read. */
const PLANNED: Readonly<Record<string, readonly string[]>> = {
  StoredCluster: ["unassigned", "granted"],
  ClusterNetwork: ["leaving", "declared", "label"],
  OutOfSync: ["isForeseen"],
};

const listOf = (kind: Kind): Schema => ({
  type: "array",
  items: {
    type: "object",
    additionalProperties: false,
    required: ["id", "name"],
    properties: { id: { type: "string" }, name: { type: "string" }, ...storedProperties(tableOf(kind)) },
  },
});

function propertiesOf(schema: Schema, type: string): Record<string, Schema> {
  const properties = schema.definitions?.[type]?.properties;
  if (!properties) throw new Error(`A snapshot has no type named ${type}.`);
  return properties;
}

export function snapshotSchema(): Schema {
  const path = fileURLToPath(new URL("../src/snapshot/format.ts", import.meta.url));
  const generated = createGenerator({ path, topRef: false, skipTypeCheck: true }).createSchema("Snapshot");
  const schema = generated as Schema;
  for (const [type, table] of Object.entries(TABLES)) {
    const properties = propertiesOf(schema, type);
    for (const [key, row] of Object.entries(storedProperties(table))) properties[key] ??= row;
  }
  for (const [type, keys] of Object.entries(PLANNED)) {
    for (const key of keys) delete propertiesOf(schema, type)[key];
  }
  propertiesOf(schema, "StoredDefinitions").engineWide = {
    description: "The kinds that belong to no data center. One is missing if the login could not read it.",
    type: "object",
    additionalProperties: false,
    properties: Object.fromEntries(LINKABLE.map((kind) => [kind.name, listOf(kind)])),
  };
  // The tables call the type by its name in the schema of plans.
  const text = JSON.stringify({ $schema: schema.$schema, title: "hostform snapshot", ...schema });
  return JSON.parse(text.replaceAll("#/definitions/settings", "#/definitions/Settings"));
}
