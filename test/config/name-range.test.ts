import fc from "fast-check";
import { expect, test } from "vitest";
import { isRange, namesInRange } from "../../src/model/name-range.js";
import { allOf, someOf } from "../../src/model/some-of.js";
import { isSelected } from "../../src/plan/index.js";

const NAMES = ["gs1", "gs01", "gs02", "gs03", "gs10", "gs2.example.com", "r1n1", "r2n10", "r3n2", "hva"];

test.each([
  ["gs[01:02]", ["gs01", "gs02"]],
  ["gs[1:10]", ["gs1", "gs10"]],
  ["gs[01:10:2]", ["gs01", "gs03"]],
  ["gs[1:9].*", ["gs2.example.com"]],
  ["r[1:2]n[1:10]", ["r1n1", "r2n10"]],
  ["hv[a:c]", ["hva"]],
  ["gs[9:1]", []],
])("the target %s selects %j", (target, expected) => {
  expect(NAMES.filter((name) => isSelected({ targets: [target] }, [name], []))).toEqual(expected);
});

test("four or more consecutive names fold into a range, where the first of them stood", () => {
  const names = ["hv1", "gs04", "gs01", "gs02", "gs03", "gs06", "hv2", "hv3"];
  expect(allOf(names)).toBe("hv1, gs[01:04], gs06, hv2, hv3");
  expect(someOf(names, 1)).toBe("hv1 and 7 more");
});

test("a folded list stands for exactly its names", () => {
  const name = fc
    .tuple(fc.constantFrom("a", "a-1"), fc.nat(12), fc.constantFrom(1, 2), fc.constantFrom("", ".x"))
    .map(([head, n, width, tail]) => head + String(n).padStart(width, "0") + tail);
  const property = fc.property(fc.uniqueArray(name, { minLength: 30, maxLength: 60 }), (names) => {
    const spelt = allOf(names)
      .split(", ")
      .flatMap((one) => (isRange(one) ? (namesInRange(one, "hosts") as string[]) : one));
    expect(spelt.toSorted()).toEqual(names.toSorted());
  });
  fc.assert(property, { seed: 1 });
});
