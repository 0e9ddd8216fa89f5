/** Brings the schemas and the file reference up to date with the tables in src/kinds. */
import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { isDeepStrictEqual } from "node:util";
import { configSchema, fileReference, planSchema, type Schema } from "./generated.js";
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

updateSchema("schemas/hostform.schema.json", configSchema);
updateSchema("schemas/plan.schema.json", planSchema);
updateSchema("schemas/snapshot.schema.json", snapshotSchema);
writeFileSync("docs/reference/files.md", fileReference(readFileSync("docs/reference/files.md", "utf8")));
