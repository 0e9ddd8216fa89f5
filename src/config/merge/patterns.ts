/** What a value may say of the host or network that it belongs to: `{name}`, `{n}`, `{n1}`, `{n:02}` and `100+n`. */
import { quote } from "../text/redact.js";

/** `{{name}}` and `${name}` are left by other tools, and get a warning of their own. */
const FIELD = /(?<![{$%#])\{(?:name|n([1-9])?(?::0([1-9]))?)\}/g;
const SUM = /^(\d{1,9}) ?\+ ?n$/;
/** Longer text is no address or option, and is left for the check of its length. */
const LONGEST_FILLED = 4_000;

export interface Identity {
  readonly noun: "host" | "network";
  readonly name: string;
  readonly n: bigint | undefined;
}

/** Undefined when a mistake has been reported, or when there is nothing to fill the text in for. */
export type Filled = string | undefined;
export type Refuse = (message: string, hint: string) => undefined;

/** `written` is the number that the files give. A name that is fully qualified has its own before the first dot. */
export function identityOf(noun: Identity["noun"], name: string, written?: string): Identity {
  const digits = written ?? /(?<!\d)\d+$/.exec(name)?.[0] ?? /^[^.]*?(\d+)\./.exec(name)?.[1];
  return { noun, name, n: digits === undefined ? undefined : BigInt(digits) };
}

export const hasFields = (text: string): boolean => text.search(FIELD) >= 0;

export const isSum = (text: string): boolean => SUM.test(text);

export const lacksNumber = (text: string, { noun }: Identity, refuse: Refuse): undefined =>
  refuse(
    `${quote(text)} needs a number, and the ${noun}'s name ends in none.`,
    noun === "host" ? 'Write "number" on the host.' : "End the range in its numbers, as in vlan[100:120].",
  );

/** `place` counts the numbers in the name from 1. Without it, the number is `n`. */
function numberAt({ name, n }: Identity, place: string | undefined): bigint | undefined {
  if (place === undefined) return n;
  const digits = name.match(/\d+/g)?.[Number(place) - 1];
  return digits === undefined ? undefined : BigInt(digits);
}

export function fillFields(text: string, who: Identity, refuse: Refuse): Filled {
  if (text.length > LONGEST_FILLED) return text;
  for (const [field, place] of text.matchAll(FIELD)) {
    if (field === "{name}" || numberAt(who, place) !== undefined) continue;
    if (place === undefined) return lacksNumber(text, who, refuse);
    const message = `${quote(text)} needs number ${place} of the ${who.noun}'s name, which has fewer.`;
    return refuse(message, `Give the ${who.noun} a value of its own.`);
  }
  return text.replace(FIELD, (field, place: string | undefined, width: string | undefined) =>
    field === "{name}" ? who.name : String(numberAt(who, place)).padStart(Number(width ?? 0), "0"),
  );
}

/** An outlet, a port or a VLAN tag is often counted from another number than the name, as in `6230+n`. */
export function fillFieldsOrSum(text: string, who: Identity, refuse: Refuse): Filled {
  const base = SUM.exec(text)?.[1];
  if (base === undefined) return fillFields(text, who, refuse);
  return who.n === undefined ? lacksNumber(text, who, refuse) : String(BigInt(base) + who.n);
}
