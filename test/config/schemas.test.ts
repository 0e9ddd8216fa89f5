import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { Ajv } from "ajv";
import { build } from "esbuild";
import { describe, expect, test } from "vitest";
import { parse } from "yaml";
import configSchema from "../../schemas/hostform.schema.json" with { type: "json" };
import planSchema from "../../schemas/plan.schema.json" with { type: "json" };
import * as generated from "../../scripts/generated.js";
import { withKeyTables } from "../../scripts/key-tables.js";
import { precompiledSchemas } from "../../scripts/precompile-schemas.mjs";
import * as limits from "../../src/config/limits.js";
import { planErrors } from "../../src/config/saved-plan/plan-validator.js";
import { configErrors } from "../../src/config/schema/config-validator.js";
import { BOND_MODES } from "../../src/model/bond.js";
import { folderWith } from "../support/folder.js";
import { SAMPLE_PLAN } from "./sample-plan.js";
import { errorsOf } from "./support.js";

/** The keys that have no description. A condition declares no keys. */
function undescribed(part: unknown): string[] {
  if (typeof part !== "object" || part === null) return [];
  const {
    properties = {},
    if: _,
    ...rest
  } = part as { properties?: Record<string, { description?: string }>; if?: unknown };
  const own = Object.keys(properties).filter((key) => !properties[key]?.description);
  return [...own, ...[...Object.values(properties), ...Object.values(rest)].flatMap(undescribed)];
}

describe.each([
  ["configuration", configSchema],
  ["plan", planSchema],
])("the %s schema", (_, schema) => {
  test("is valid JSON Schema and describes every key", () => {
    expect(new Ajv().validateSchema(schema)).toBe(true);
    expect(undescribed(schema)).toEqual([]);
  });
});

test("the schemas are up to date with the tables; if not, run npm run generate", () => {
  expect(configSchema).toEqual(generated.configSchema(configSchema));
  expect(planSchema).toEqual(generated.planSchema(planSchema));
});

test("the schema lists the model's bond modes", () => {
  expect(configSchema.definitions.bond.properties.mode.enum).toEqual([...BOND_MODES, ...BOND_MODES.keys()]);
});

test("an editor that applies the schema to plain YAML accepts a valid file", () => {
  expect(configErrors(parse(readFileSync(new URL("fleet.yaml", import.meta.url), "utf8")))).toEqual([]);
});

test("the precompiled validators judge as the compiled ones do, without the compiler", async () => {
  const outfile = join(folderWith(), "validators.cjs");
  const contents = 'export * from "./schema/config-validator.js"; export * from "./saved-plan/plan-validator.js";';
  const stdin = { contents, resolveDir: "src/config" };
  await build({ stdin, outfile, bundle: true, platform: "node", plugins: [precompiledSchemas] });
  const bundled = createRequire(import.meta.url)(outfile);
  const wrong = { version: 1, hosts: { "a b": { port: 0, bonds: { bond0: "gone" } } } };
  expect(configErrors(wrong)).not.toEqual([]);
  expect(bundled.configErrors(wrong)).toEqual(configErrors(wrong));
  expect(bundled.planErrors(wrong)).toEqual(planErrors(wrong));
  expect(bundled.planErrors(SAMPLE_PLAN)).toEqual([]);
  expect(readFileSync(outfile, "utf8")).not.toContain("ajv/dist/compile");
});

describe("the file reference", () => {
  const page = readFileSync("docs/reference/files.md", "utf8");

  test("is up to date with the schema; if not, run npm run generate", () => {
    expect(page).toBe(withKeyTables(page, configSchema));
  });

  test("gets a row for a new key, also in a section that has no table", () => {
    const size = { description: "How large it is.", type: "integer", minimum: 1, maximum: 9 };
    const racks = { description: "The racks.", type: "object", additionalProperties: { properties: { size } } };
    const schema = { ...configSchema, properties: { ...configSchema.properties, racks } };
    expect(withKeyTables(page, schema)).toContain("| `racks.NAME.size` | 1 to 9 | How large it is. |");
  });

  test("states the limits that are enforced", () => {
    const sizes = [limits.MAX_CONFIG_BYTES, limits.MAX_SECRET_BYTES, limits.MAX_PLAN_BYTES];
    const figures = [
      ...sizes.map((bytes) => `${bytes / limits.MEBIBYTE} MiB`),
      `${limits.MAX_NESTING} levels`,
      `${limits.MAX_VALUES / 1e6} million`,
    ];
    for (const figure of figures) expect(page).toContain(`| ${figure} |`);
  });

  test("shows only valid files", () => {
    const blocks = [...page.matchAll(/^```yaml\n(.*?)^```/gms)].map(([, text = ""]) => text);
    expect(blocks.length).toBeGreaterThan(0);
    // An overlay is valid only over its files, which is how the page's own commands read it.
    expect(blocks.filter((text) => !text.startsWith("# staging.yaml")).flatMap(errorsOf)).toEqual([]);
  });
});
