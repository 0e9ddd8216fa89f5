import type { NotReproduced } from "../../src/simulator/index.js";

const isObject = (value: unknown): value is object => typeof value === "object" && value !== null;

/** These facts are keyed by an id or a level, which is no part of a path. */
const KEYED = ["volumes", "clusterPermissions", "choices", "jobEvents", "networkLabels"];

interface Difference {
  readonly path: string;
  /** The names of the things on the way to it. */
  readonly owners: readonly string[];
  readonly stored: unknown;
  readonly served: unknown;
}

/** The items of a list are matched by name, where each has one of its own. */
function entriesOf(value: object): Map<string, unknown> {
  const byName = Array.isArray(value) ? new Map(value.map((item) => [item?.name, item])) : undefined;
  const isNamed = byName?.size === Object.keys(value).length && !byName.has(undefined);
  return isNamed ? byName : new Map(Object.entries(value));
}

function differences(stored: unknown, served: unknown, path: string[], owners: string[], isKey = false): Difference[] {
  const name = Object(stored ?? served).name;
  const within = typeof name === "string" ? [...owners, name] : owners;
  if (!isObject(stored) || !isObject(served))
    return stored === served ? [] : [{ path: path.join("."), owners: within, stored, served }];
  const left = entriesOf(stored);
  const right = entriesOf(served);
  return [...new Set([...left.keys(), ...right.keys()])].flatMap((key) => {
    const below = Array.isArray(stored) || isKey ? path : [...path, key];
    return differences(left.get(key), right.get(key), below, within, path.length === 0 && KEYED.includes(key));
  });
}

const covers = ({ path, names }: NotReproduced, difference: Difference): boolean =>
  `${difference.path}.`.startsWith(`${path}.`) &&
  (names.length === 0 ||
    names.some((name) => difference.owners.includes(name) || difference.path.endsWith(`.${name}`)));

/** Where the facts of two snapshots differ, although the simulator did not say so. */
export const unnamedDifferences = (stored: object, served: object, named: readonly NotReproduced[]): Difference[] =>
  differences(stored, served, [], []).filter((difference) => !named.some((gap) => covers(gap, difference)));
