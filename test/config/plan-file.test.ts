import { lstatSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { parsePlan, readPlan, serializePlan, writePlan } from "../../src/config/saved-plan/plan-file.js";
import { canonicalJson, checksumOf } from "../../src/model/checksum.js";
import { HostformError } from "../../src/model/diagnostic.js";
import { folderWith } from "../support/folder.js";
import { OPERATIONS, SAMPLE_PLAN } from "./sample-plan.js";

const TEXT = serializePlan(SAMPLE_PLAN);

/** An edit with the checksum made right again, so that only the schema can object. */
function resealed(from: string | RegExp, to: string): string {
  const plan = JSON.parse(TEXT.replace(from, to));
  return JSON.stringify({ ...plan, checksum: checksumOf(plan) });
}

describe("a saved plan", () => {
  test("reads back as it was written", () => {
    expect(parsePlan(TEXT, "p")).toEqual(SAMPLE_PLAN);
  });

  test("may hold every operation that a plan can have", () => {
    const source = readFileSync("src/model/operation.ts", "utf8").split("export type Operation =")[0] ?? "";
    const kinds = [...source.matchAll(/readonly kind: ([^;}]+)/g)].flatMap(([, union = ""]) => union.match(/[\w-]+/g));
    expect(OPERATIONS.map(({ kind }) => kind).sort()).toEqual(kinds.sort());
  });

  test.each([
    ["sorted keys and no spacing", Buffer.from(canonicalJson(SAMPLE_PLAN))],
    ["a byte-order mark and CRLF", Buffer.from(`\uFEFF${TEXT.replaceAll("\n", "\r\n")}`)],
    ["UTF-16, as PowerShell redirects it", Buffer.from(`\uFEFF${TEXT}`, "utf16le")],
  ])("survives %s", async (_, bytes) => {
    expect(await readPlan(join(folderWith({ p: bytes }), "p"))).toEqual(SAMPLE_PLAN);
  });

  test("has a checksum that later releases must reproduce", () => {
    // printf '{"a":[1,null],"b":"é"}' | sha256sum
    expect(checksumOf(JSON.parse('{"b":"é","checksum":"x","a":[1,null]}'))).toBe(
      "e03c3c1ebb5fccd76e3bd35b9a86169f35e6f1b069645d48ac278175f54c4208",
    );
  });
});

describe("is refused", () => {
  test.each([
    ["an edited value", TEXT.replace("192.0.2.11", "192.0.2.99"), "damaged: its content does not match its checksum"],
    ["a cut-off file", TEXT.slice(0, 900), "damaged: it is not valid JSON, and may be cut off"],
    ["an empty file", "\n", "damaged: the file is empty"],
    ["a lost checksum", TEXT.replace(/,\s*"checksum": "\w+"/, ""), "must have required property 'checksum'"],
    ["a newer format", '{"formatVersion": 2}', "p is in format 2, and this hostform reads plans in format 1. Upgrade"],
    ["a configuration", "version: 1\nhosts: {}\n", "p is not a saved plan."],
    ["other JSON", "[1]", "p is not a saved plan."],
    ["a drift report", '{"formatVersion": 1, "hosts": [], "notes": []}', "p is not a saved plan."],
    ["an unknown operation", resealed('"kind": "wait"', '"kind": "fence"'), '"/hosts/0/steps/10/operation/kind" must'],
    ["an unknown field", resealed('"stopGluster"', '"force": true, "stopGluster"'), 'has the field "force"'],
    ["a missing field", resealed(/,\s*"stopGluster": true/, ""), "must have required property 'stopGluster'"],
    ["a static address without its prefix", resealed('"prefix": 24,', ""), "must have required property 'prefix'"],
    ["deep nesting", TEXT.replace('"up"', "[".repeat(1e5) + "]".repeat(1e5)), "is damaged"],
  ])("for %s", (_, text, message) => {
    expect(() => parsePlan(text, "p")).toThrow(message);
  });

  test.each([
    ["an unknown field", resealed('"stopGluster"', '"force": true, "stopGluster"'), "newer-plan"],
    ["an unknown operation", resealed('"kind": "wait"', '"kind": "fence"'), "newer-plan"],
    ["an unknown hazard", resealed('"allow": [', '"knownHazards": ["from-a-later-release"], "allow": ['), "newer-plan"],
    [
      "an unknown field and a wrong checksum",
      TEXT.replace('"stopGluster"', '"force": true, "stopGluster"'),
      "damaged-plan",
    ],
    ["a missing field", resealed('"prefix": 24,', ""), "damaged-plan"],
  ])("as newer only if it is whole, for %s", (_, text, code) => {
    expect(() => parsePlan(text, "p")).toThrow(
      expect.objectContaining({ diagnostics: [expect.objectContaining({ code })] }),
    );
  });

  test("with the release to upgrade to", () => {
    const text = resealed('"formatVersion": 1,', '"formatVersion": 1, "writtenBy": "12.1.0", "drain": true,');
    expect(() => parsePlan(text, "p")).toThrow(/needs hostform 12\.1\.0.*Upgrade hostform/);
  });

  test("without quoting a file that may be a secret", () => {
    expect(() => parsePlan("hunter2", "p")).toThrow(/^(?!.*hunter2)p is not a saved plan/);
  });

  test("after any one character of its content changes", () => {
    const text = JSON.stringify(SAMPLE_PLAN);
    const property = fc.property(fc.nat(text.length - 1), fc.constantFrom(...'x7"}'), (at, character) => {
      fc.pre(text[at] !== character);
      expect(() => parsePlan(text.slice(0, at) + character + text.slice(at + 1), "p")).toThrow(HostformError);
    });
    fc.assert(property, { seed: 1, numRuns: 300 });
  });
});

describe("writing", () => {
  test("replaces the file behind a link and leaves nothing else", async () => {
    const folder = folderWith({ real: "old" });
    symlinkSync("real", join(folder, "link"));
    await writePlan(join(folder, "link"), SAMPLE_PLAN);
    expect(readFileSync(join(folder, "real"), "utf8")).toBe(TEXT);
    expect(lstatSync(join(folder, "link")).isSymbolicLink()).toBe(true);
    expect(readdirSync(folder).sort()).toEqual(["link", "real"]);
  });

  test.each([
    ["missing/p", "there is no such file or folder"],
    ["file/p", "a part of the path is not a folder"],
    ["folder", "it is a folder"],
  ])("to %s names the cause", async (name, cause) => {
    const path = join(folderWith({ file: "", "folder/kept": "" }), name);
    await expect(writePlan(path, SAMPLE_PLAN)).rejects.toThrow(`Cannot write ${path}: ${cause}.`);
  });
});
