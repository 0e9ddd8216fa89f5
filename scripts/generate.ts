/** Brings the schemas up to date with the tables in src/kinds, and then the tables of keys and flags in the manual. */
import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { isDeepStrictEqual } from "node:util";
import { withFlagTables } from "./flag-tables.js";
import { configSchema, planSchema, type Schema } from "./generated.js";
import { withKeyTables } from "./key-tables.js";
import { snapshotSchema } from "./snapshot-schema.js";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));

function updateSchema(path: string, update: (present: Schema) => Schema): void {
  const present: Schema = JSON.parse(readFileSync(path, "utf8"));
  const updated = update(present);
  if (isDeepStrictEqual(updated, present)) return;
  // The formatter keeps an object on one line if it starts on one, and fits.
  writeFileSync(path, JSON.stringify(updated));
  execFileSync("npx", ["biome", "format", "--write", path], { stdio: "inherit" });
}

function updatePage(path: string, update: (present: string) => string): void {
  writeFileSync(path, update(readFileSync(path, "utf8")));
}

updateSchema("schemas/hostform.schema.json", configSchema);
updateSchema("schemas/plan.schema.json", planSchema);
updateSchema("schemas/snapshot.schema.json", snapshotSchema);

const schema = JSON.parse(readFileSync("schemas/hostform.schema.json", "utf8"));
updatePage("docs/reference/files.md", (page) => withKeyTables(page, schema));
updatePage("docs/reference/commands.md", withFlagTables);
