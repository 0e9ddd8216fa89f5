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
import { precompiledSchemas } from "../../scripts/precompile-schemas.mjs";
import * as limits from "../../src/config/limits.js";
import { planErrors } from "../../src/config/saved-plan/plan-validator.js";
import { configErrors } from "../../src/config/schema/config-validator.js";
import { FILE_SCHEMA, HOST_SCHEMA, resolved, type Schema, SECRET_SCHEMA } from "../../src/config/schema/schema.js";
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
  /** A table's keys are relative to the path that the line above it names, unless that is a host's. */
  const tables = [...page.matchAll(/(?:^Keys under `((?!hosts)[^`]+)`.*\n\n)?^\| Key .*\n.*\n((?:\|.*\n)+)/gm)];
  const documented = new Map(
    tables.flatMap(([, under, body = ""]) =>
      body
        .trimEnd()
        .split("\n")
        .flatMap((row) =>
          (row.split("|")[1]?.match(/[\w.[\]-]+/g) ?? []).map((key) => [under ? `${under}.${key}` : key, row]),
        ),
    ),
  );

  /** Hosts and secrets have tables of their own. */
  function keysOf(schema: Schema, prefix = ""): [string, Schema][] {
    const below = (part: Schema | boolean | undefined, path: string): [string, Schema][] => {
      const inner = typeof part === "object" ? resolved(part) : undefined;
      return !inner || inner === HOST_SCHEMA || inner === SECRET_SCHEMA ? [] : keysOf(inner, path);
    };
    return [
      ...Object.entries(schema.properties ?? {}).flatMap(([key, part]): [string, Schema][] => [
        [prefix + key, part],
        ...below(part, `${prefix}${key}.`),
      ]),
      ...below(schema.additionalProperties, `${prefix}NAME.`),
      // The row of a definition's list describes its items.
      ...(/^\w+\.NAME\./.test(prefix) ? [] : below(schema.items, prefix.replace(/\.$/, "[]."))),
    ];
  }
  const keys = [FILE_SCHEMA, HOST_SCHEMA, SECRET_SCHEMA].flatMap((schema) => keysOf(schema));

  test("is up to date with the tables; if not, run npm run generate", () => {
    expect(page).toBe(generated.fileReference(page));
  });

  test("has a row for each key of the schema, and for no other", () => {
    expect([...documented.keys()].sort()).toEqual([...keys.map(([key]) => key), "x-NAME"].sort());
  });

  test("gives every word that a key takes", () => {
    for (const [key, schema] of keys) {
      for (const word of schema.enum ?? schema.items?.enum ?? []) {
        if (typeof word === "string") expect(documented.get(key)).toContain(`\`${word}\``);
      }
    }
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
