import { readFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { type Document, isCollection, isNode, isPair, parse } from "yaml";
import { Composition, Halt } from "../../src/config/text/compose-yaml.js";
import { spelledOutFileOf } from "../bench/fleet.js";
import { type CliResult, runCli } from "../support/cli.js";
import { folderWith } from "../support/folder.js";

const FLEET = readFileSync(new URL("fleet.yaml", import.meta.url), "utf8");

const lines = (count: number, line: (index: number) => string): string =>
  Array.from({ length: count }, (_, index) => `${line(index)}\n`).join("");
const withHosts = (count: number, host: string): string =>
  `version: 1\nhosts:\n${lines(count, (index) => `  h${index}: ${host}`)}`;

const rangeWith = (networks: number): string =>
  `version: 1\nhosts:\n  h[1:10000]:\n    networks:\n${lines(networks, (n) => `      n${n}: { ipv6: "2001:db8:${n}::+n/64" }`)}`;

/** What Node gives itself on a machine with 1 GB. */
const SMALL_HEAP = { NODE_OPTIONS: "--max-old-space-size=512" };

const validate = (...texts: string[]): Promise<CliResult> =>
  runCli(["validate", "-f", "."], {
    cwd: folderWith(Object.fromEntries(texts.map((text, index) => [`${index}.yaml`, text]))),
    env: SMALL_HEAP,
  });

describe("in 512 MB of heap", { timeout: 300_000 }, () => {
  test("14,000 hosts that are written in full are valid", async () => {
    expect(await validate(spelledOutFileOf(14_000))).toMatchObject({ stdout: "Valid: 14000 hosts in 1 file.\n" });
  });

  test("a range with as many addresses as the limits allow is valid", async () => {
    expect(await validate(rangeWith(10))).toMatchObject({ stdout: "Valid: 10000 hosts in 1 file.\n" });
  });

  test("a mistake in every value ends the search", async () => {
    const { code, stderr } = await validate(withHosts(1000, `{ tags: [${"[],".repeat(300)}] }`));
    expect({ code, end: stderr.slice(-200) }).toEqual({ code: 1, end: expect.stringContaining("too many mistakes") });
  });

  test.each([
    [3_000_000, "more than 3 million values"],
    [1_400_000, "is damaged"],
  ])("a saved plan with %i empty hosts is refused", async (count, reason) => {
    const cwd = folderWith({ "p.json": `{"formatVersion":1,"checksum":"","hosts":[${"{},".repeat(count)}{}]}` });
    const result = await runCli(["show", "p.json"], { cwd, env: SMALL_HEAP });
    expect(result).toMatchObject({ code: 1, stderr: expect.stringContaining(reason) });
  });

  const chain = lines(40, (index) => `x-${index + 1}: &a${index + 1} [*a${index}, *a${index}]`);
  const tags = `profiles: { p: { tags: [${"t,".repeat(3000)}] } }`;
  const long = `x-a: &a ${"x".repeat(2 ** 20)}\n`;

  test.each([
    ["size", () => [`#${"x".repeat(2 ** 24)}`], "0.yaml is larger than the limit of 16 MiB."],
    ["the size of all files", () => Array(3).fill(`#${"x".repeat(2 ** 23)}`), "passes the limit of 16 MiB."],
    ["lines", () => [`x-a: |\n${"\n".repeat(2 ** 23)} a`], "passes the limit of 1 million lines."],
    ["nesting", () => [`x-a: ${"[".repeat(100_000)}`], "nested more than 64 levels deep"],
    ["an entry", () => [`version: 1\nx-a: [${"1,".repeat(4_900_000)}]`], "more than 100,000 YAML tokens"],
    ["a text", () => [`x-a: "${"x".repeat(2 ** 23)}"`], "more than 100,000 YAML tokens"],
    ["written values", () => [lines(490, (n) => `x-${n}: [${"1,".repeat(10_000)}]`)], "1 million keys and values"],
    ["hosts", () => [withHosts(50_001, "{}")], "more than 50,000 hosts"],
    ["aliases", () => [`version: 1\nx-0: &a0 { k: v }\n${chain}`], "Aliases expand to more than 1 million values"],
    ["aliases of long text", () => [long + withHosts(1, `{ kernelParameters: [${"*a,".repeat(2000)}] }`)], "Aliases"],
    ["computed addresses", () => [rangeWith(49)], "Ranges and profiles expand to more than 1 million values"],
    ["profiles", () => [withHosts(2000, "{ profile: p }") + tags], "Profiles expand to more than 1 million values"],
  ])("the limit on %s gives one error", async (_, texts, expected) => {
    const { code, stderr } = await validate(...texts());
    expect({ code, stderr }).toEqual({ code: 1, stderr: expect.stringContaining(expected) });
    expect(stderr.match(/error/gi)).toHaveLength(1);
  });
});

describe("composing in batches", () => {
  function shapeOf(node: unknown): unknown {
    if (isPair(node) && isCollection(node.key))
      throw new Halt(0, ["invalid-yaml", "A later stage refuses such a key."]);
    if (isPair(node)) return [shapeOf(node.key), shapeOf(node.value)];
    if (!isNode(node)) return node;
    const content = isCollection(node) ? node.items.map(shapeOf) : node.source;
    return [node.constructor.name, content && node.range?.[0], node.tag, "anchor" in node && node.anchor, content];
  }

  function read(text: string, batchTokens: number): unknown {
    const composition = new Composition(text, { written: 0, mergedKeys: 0 }, batchTokens);
    try {
      const documents: Document[] = [...composition.documents()];
      return composition.mistakes.length > 0 ? "refused" : documents.map(({ contents }) => shapeOf(contents));
    } catch (error) {
      if (error instanceof Halt) return "refused";
      throw error;
    }
  }

  test.each([
    ["block", `%TAG !e! e:\n---\n${FLEET}x-a:\n  # a\n  - &a a\n  - !e!b b\n\n  # c\n  - [c]\n  - *a\n---\n${FLEET}`],
    ["flow", JSON.stringify(parse(FLEET), null, 1)],
    ["compact flow", "{a: {b: 1,c: 2, d, e: &x 3,\n # f\n ? f: *x, g: [], h: 1,}, i: 1, j: 2, k: 3}"],
  ])("reads any edit of a %s file as composing at once does", (_, text) => {
    const inserted = fc.string({ unit: fc.constantFrom(..."{}[]:,&*!|>'\"#%-? \n\ta1"), maxLength: 3 });
    const property = fc.property(fc.nat(text.length), fc.nat(8), inserted, (at, cut, insert) => {
      const edited = text.slice(0, at) + insert + text.slice(at + cut);
      expect(read(edited, 1)).toEqual(read(edited, 1e6));
    });
    fc.assert(property, { seed: 1, numRuns: 300 });
  });
});
