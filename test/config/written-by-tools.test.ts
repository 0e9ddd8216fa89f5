/** What yq, SOPS and the YAML libraries of other languages write for an ordinary file. */
import { expect, test } from "vitest";
import { givesOneError, hostsOf, withHost } from "./support.js";

test.each([
  ["!!merge <<: { port: 1 }", { port: 1 }],
  ['!!merge "<<": [{ port: 1 }, { comment: a }]', { port: 1, comment: "a" }],
  ["!!merge <<:\n  port: 1\nport: 2", { port: 2 }],
  ["comment: !!timestamp 2024-01-02", { comment: "2024-01-02" }],
  ["comment: ! '@rack'", { comment: "@rack" }],
  ["comment: ! null", { comment: "null" }],
  ["!!str port: !!int '1'", { port: 1 }],
])("%j is read", (keys, expected) => {
  expect(hostsOf(withHost(keys))).toEqual([{ name: "h", ...expected }]);
});

test("a tag can also say that << is text, or that text is no value", () => {
  givesOneError(withHost("!!str <<: { port: 1 }"), "4:11 unknown-key");
  givesOneError(withHost("comment: !!null ''"), "4:5 missing-value");
});
