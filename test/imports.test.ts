/** Which part of src/ may import which, and that no file imports itself by way of others. */
import { readdirSync, readFileSync } from "node:fs";
import { posix } from "node:path";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { groupBy } from "../src/model/group-by.js";

interface Import {
  /** Relative to src/. */
  readonly from: string;
  /** A path relative to src/, or the name of a package. */
  readonly to: string;
  readonly ours: boolean;
}

const SOURCE = fileURLToPath(new URL("../src/", import.meta.url));

function importsIn(from: string, code: string): Import[] {
  return [...code.matchAll(/(?:^(?:import|export|\})[^"\n]*\bfrom |^import |\bimport\()"([^"]+)"/gm)].map(
    ([, to = ""]) =>
      to.startsWith(".") ? { from, to: posix.join(posix.dirname(from), to), ours: true } : { from, to, ours: false },
  );
}

const partOf = (path: string): string => path.split("/")[0] ?? "";

/** Data flows one way: config and engine, then plan, then apply or report. */
const MAY_IMPORT: Readonly<Record<string, readonly string[]>> = {
  model: [],
  kinds: ["model"],
  config: ["model", "kinds"],
  engine: ["model", "kinds"],
  plan: ["model", "kinds"],
  report: ["model", "kinds"],
  import: ["model", "kinds", "config", "report"],
  operations: ["model", "kinds", "config", "engine", "plan", "report", "import"],
  apply: ["model", "kinds", "config", "engine", "plan", "operations"],
  revert: ["model", "kinds", "config", "plan", "report", "import"],
  adopt: ["model", "kinds", "config", "engine", "plan", "report", "import", "operations"],
  snapshot: ["model", "kinds", "config", "engine", "operations", "report", "import"],
  cli: ["model", "kinds", "config", "engine", "operations", "apply", "report", "revert", "adopt", "snapshot"],
  "index.ts": ["model", "kinds", "config", "engine", "operations", "apply", "report", "revert", "adopt", "snapshot"],
  simulator: [],
};

const HTTP = /^(?:undici|fast-xml-\w+|node:(?:https?|http2|tls))(?:\/|$)/;

function breachOf({ from, to, ours }: Import): string | undefined {
  const part = partOf(from);
  if (ours) {
    const allowed = [part, "..", ...(MAY_IMPORT[part] ?? [])];
    if (from === "cli/commands/simulator.ts") allowed.push("simulator");
    if (part !== "plan" && partOf(to) === "plan" && allowed.includes("plan") && to !== "plan/index.js")
      return "bypasses plan/index.ts";
    return allowed.includes(partOf(to)) ? undefined : "crosses the layers";
  }
  if (["model", "kinds", "plan"].includes(part) && !["node:crypto", "node:zlib"].includes(to)) return "is not pure";
  if (HTTP.test(to) && !["engine", "simulator"].includes(part)) return "speaks HTTP or XML";
  if (/^(?:ink|react)$/.test(to) && !from.startsWith("cli/views/")) return "draws outside the views";
  return undefined;
}

/** One circle for each import that closes one. Imports of types count, which Biome's `noImportCycles` lets pass. */
function circlesIn(imports: readonly Import[]): string[] {
  const moduleOf = (path: string): string => path.replace(/\.(?:js|tsx?)$/, "");
  const bySource = groupBy(
    imports.filter(({ ours }) => ours),
    ({ from }) => moduleOf(from),
  );
  const circles: string[] = [];
  const visited = new Set<string>();
  function visit(module: string, trail: readonly string[]): void {
    if (trail.includes(module)) circles.push([...trail.slice(trail.indexOf(module)), module].join(" -> "));
    if (visited.has(module)) return;
    visited.add(module);
    for (const { to } of bySource.get(module) ?? []) visit(moduleOf(to), [...trail, module]);
  }
  for (const module of bySource.keys()) visit(module, []);
  return circles;
}

const files = readdirSync(SOURCE, { recursive: true, encoding: "utf8" })
  .filter((file) => /\.tsx?$/.test(file))
  .map((file) => ({ file: file.replaceAll("\\", "/"), code: readFileSync(SOURCE + file, "utf8") }));

const imports = files.flatMap(({ file, code }) => importsIn(file, code));

test("every import in src keeps to the rules", () => {
  expect(imports.length).toBeGreaterThan(files.length);
  expect(imports.filter(breachOf).map((found) => `${found.from} -> ${found.to} ${breachOf(found)}`)).toEqual([]);
});

test("no imports in src form a circle", () => {
  expect(circlesIn(imports)).toEqual([]);
});

test("a circle is found even if it imports only types", () => {
  const circle = [
    ...importsIn("model/a.ts", 'import type { B } from "./b.js";'),
    ...importsIn("model/b.ts", 'export type { A } from "./a.js";'),
  ];
  expect(circlesIn(circle)).toEqual(["model/a -> model/b -> model/a"]);
});

test("the planner has no clock, randomness, environment or output", () => {
  const impure =
    /\b(?:Date\.now|new Date(?!\(\w)|Math\.random|random(?:UUID|Bytes)|setTimeout|fetch\(|(?:process|console)\.\w)/;
  const pure = files.filter(({ file }) => ["model", "kinds", "plan"].includes(partOf(file)));
  expect(pure.filter(({ code }) => impure.test(code)).map(({ file }) => file)).toEqual([]);
});

test.each([
  ["model/a.ts", 'import type { A } from "../config/a.js";', "crosses the layers"],
  ["plan/deep/a.ts", 'import {\n  a,\n} from "../../engine/a.js";', "crosses the layers"],
  ["simulator/a.ts", 'export { a } from "../model/a.js";', "crosses the layers"],
  ["cli/commands/plan.ts", 'await import("../../simulator/index.js");', "crosses the layers"],
  ["apply/a.ts", 'import { a } from "../plan/host/a.js";', "bypasses plan/index.ts"],
  ["plan/a.ts", 'import { readFile } from "node:fs/promises";', "is not pure"],
  ["apply/a.ts", 'import { request } from "undici";', "speaks HTTP or XML"],
  ["report/a.ts", 'import "ink";', "draws outside the views"],
])("%s may not have %j", (file, code, breach) => {
  expect(importsIn(file, code).map(breachOf)).toEqual([breach]);
});
