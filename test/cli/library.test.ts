/** The built library, imported by the package's name as users do. */
import { mkdirSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import * as library from "../../src/index.js";
import { startProcess } from "../support/cli.js";
import { folderWith } from "../support/folder.js";
import { ADD_STORAGE } from "./setting.js";

const manual = readFileSync(new URL("../../docs/library.md", import.meta.url), "utf8");

test("the manual names every export", () => {
  expect(Object.keys(library).filter((name) => !new RegExp(`\`${name}[\`(]`).test(manual))).toEqual([]);
});

test("the manual's example runs", async () => {
  const [, example = ""] = /```js\n(.*?)```/s.exec(manual) ?? [];
  const cwd = folderWith({ "example.mjs": example, "hostform.yaml": ADD_STORAGE });
  mkdirSync(join(cwd, "node_modules"));
  symlinkSync(fileURLToPath(new URL("../..", import.meta.url)), join(cwd, "node_modules", "hostform"));
  expect(await startProcess(process.execPath, ["example.mjs"], { cwd }).finished).toEqual({
    code: 0,
    stdout: expect.stringContaining("Plan: 0 to add, 2 to change"),
    stderr: expect.stringContaining("node2 host-finished"),
  });
});
