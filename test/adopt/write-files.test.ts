import { chmodSync, lstatSync, readdirSync, readFileSync, statSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { writeAdoption } from "../../src/index.js";
import { folderWith } from "../support/folder.js";

const BEFORE = "a: größe\r\n";
const AFTER = "a: café\r\n";

const adoptionOf = (...names: string[]) => ({
  files: names.map((file) => ({ file, before: BEFORE, after: AFTER, diff: "" })),
  left: [],
  notes: [],
});

test.each<[string, (text: string) => Buffer]>([
  ["UTF-8 with a mark", (text) => Buffer.from(`\uFEFF${text}`)],
  ["UTF-16 with a mark", (text) => Buffer.from(`\uFEFF${text}`, "utf16le")],
  ["big-endian UTF-16", (text) => Buffer.from(text, "utf16le").swap16()],
])("a file in %s stays so", async (_, encode) => {
  const cwd = folderWith();
  writeFileSync(join(cwd, "a.yaml"), encode(BEFORE));
  await writeAdoption(adoptionOf("a.yaml"), { cwd });
  expect(readFileSync(join(cwd, "a.yaml"))).toEqual(encode(AFTER));
});

test("a link stays a link, and its file keeps its mode", async () => {
  const cwd = folderWith({ "real.yaml": BEFORE });
  chmodSync(join(cwd, "real.yaml"), 0o664);
  symlinkSync("real.yaml", join(cwd, "a.yaml"));
  await writeAdoption(adoptionOf("a.yaml"), { cwd });
  expect(lstatSync(join(cwd, "a.yaml")).isSymbolicLink()).toBe(true);
  expect(statSync(join(cwd, "real.yaml")).mode & 0o777).toBe(0o664);
  expect(readFileSync(join(cwd, "real.yaml"), "utf8")).toBe(AFTER);
});

// The name of the last one leaves no room for that of its temporary file.
const LONG = `${"x".repeat(245)}.yaml`;

test.each([
  ["changed.yaml", "file-changed"],
  ["<stdin>", "file-error"],
  [LONG, "file-error"],
])("no file is written if one cannot be: %#", async (name, code) => {
  const files = { "a.yaml": BEFORE, "changed.yaml": "a: 1\n", [LONG]: BEFORE };
  const cwd = folderWith(files);
  await expect(writeAdoption(adoptionOf("a.yaml", name), { cwd })).rejects.toMatchObject({ diagnostics: [{ code }] });
  expect(Object.fromEntries(readdirSync(cwd).map((one) => [one, readFileSync(join(cwd, one), "utf8")]))).toEqual(files);
});
