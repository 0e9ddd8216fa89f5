/** Expands host ranges such as `gs[01:40]`, which are written as in Ansible's inventories. */
import { describeLimit, MAX_HOSTS, MAX_RANGE } from "../limits.js";
import { addProblem, type Problem } from "../problems.js";
import { quote } from "../text/redact.js";
import { describePlace, type Entry, entriesOf } from "../text/tree.js";

const RANGE = /\[(\w{1,15}):(\w{1,15})(?::(\d{1,15}))?\]/g;
const MAX_NAME = 255;

type Mistake = Pick<Problem, "message" | "hint">;

interface Span {
  readonly count: number;
  readonly at: (index: number) => string;
}

function spanOf([whole, first = "", last = "", stride = "1"]: RegExpMatchArray): Span | Mistake {
  const isLetters = /^(?:[a-z]:[a-z]|[A-Z]:[A-Z])$/.test(`${first}:${last}`);
  if (!isLetters && !/^\d+$/.test(first + last)) {
    return { message: `The range ${whole} is neither of numbers nor of letters.`, hint: "Write [01:40] or [a:f]." };
  }
  const [from = 0, to = 0] = [first, last].map((end) => (isLetters ? end.charCodeAt(0) : Number(end)));
  const step = Number(stride);
  if (from > to) return { message: `The range ${whole} runs backwards.`, hint: "Write the lower end first." };
  if (step === 0) return { message: `The range ${whole} has a step of 0.`, hint: "Write 1 or more, or leave it out." };
  if (first.length !== last.length && [first, last].some((end) => /^0./.test(end))) {
    const hint = "With leading zeros, write both with as many digits, as in [001:120].";
    return { message: `The ends of the range ${whole} differ in width.`, hint };
  }
  const format = (value: number): string =>
    isLetters ? String.fromCharCode(value) : String(value).padStart(first.length, "0");
  return { count: Math.floor((to - from) / step) + 1, at: (index) => format(from + index * step) };
}

function namesIn(key: string): string[] | Mistake {
  const spans: Span[] = [];
  for (const match of key.matchAll(RANGE)) {
    const span = spanOf(match);
    if ("message" in span) return span;
    spans.push(span);
  }
  if (spans.reduce((product, { count }) => product * count, 1) > MAX_RANGE) {
    const message = `The range ${quote(key)} has more than ${describeLimit(MAX_RANGE)} hosts, which is the limit.`;
    return { message, hint: "Check its ends, or write several ranges." };
  }
  if (key.replace(RANGE, "$2").length > MAX_NAME) {
    return { message: `The range gives names of more than ${MAX_NAME} characters.`, hint: "Choose shorter ones." };
  }
  const [head = "", ...tails] = key.replace(RANGE, "\n").split("\n");
  return spans.reduce(
    (names, { count, at }, place) =>
      names.flatMap((name) => Array.from({ length: count }, (_, index) => name + at(index) + tails[place])),
    [head],
  );
}

/** At least one of the two is there. */
export interface Declaration {
  range?: Entry;
  own?: Entry;
}

/** Each host that the section declares, by name. None when they pass the limit. */
export function declarationsIn(section: Entry, problems: Problem[]): Map<string, Declaration> {
  const hosts = new Map<string, Declaration>();
  let expanded = 0;
  for (const [key, entry] of entriesOf(section.value)) {
    const isRange = key.search(RANGE) >= 0 && /^[\w.[\]:-]+$/.test(key);
    const names = isRange ? namesIn(key) : [key];
    if ("message" in names) {
      addProblem(problems, { code: "invalid-range", at: entry, ...names });
      continue;
    }
    const twice = isRange ? names.find((name) => hosts.get(name)?.range) : undefined;
    const first = hosts.get(twice ?? "")?.range;
    if (first) {
      const message = `The host ${quote(twice ?? "")} is in two ranges, first at ${describePlace(first)}.`;
      const hint = "Let the ranges meet without overlapping.";
      addProblem(problems, { code: "overlapping-ranges", at: entry, message, hint });
    }
    for (const name of names) hosts.set(name, { [isRange ? "range" : "own"]: entry, ...hosts.get(name) });
    // Overlapping ranges add no hosts, and must still come to an end.
    if (isRange) expanded += names.length;
    if (Math.max(hosts.size, expanded) > MAX_HOSTS) {
      const message = `The files declare more than ${describeLimit(MAX_HOSTS)} hosts, which is the limit.`;
      problems.push({ code: "too-large", at: isRange ? entry : section, message });
      return new Map();
    }
  }
  return hosts;
}
