/** Field changes as a nested diff, in the shape of the file. */
import { diffArrays } from "diff/lib/diff/array.js";
import { groupBy } from "../model/group-by.js";
import type { Change } from "../model/plan.js";
import { indented, type Line, line, type Tone } from "./lines.js";
import { describeValue } from "./wording.js";

export type Sign = "+" | "-" | "~";

const TONES: Readonly<Record<Sign, Tone>> = { "+": "good", "-": "bad", "~": "caution" };

export const signedLine = (sign: Sign, text: string): Line => line(`${sign} `, text, TONES[sign]);

const signOf = ({ before, after }: Change): Sign => (before === null ? "+" : after === null ? "-" : "~");

/** A network, bond or fence agent cannot be without these, so it comes and goes with them. */
const DEFINING_FIELDS = ["interface", "slaves", "username"];

function signOfBranch(changes: readonly Change[], depth: number, parent: Sign): Sign {
  const [sign, ...otherSigns] = new Set(changes.map(signOf));
  if (sign === undefined || otherSigns.length > 0) return "~";
  const isEntry = depth > 0 && changes.some(({ path }) => DEFINING_FIELDS.includes(path[depth + 1] ?? ""));
  const isSettings = ["options", "properties"].includes(changes[0]?.path[depth] ?? "");
  return sign === parent || (isEntry && !isSettings) ? sign : "~";
}

/** Such as `dhcp -> 192.0.2.11/24`, or the one value of a field that comes or goes. */
export const describeChange = ({ before, after }: Change): string =>
  before !== null && after !== null
    ? `${describeValue(before)} -> ${describeValue(after)}`
    : describeValue(before ?? after);

function listLines(before: readonly string[], after: readonly string[]): Line[] {
  return diffArrays([...before], [...after]).flatMap(({ added, removed, value }) =>
    value.map(describeValue).map((item) => (added || removed ? signedLine(added ? "+" : "-", item) : line("  ", item))),
  );
}

function leafLines(name: string, change: Change, varies: boolean): Line[] {
  const { before, after } = change;
  if (varies) return [signedLine(signOf(change), `${name}: (per host, below)`)];
  if (Array.isArray(before) && Array.isArray(after)) {
    return [signedLine("~", `${name}:`), ...indented(listLines(before, after))];
  }
  return [signedLine(signOf(change), `${name}: ${describeChange(change)}`)];
}

/** `varying` are the changes whose values are listed elsewhere, host by host. */
export function changeTree(
  changes: readonly Change[],
  parent: Sign,
  varying: ReadonlySet<Change> = new Set(),
  depth = 0,
): Line[] {
  return [...groupBy(changes, ({ path }) => path[depth] ?? "")].flatMap(([name, members]) => {
    const leaves = members.filter(({ path }) => path.length <= depth + 1);
    const deeper = members.filter(({ path }) => path.length > depth + 1);
    const lines = leaves.flatMap((leaf) => leafLines(name, leaf, varying.has(leaf)));
    if (deeper.length === 0) return lines;
    const sign = signOfBranch(deeper, depth, parent);
    return [...lines, signedLine(sign, `${name}:`), ...indented(changeTree(deeper, sign, varying, depth + 1))];
  });
}

/** Sections whose entries are worth naming one by one. */
const ITEMIZED = ["bonds", "networks", "labels", "vnicProfiles", "roles"];
const VERBS = [
  ["+", "adds"],
  ["~", "changes"],
  ["-", "removes"],
] as const;

/** The diff in a few phrases, such as `adds networks.storage` and `removes bonds.bond0`. */
export function describeTopics(changes: readonly Change[]): string[] {
  const depthOf = ({ path }: Change): number => (path.length > 1 && ITEMIZED.includes(path[0] ?? "") ? 1 : 0);
  const topics = [...groupBy(changes, (change) => change.path.slice(0, depthOf(change) + 1).join("."))].map(
    ([name, members]) => {
      const [first] = members;
      const isLeaf = members.length === 1 && first.path.length === depthOf(first) + 1;
      return { name, sign: isLeaf ? signOf(first) : signOfBranch(members, depthOf(first), "~") };
    },
  );
  return VERBS.flatMap(([sign, verb]) => {
    const names = topics.filter((topic) => topic.sign === sign).map(({ name }) => name);
    return names.length > 0 ? [`${verb} ${names.join(", ")}`] : [];
  });
}
