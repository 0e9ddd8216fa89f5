/** The example pipelines, held against the schemas of GitHub Actions and GitLab CI that check-jsonschema ships. */
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { folderWith } from "../support/folder.js";
import { besideThis, runInVenv } from "./venv.js";

const INFRA = besideThis("../../examples/infra");
const WORKFLOWS = readdirSync(join(INFRA, ".github/workflows")).map((name) => `.github/workflows/${name}`);

async function validate(schema: string, text: string): Promise<string> {
  const cwd = folderWith({ "pipeline.yml": text });
  const { stdout } = await runInVenv("check-jsonschema", ["--builtin-schema", schema, "pipeline.yml"], { cwd });
  return stdout;
}

test.each([
  ...WORKFLOWS.map((file) => ({ file, schema: "vendor.github-workflows", key: "runs-on:" })),
  { file: ".gitlab-ci.yml", schema: "vendor.gitlab-ci", key: "resource_group:" },
])("$file is valid, and a misspelt key in it is not", async ({ file, schema, key }) => {
  const text = readFileSync(join(INFRA, file), "utf8");
  expect(await validate(schema, text)).toContain("ok -- validation done");
  await expect(validate(schema, text.replace(key, `x${key}`))).rejects.toThrow("Schema validation errors");
});
