import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { folderWith } from "../support/folder.js";
import { type CodeBlock, codeBlocksOf, linksOf } from "./markdown.js";
import { environmentWith, HOSTFORM_SCRIPT, ROOT, startScript } from "./shell.js";

const GUIDE = readFileSync(join(ROOT, "docs/guide.md"), "utf8");
const NEXT_BLOCK = "--- next block ---";

/** A YAML block names its file in its first line. */
function scriptOf({ language, text }: CodeBlock): string {
  if (language === "yaml") return `cat > ${/^# (\S+)/.exec(text)?.[1]} <<'YAML'\n${text}YAML\n`;
  return language === "sh" ? text : "";
}

/** The guide shows some of the lines, in order, and may cut one short with `...`. */
function patternOf(excerpt: string): RegExp {
  const lines = excerpt.split("\n").filter(Boolean);
  const patterns = lines.map((line) => line.replace(/[^\w\s]/g, "\\$&").replace(/(\\\.){3}$/, ".*"));
  return new RegExp(`^${patterns.join("$[^]*?^")}$`, "m");
}

test("the guide's commands run in order, and print what it shows", async () => {
  // The package check tries the installation.
  const [install, serve, ...blocks] = codeBlocksOf(GUIDE);
  expect(install?.text).toContain("npm install");
  const options = { cwd: folderWith(), env: environmentWith({ hostform: HOSTFORM_SCRIPT }) };
  const simulator = startScript(`exec ${serve?.text.replace("8080", "0")}`, options);
  const { port } = new URL(await simulator.waitFor("stdout", /\n/));
  const script = blocks.map(scriptOf).join(`echo "${NEXT_BLOCK}"\n`).replaceAll(":8080", `:${port}`);

  const { code, stdout } = await startScript(`exec 2>&1\n${script}`, options).finished;

  expect(code, stdout).toBe(0);
  const outputs = stdout.split(`${NEXT_BLOCK}\n`);
  expect(outputs).toHaveLength(blocks.length);
  blocks.forEach(({ language, text, line }, index) => {
    if (language === "text") expect(outputs[index - 1], `docs/guide.md:${line}`).toMatch(patternOf(text));
  });
});

test("the guide lists every example", () => {
  const examples = readdirSync(join(ROOT, "examples")).filter((name) => /\.ya?ml$/.test(name));
  expect(linksOf(GUIDE)).toEqual(expect.arrayContaining(examples.map((name) => `../examples/${name}`)));
});
