import { expect } from "vitest";
import { parseSources, sourceMaker } from "../../src/config/parse-config.js";
import { adoptDrift, planFleet, type ReadOptions } from "../../src/index.js";
import type { Lab } from "../support/lab.js";

/** A file whose name starts with `overlay` lies over the others. */
function configOf(files: Record<string, string>) {
  const sourceOf = sourceMaker();
  return parseSources(Object.entries(files).map(([name, text]) => sourceOf(name, text, Number(/^overlay/.test(name)))));
}

/** Adopts, and sees that nothing was sent and that a plan of the result is empty exactly if nothing is left. */
export async function adopt(lab: Lab, texts: string | Record<string, string>, options?: ReadOptions) {
  const files = typeof texts === "string" ? { "hostform.yaml": texts } : texts;
  const writes = lab.simulator.writes().length;
  const adoption = await lab.withEngine((engine) => adoptDrift(configOf(files), engine, options));
  const edited = { ...files, ...Object.fromEntries(adoption.files.map(({ file, after }) => [file, after])) };
  const plan = await lab.withEngine((engine) => planFleet(configOf(edited), engine, options)).catch(() => undefined);
  expect(plan?.summary.steps === 0, JSON.stringify(adoption.left)).toBe(adoption.left.length === 0);
  expect(lab.simulator.writes()).toHaveLength(writes);
  const diff = adoption.files.map((one) => one.diff).join("");
  const lines = diff.split("\n").filter((line) => /^[+-](?![+-]{2} )/.test(line));
  return { ...adoption, edited, diff, lines, text: Object.values(edited)[0] ?? "" };
}
