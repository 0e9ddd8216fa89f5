/** Ranges of names such as `gs[01:40]`, which are written as in Ansible's inventories. */
import { sorted } from "./compare.js";
import { groupBy, type Several } from "./group-by.js";

const RANGE = /\[(\w{1,15}):(\w{1,15})(?::(\d{1,15}))?\]/;
const EVERY_RANGE = new RegExp(RANGE, "g");
const MAX_NAME = 255;
/** Names in one range. */
export const MAX_RANGE = 10_000;

export interface RangeMistake {
  readonly message: string;
  readonly hint: string;
}

interface Span {
  readonly count: number;
  readonly at: (index: number) => string;
  readonly has: (text: string) => boolean;
}

function spanOf([whole, first = "", last = "", stride = "1"]: RegExpMatchArray): Span | RangeMistake {
  const isLetters = /^(?:[a-z]:[a-z]|[A-Z]:[A-Z])$/.test(`${first}:${last}`);
  if (!isLetters && !/^\d+$/.test(first + last)) {
    return { message: `The range ${whole} is neither of numbers nor of letters.`, hint: "Write [01:40] or [a:f]." };
  }
  const read = (text: string): number => (isLetters ? text.charCodeAt(0) : Number(text));
  const from = read(first);
  const to = read(last);
  const step = Number(stride);
  if (from > to) return { message: `The range ${whole} runs backwards.`, hint: "Write the lower end first." };
  if (step === 0) return { message: `The range ${whole} has a step of 0.`, hint: "Write 1 or more, or leave it out." };
  if (first.length !== last.length && [first, last].some((end) => /^0./.test(end))) {
    const hint = "With leading zeros, write both with as many digits, as in [001:120].";
    return { message: `The ends of the range ${whole} differ in width.`, hint };
  }
  const format = (value: number): string =>
    isLetters ? String.fromCharCode(value) : String(value).padStart(first.length, "0");
  const has = (text: string): boolean => {
    const value = read(text);
    return value >= from && value <= to && (value - from) % step === 0 && format(value) === text;
  };
  return { count: Math.floor((to - from) / step) + 1, at: (index) => format(from + index * step), has };
}

export const isRange = (key: string): boolean => RANGE.test(key) && /^[\w.[\]:-]+$/.test(key);

/** `plural` is what the names stand for, such as "hosts". */
export function namesInRange(key: string, plural: string): string[] | RangeMistake {
  const spans: Span[] = [];
  for (const match of key.matchAll(EVERY_RANGE)) {
    const span = spanOf(match);
    if ("message" in span) return span;
    spans.push(span);
  }
  if (key.replace(EVERY_RANGE, "$2").length > MAX_NAME) {
    return { message: `The range gives names of more than ${MAX_NAME} characters.`, hint: "Choose shorter ones." };
  }
  if (spans.reduce((product, { count }) => product * count, 1) > MAX_RANGE) {
    const message = `The range "${key}" has more than ${MAX_RANGE.toLocaleString("en-US")} ${plural}, which is the limit.`;
    return { message, hint: "Check its ends, or write several ranges." };
  }
  const [head = "", ...tails] = key.replace(EVERY_RANGE, "\n").split("\n");
  return spans.reduce(
    (names, { count, at }, place) =>
      names.flatMap((name) => Array.from({ length: count }, (_, index) => name + at(index) + tails[place])),
    [head],
  );
}

const LONGEST_END = 15;

/** Whether a name fits a pattern that may hold ranges. `matchesRest` judges the parts around them. */
export function matchesRanges(
  pattern: string,
  name: string,
  matchesRest: (part: string, text: string) => boolean,
): boolean {
  const match = RANGE.exec(pattern);
  if (!match) return matchesRest(pattern, name);
  const span = spanOf(match);
  if ("message" in span) return false;
  const head = pattern.slice(0, match.index);
  const tail = pattern.slice(match.index + match[0].length);
  for (let start = 0; start < name.length; start++) {
    if (!matchesRest(head, name.slice(0, start))) continue;
    for (let end = start + 1; end <= Math.min(name.length, start + LONGEST_END); end++) {
      if (span.has(name.slice(start, end)) && matchesRanges(tail, name.slice(end), matchesRest)) return true;
    }
  }
  return false;
}

/** A name, cut around the digits that give its `n`. */
export interface NumberedName {
  readonly head: string;
  readonly digits: string;
  readonly tail: string;
  readonly n: bigint;
}

/** The digits are those that end the name, or else those before its first dot. */
export function numberedName(name: string): NumberedName | undefined {
  const [, head, digits, tail] = /^(.*?)(\d+)()$/.exec(name) ?? /^([^.]*?)(\d+)(\..*)$/.exec(name) ?? [];
  if (head === undefined || digits === undefined || tail === undefined || digits.length > LONGEST_END) return undefined;
  return { head, digits, tail, n: BigInt(digits) };
}

/** With leading zeros, both ends of a range have one width. */
function continues(run: Several<NumberedName>, next: NumberedName): boolean {
  const [{ n, digits }] = run;
  const hasWidth = /^0./.test(digits) ? next.digits.length === digits.length : next.digits === String(next.n);
  return next.n === n + BigInt(run.length) && hasWidth && run.length < MAX_RANGE;
}

/** The runs of consecutive names that a range could stand for. `members` are in natural order. */
export function runsOf<Member extends NumberedName>(members: readonly Member[]): Several<Member>[] {
  const runs: Several<Member>[] = [];
  for (const family of groupBy(members, ({ head, tail }) => `${head}\n${tail}`).values()) {
    let run: Several<Member> | undefined;
    for (const member of family) {
      if (run && continues(run, member)) run.push(member);
      else {
        run = [member];
        runs.push(run);
      }
    }
  }
  return runs;
}

export const rangeOf = (first: NumberedName, last: NumberedName): string =>
  `${first.head}[${first.digits}:${last.digits}]${first.tail}`;

/** Fewer names than this read better one by one. */
export const FEWEST_IN_A_RANGE = 4;

/** One name, or a range. */
export interface FoldedName {
  readonly text: string;
  readonly members: readonly string[];
}

/** Such as `gs[01:16]`, `gs18`, `hv1`. Each range stands where the first of its names stood. */
export function foldNames(names: readonly string[]): FoldedName[] {
  const numbered = sorted(new Set(names)).flatMap((name) => {
    const parts = /^[\w.-]{1,255}$/.test(name) ? numberedName(name) : undefined;
    return parts ? [{ ...parts, name }] : [];
  });
  const ranges = new Map<string, FoldedName>();
  for (const run of runsOf(numbered).filter(({ length }) => length >= FEWEST_IN_A_RANGE)) {
    const range = { text: rangeOf(run[0], run.at(-1) ?? run[0]), members: run.map(({ name }) => name) };
    for (const name of range.members) ranges.set(name, range);
  }
  return [...new Set(names.map((name) => ranges.get(name) ?? { text: name, members: [name] }))];
}
