import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import * as library from "../../src/index.js";

const manual = readFileSync(new URL("../../docs/reference/library.md", import.meta.url), "utf8");

test("the manual names every export", () => {
  expect(Object.keys(library).filter((name) => !new RegExp(`\`${name}[\`(]`).test(manual))).toEqual([]);
});
