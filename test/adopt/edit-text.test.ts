/** Edits of a YAML text by path: what they touch, and what they leave. */
import fc from "fast-check";
import { expect, test } from "vitest";
import { parse, stringify } from "yaml";
import { documentsOf, editedTexts } from "../../src/adopt/documents.js";
import { asValue } from "../../src/import/table-fields.js";

function edit(text: string, changes: Record<string, unknown>, place = 0): string {
  const documents = documentsOf([{ name: "a.yaml", text, layer: 0 }]);
  const edits = Object.entries(changes).map(([path, value]) => ({
    document: documents[place] as never,
    path: path.split("."),
    value: value === undefined ? undefined : asValue(value as never),
  }));
  return editedTexts(documents, edits).get("a.yaml") ?? text;
}

test.each<[string, string, Record<string, unknown>, string]>([
  ["a value keeps its comment", "a:   1   # one\n", { a: 2 }, "a:   2   # one\n"],
  ["a value keeps its quotes", `a: 'x'\nb: "x"\n`, { a: "it's", b: "y" }, `a: 'it''s'\nb: "y"\n`],
  ["text that needs quotes gets them", "a: { b: x }\n", { "a.b": "x, #y" }, 'a: { b: "x, #y" }\n'],
  ["a block of text gives way", "a: |\n  x\n  y\nb: 1\n", { a: "z" }, "a: z\nb: 1\n"],
  [
    "new keys follow the indentation",
    "a:\n    b: 1 # one\n\n# end\n",
    { "a.networks.m.dns": ["x"] },
    "a:\n    b: 1 # one\n    networks:\n        m: { dns: [x] }\n\n# end\n",
  ],
  ["a last line without an end", "a:\n  b: 1\n  c: 2", { "a.c": undefined, d: 1 }, "a:\n  b: 1\nd: 1"],
  [
    "an entry goes with its own lines only",
    "a:\n  # above\n  b:\n    c: 1 # inside\n  # below\n  d: 2\n",
    { "a.b": undefined },
    "a:\n  # above\n  # below\n  d: 2\n",
  ],
  ["the last entry leaves an empty mapping", "a: # why\n  b: 1\nc: 2\n", { "a.b": undefined }, "a: {} # why\nc: 2\n"],
  ["a block becomes a word", "a: &x # why\n  b: 1\n", { a: "absent" }, "a: &x absent # why\n"],
  ["in brackets", "a: {b: 1, c: 2, d: 3}\n", { "a.b": undefined, "a.d": undefined, "a.e": 4 }, "a: {c: 2, e: 4}\n"],
  [
    "in brackets over several lines",
    "a: [\n  x, # one\n  y, # two\n  z # three\n]\nb: [\n  x # one\n]\n",
    { a: ["x", "z"], b: ["x", "w"] },
    "a: [\n  x, # one\n  z # three\n]\nb: [\n  x, # one\n  w\n]\n",
  ],
  ["a list", "a:\n- x # one\n- y # two\n- z # three\n", { a: ["x", "z"] }, "a:\n- x # one\n- z # three\n"],
  [
    "a list grows",
    "a:\n  - b: 1\n    c: 2\n",
    { a: [{ b: 1, c: 3 }, { b: 2 }] },
    "a:\n  - b: 1\n    c: 3\n  - { b: 2 }\n",
  ],
  ["CRLF", "a:\r\n  b: 1\r\n  c: 2\r\n", { "a.b": undefined, "a.d": 3 }, "a:\r\n  c: 2\r\n  d: 3\r\n"],
  ["mixed line endings", "a: 1\n\uFEFFb: 2\r\nc: 3\r", { b: 4, c: 5 }, "a: 1\n\uFEFFb: 4\r\nc: 5\r"],
  ["JSON", '{\n  "a": 1,\n  "b": 2\n}\n', { b: undefined, c: { d: "x" } }, '{\n  "a": 1,\n  "c": {"d":"x"}\n}\n'],
  [
    "an alias gets keys of its own",
    "a: &x { b: 1, c: 2 }\nd: *x\n",
    { "d.b": 3 },
    "a: &x { b: 1, c: 2 }\nd: { <<: *x, b: 3 }\n",
  ],
  [
    "the other users of an anchor keep their values",
    "a: &x { b: &y 1, c: 2 }\nd:\n  <<: *x\ne: *y\n",
    { "a.b": 3 },
    "a: &x { b: &y 3, c: 2 }\nd:\n  <<: *x\n  b: 1\ne: 1\n",
  ],
  [
    "a merge that brings too much is spelled out",
    "a: &x { b: 1 }\nd:\n  <<: *x\n  e: 2\n",
    { "a.c": 3 },
    "a: &x { b: 1, c: 3 }\nd:\n  e: 2\n  b: 1\n",
  ],
  [
    "an anchor that goes is spelled out",
    "a:\n  b: &x [1]\n  c: 2\nd: *x\n",
    { "a.b": undefined },
    "a:\n  c: 2\nd: [1]\n",
  ],
  [
    "what all users of an anchor want goes into it",
    "x-a: &x { b: 1, c: 2, n: ~ }\nd: *x\ne: { <<: *x }\n",
    { "d.b": 3, "e.b": 3, "e.c": 4 },
    "x-a: &x { b: 3, c: 2, n: ~ }\nd: *x\ne: { <<: *x, c: 4 }\n",
  ],
])("%s", (_, before, changes, after) => {
  expect(edit(before, changes)).toBe(after);
});

test("only the document that is meant changes", () => {
  expect(edit("---\n# none\n---\na: 1\n---\na: 1\n...\n", { b: 2 }, 1)).toBe(
    "---\n# none\n---\na: 1\n---\na: 1\nb: 2\n...\n",
  );
});

test("any document, in any style and with anchors, can be made to say any other", () => {
  const { mapping } = fc.letrec<{ mapping: object; value: unknown }>((tie) => ({
    mapping: fc.dictionary(fc.constantFrom("a", "b", "c"), tie("value"), { noNullPrototype: true }),
    value: fc.oneof(
      { maxDepth: 3 },
      fc.constantFrom("x", "y", "", "a: #b", "two\nlines", "[z]"),
      fc.array(tie("value"), { maxLength: 3 }),
      tie("mapping"),
    ),
  }));
  const style = fc.record({
    indent: fc.constantFrom(2, 4),
    indentSeq: fc.boolean(),
    lineWidth: fc.constantFrom(20, 200),
    collectionStyle: fc.constantFrom("any" as const, "flow" as const),
  });
  const holds = (old: object, wanted: object, options: object, lineEnd: string): void => {
    const text = stringify({ one: old, other: old }, options).replaceAll("\n", lineEnd);
    expect(parse(edit(text, { one: wanted }).replaceAll("\r", ""), { merge: true })).toEqual({
      one: wanted,
      other: parse(text).other,
    });
  };
  fc.assert(fc.property(mapping, mapping, style, fc.constantFrom("\n", "\r\n"), holds), { seed: 1, numRuns: 400 });
});
