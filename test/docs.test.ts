import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import { describe, expect, test } from "vitest";
import { parseAllDocuments } from "yaml";
import { createProgram } from "../src/cli/program.js";
import { startSimulator } from "../src/simulator/index.js";
import { anchorsOf, codeBlocksOf, codeSpansOf, linksOf } from "./examples/markdown.js";
import { PAGES, readPage } from "./examples/pages.js";
import { ROOT } from "./examples/shell.js";
import { runCli } from "./support/cli.js";

describe("YAML blocks", () => {
  const blocks = PAGES.flatMap((page) =>
    codeBlocksOf(readPage(page))
      .filter(({ language }) => language === "yaml")
      .map(({ text, line }) => ({ page, text, place: `${page}:${line}` })),
  );
  // A template is checked by the commands that render it.
  const configurations = blocks.filter(({ text }) => /^version: 1\b/m.test(text) && !/^# \S+\.in$/m.test(text));
  const fleets = blocks.filter(
    (block) => block.page === "docs/reference/simulator.md" && !configurations.includes(block),
  );

  test("are found", () => {
    expect(Math.min(configurations.length, fleets.length)).toBeGreaterThan(0);
  });

  test.each(blocks)("$place parses", ({ text }) => {
    expect(parseAllDocuments(text, { merge: true }).flatMap(({ errors }) => errors)).toEqual([]);
  });

  test.each(configurations)("$place is a valid configuration", async ({ text }) => {
    expect(await runCli(["validate", "-f", "-"], { stdin: text })).toMatchObject({ code: 0, stderr: "" });
  });

  test.each(fleets)("$place starts a simulator", async ({ text }) => {
    const simulator = await startSimulator({ fleet: parseAllDocuments(text)[0]?.toJS() });
    const hosts = simulator.hosts();
    await simulator.close();
    expect(hosts).not.toEqual([]);
  });
});

function brokenLinks(page: string, text: string): string[] {
  return linksOf(text).filter((link) => {
    if (/^[a-z]+:/.test(link)) return false;
    const [path, anchor] = link.split("#");
    const target = path ? join(dirname(page), path) : page;
    return !existsSync(join(ROOT, target)) || (anchor !== undefined && !anchorsOf(readPage(target)).includes(anchor));
  });
}

describe("relative links", () => {
  test.each(PAGES)("of %s resolve", (page) => {
    expect(brokenLinks(page, readPage(page))).toEqual([]);
  });

  test("are checked for both file and anchor", () => {
    const text = "[a](start.md#install) [b](gone.md) [c](start.md#gone) [`d`](#gone) `[e](gone.md)`";
    expect(brokenLinks("docs/start.md", text)).toEqual(["gone.md", "start.md#gone", "#gone"]);
  });
});

/** The words after each `hostform` that stands where a shell expects a command. */
function commandLinesOf(page: string): string[][] {
  const scripts = codeBlocksOf(page).flatMap(({ language, text }) => {
    const lines = text.replaceAll("\\\n", " ").split("\n");
    return ["sh", "bash", "yaml"].includes(language) ? lines : lines.filter((line) => line.startsWith("$ "));
  });
  const command = /(?:^\s*(?:- )?|[$|&;] |\$\(|run: |exec |npx |=\S+ )hostform +([^|&;<>)#]+)/g;
  return [...scripts, ...codeSpansOf(page)].flatMap((line) =>
    [...line.matchAll(command)].map(([, words = ""]) => words.trim().split(/\s+/)),
  );
}

/** A word in capitals is a placeholder. */
function unknownWords([name = "", ...words]: readonly string[]): string[] {
  const isPlaceholder = (word: string): boolean => /^([A-Z]+|\.{3}|…)$/.test(word);
  if (isPlaceholder(name) || ["--help", "--version"].includes(name)) return [];
  const command = createProgram().commands.find((one) => one.name() === name);
  if (!command) return [name];
  const options = command.createHelp().visibleOptions(command);
  const isChoice = (choices: readonly string[] | undefined, value = ""): boolean =>
    !choices || value === "" || isPlaceholder(value) || value.split(",").every((one) => choices.includes(one));
  const [first] = words;
  const unknown = first?.startsWith("-") || isChoice(command.registeredArguments[0]?.argChoices, first) ? [] : [first];
  words.forEach((word, index) => {
    if (!/^--?[a-z]/.test(word)) return;
    const [flag, value = words[index + 1]] = word.split("=");
    const option = options.find(({ long, short }) => flag === long || flag === short);
    if (!option) unknown.push(word);
    else if (!isChoice(option.argChoices, value)) unknown.push(`${flag} ${value}`);
  });
  return unknown.map((word) => `${name} ${word}`);
}

describe("command lines", () => {
  test.each(PAGES)("of %s use only commands, flags and choices that exist", (page) => {
    expect(commandLinesOf(readPage(page)).flatMap(unknownWords)).toEqual([]);
  });

  test("are checked in blocks and in prose", () => {
    const page = [
      "```sh\nA=1 hostform plan -f x \\\n  --force | sort --stable\nhostform destroy && hostform action boot gs1\n```",
      "```console\n$ hostform drift --format xml\nhostform says hello\n```",
      "Run `hostform drift --out FILE` or `hostform plan --out FILE`.",
    ].join("\n");
    expect(commandLinesOf(page).flatMap(unknownWords)).toEqual([
      "plan --force",
      "destroy",
      "action boot",
      "drift --format xml",
      "drift --out",
    ]);
  });
});
