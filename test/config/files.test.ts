import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { loadConfig } from "../../src/config/load-config.js";
import { parseConfig } from "../../src/config/parse-config.js";
import { secretReader } from "../../src/config/secrets.js";
import type { Config } from "../../src/model/config.js";
import { folderWith } from "../support/folder.js";

const FLEET = readFileSync(new URL("fleet.yaml", import.meta.url), "utf8");

const load = (files: Record<string, string | Uint8Array>, paths = Object.keys(files)): Promise<Config> =>
  loadConfig(paths, { cwd: folderWith(files), stdin: async () => Buffer.from("hosts: { piped: {} }") });

describe("several files", () => {
  test("a folder, its documents and standard input make one configuration", async () => {
    const files = {
      "d/rack10.yml": "hosts: { b: { profile: p } }\n---\nhosts: { c: {} }\nallow: [remove-host]",
      "d/rack2.yaml": "version: 1\nhosts: { a: {} }\nallow: [maintenance]",
      "d/.hidden.yaml": "{",
      "d/notes.txt": "{",
      "d/deeper/x.yaml": "{",
      "common/p.yaml": "profiles: { p: { rootPassword: { file: root.txt } } }",
    };
    const { files: read, desired } = await load(files, ["d", "common/p.yaml", "-", "./d/rack2.yaml"]);
    expect(read).toEqual(["d/rack2.yaml", "d/rack10.yml", "common/p.yaml", "<stdin>"]);
    expect(desired.allow).toEqual(["remove-host", "maintenance"]);
    expect(desired.hosts).toEqual([
      { name: "a" },
      { name: "b", rootPassword: { file: "common/root.txt" } },
      { name: "c" },
      { name: "piped" },
    ]);
  });

  test.each([
    ["hosts: { h: {} }", "hosts: { h: {} }", "declared-twice", 10],
    ["profiles: { p: {} }", "profiles: { p: {} }", "declared-twice", 13],
    ["engine: { username: x }", "engine: { username: y }", "conflicting-values", 11],
    ["prune: [gluster]", "", "empty-file", 1],
  ])("%j beside %j is refused", async (a, b, code, column) => {
    const diagnostics = [{ code, position: { file: "b", line: 1, column } }];
    await expect(load({ a: `version: 1\n${a}`, b })).rejects.toMatchObject({ diagnostics });
  });

  test("every path that gives nothing is named", async () => {
    await expect(load({ "d/notes.txt": "" }, ["missing.yaml", "d"])).rejects.toMatchObject({
      diagnostics: [
        { code: "file-error", message: expect.stringContaining("missing.yaml") },
        { code: "no-configuration" },
      ],
    });
  });
});

describe("files as editors save them", () => {
  const utf16 = (text: string): Buffer => Buffer.from(text, "utf16le");

  test.each([
    ["a byte-order mark", `\uFEFF${FLEET}`],
    ["CRLF", FLEET.replaceAll("\n", "\r\n")],
    ["CR", FLEET.replaceAll("\n", "\r")],
    ["trailing blanks", FLEET.replaceAll("\n", " \t\n")],
    ["no final newline", FLEET.trimEnd()],
    ["UTF-16LE", utf16(`\uFEFF${FLEET}`)],
    ["UTF-16BE", utf16(`\uFEFF${FLEET}`).swap16()],
    ["UTF-16LE without a mark", utf16(FLEET)],
    ["UTF-16BE without a mark", utf16(FLEET).swap16()],
  ])("%s changes nothing", async (_, content) => {
    expect((await load({ f: content })).desired).toEqual(parseConfig(FLEET).desired);
  });

  test.each([
    ["a legacy code page", Buffer.from("version: 1\n# café", "latin1"), 2, 6],
    ["UTF-16 cut inside a character", utf16("\uFEFFversion: 1").subarray(0, -1), 1, 10],
    ["the zeros that a crash leaves", Buffer.from("version: 1\n\0\0\0"), 2, 1],
  ])("%s is refused at its place", async (_, content, line, column) => {
    const diagnostics = [{ code: "not-text", position: { line, column } }];
    await expect(load({ f: content })).rejects.toMatchObject({ diagnostics });
  });
});

describe("secrets", () => {
  const withCode = (code: string) => expect.objectContaining({ diagnostics: [expect.objectContaining({ code })] });
  const fromFile = (content: string | Uint8Array): string =>
    secretReader({}, folderWith({ s: content }))({ file: "s" });

  test.each([" pä ss ", " pä ss \n", "\uFEFF pä ss \r\n\r\n", Buffer.from("\uFEFF pä ss \r\n", "utf16le")])(
    "a file loses its mark and final newlines, and nothing else (%#)",
    (content) => expect(fromFile(content)).toBe(" pä ss "),
  );

  test("a file must hold one line", () => {
    expect(() => fromFile("\n")).toThrow(withCode("invalid-secret"));
    expect(() => fromFile("one\ntwo\n")).toThrow(withCode("invalid-secret"));
  });

  test("a variable must be set and not empty", () => {
    const read = secretReader({ A: "a", EMPTY: "" });
    expect(read({ env: "A" })).toBe("a");
    expect(() => read({ env: "EMPTY" })).toThrow(withCode("missing-secret"));
    expect(() => read({ env: "toString" })).toThrow(withCode("missing-secret"));
  });
});
