import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { loadConfig } from "../../src/config/load-config.js";
import { folderWith } from "../support/folder.js";

const RACK = "hosts: { b: {} }\n";
const MAIN = "version: 1\nhosts: { a: {} }\n";
const PRUNING = `${MAIN}prune: [Default]\n`;

describe.each([
  ["d/rack2/hosts.yaml", RACK],
  ["d/site/row/rack2.YML", "{"],
  ["d/rack2.yaml/hosts.yaml", RACK],
  ["d/.rack2.yaml", RACK],
  ["d/.old/rack2.yaml", RACK],
  ["d/rack2.yaml.txt", Buffer.from(`\uFEFF${RACK}`, "utf16le")],
  ["d/rack2.yml.j2", RACK],
  ["d/rack2.yaml ", RACK],
  ["d/rack2.ymal", RACK],
  ["d/rack2", RACK],
  ["d/rack2.json", '{"hosts":{"b":{}}}'],
])("%j", (name, content) => {
  test("is named in a warning", async () => {
    const { warnings, files } = await loadConfig(["d"], { cwd: folderWith({ "d/a.yaml": MAIN, [name]: content }) });
    expect(files).toEqual(["d/a.yaml"]);
    expect(warnings).toMatchObject([{ code: "unread-file", message: expect.stringContaining(name) }]);
  });

  test("stops a configuration that prunes, until it is named too", async () => {
    const cwd = folderWith({ "d/a.yaml": PRUNING, [name]: content });
    await expect(loadConfig(["d"], { cwd })).rejects.toMatchObject({
      diagnostics: [
        {
          code: "prune-with-unread-files",
          message: expect.stringContaining(name),
          position: { file: "d/a.yaml", line: 3 },
        },
      ],
    });
    if (content !== "{") expect((await loadConfig(["d", name], { cwd })).warnings).toBeUndefined();
  });
});

test("what other tools keep in the folder is no cause for a warning", async () => {
  const cwd = folderWith({
    "a.yaml": PRUNING,
    "a.yaml~": PRUNING,
    "a.yaml.orig": PRUNING,
    ".a.yaml.swp": PRUNING,
    ".gitlab-ci.yml": "plan: { script: [] }",
    ".github/workflows/plan.yml": "name: plan",
    "node_modules/x/x.yml": RACK,
    "README.md": RACK,
    "plan.json": '{ "formatVersion": 1, "hosts": [] }',
    "secrets/root": "hunter2",
  });
  expect((await loadConfig(["."], { cwd })).warnings).toBeUndefined();
});

test("linked folders are searched once, and a link to a file that was read is not missed", async () => {
  const cwd = folderWith({ "d/a.yaml": MAIN, "elsewhere/b.yaml": RACK });
  symlinkSync("../elsewhere", join(cwd, "d/linked"));
  symlinkSync("../d", join(cwd, "elsewhere/back"));
  symlinkSync("../d/a.yaml", join(cwd, "elsewhere/a.yaml"));
  const { warnings } = await loadConfig(["d"], { cwd });
  expect(warnings?.map(({ message }) => message)).toEqual([expect.stringMatching(/^d\/linked\/b.yaml was not read/)]);
});

test("the default file's twin is named", async () => {
  const cwd = folderWith({ "hostform.yaml": PRUNING, "hostform.yml": RACK });
  await expect(loadConfig(["hostform.yaml"], { cwd })).rejects.toThrow("hostform.yml was not read");
});

test("a file that was passed over is named beside the mistakes that it may cause", async () => {
  const cwd = folderWith({ "d/a.yaml": "version: 1\nhosts: { a: { profile: p } }", "d/common/p.yaml": "profiles:" });
  await expect(loadConfig(["d"], { cwd })).rejects.toMatchObject({
    diagnostics: [{ code: "unknown-profile", hint: expect.stringContaining("d/common/p.yaml was not read") }],
  });
});

test("a folder with only subfolders names their files", async () => {
  await expect(loadConfig(["d"], { cwd: folderWith({ "d/r/a.yaml": MAIN }) })).rejects.toThrow("d/r/a.yaml");
});
