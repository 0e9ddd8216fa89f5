/** Rewrites the addresses that hosts have by one rule with `{name}`, `{n}` or `+n`, so that the hosts can share them. */
import type { Fields, Value } from "../config/checks/check-data.js";
import { canonicalIpv6, isIpv4 } from "../model/address.js";
import { numberedName } from "../model/name-range.js";
import { addressToNumber, bitsOf, numberToAddress } from "../model/subnet.js";
import { type Draft, valueAt, withValueAt } from "./draft.js";

/** Fewer hosts than this agree by chance, and are as short written one by one. */
export const FEWEST_IN_A_PATTERN = 4;

const ADDRESS_PATHS: readonly (readonly string[])[] = [
  ["address"],
  ["consoleAddress"],
  ["powerManagement", "agents", "*", "address"],
  ...["ipv4", "ipv6"].flatMap((family) => [
    ["networks", "*", family],
    ["networks", "*", family, "address"],
  ]),
];

/** `place` is the same for the same key of every host. */
type Rewrite = (address: string, place: string) => string;

function rewriteAt(value: Value, [key, ...rest]: readonly string[], place: string, rewrite: Rewrite): Value {
  if (key === undefined) return typeof value === "string" ? rewrite(value, place) : value;
  const below = (part: Value, name: string): Value =>
    key === "*" || key === name ? rewriteAt(part, rest, `${place}\n${name}`, rewrite) : part;
  if (Array.isArray(value)) return value.map((item, index) => below(item, String(index)));
  return value instanceof Map ? new Map([...value].map(([name, part]) => [name, below(part, name)])) : value;
}

function rewritten(draft: Draft, rewrite: Rewrite): Draft {
  const fields = ADDRESS_PATHS.reduce<Value>((value, path) => rewriteAt(value, path, "", rewrite), draft.fields);
  return { ...draft, fields: fields as Fields };
}

/** The base must lie in the address's own subnet, since a file refuses a sum that leaves it. */
function sumFor(text: string, n: bigint): string[] {
  const [address = "", prefix] = text.split("/");
  if (!isIpv4(address) && canonicalIpv6(address) !== address) return [];
  const bits = bitsOf(address);
  const value = addressToNumber(address);
  if (value % (1n << BigInt(bits - Number(prefix ?? 0))) < n) return [];
  return [`${numberToAddress(value - n, bits)}+n${prefix === undefined ? "" : `/${prefix}`}`];
}

/** Every pattern that gives this host this address, the plainest first. */
function patternsFor(address: string, place: string, name: string): string[] {
  const n = numberedName(name)?.n;
  const sums = n === undefined ? [] : sumFor(address, n);
  if (place.startsWith("\nnetworks\n")) return sums;
  if (address === name) return ["{name}"];
  if (isIpv4(address) || !/^[\w.-]+$/.test(address)) return sums;
  const around = (start: number, length: number, field: string): string =>
    address.slice(0, start) + field + address.slice(start + length);
  const numbers = [...address.matchAll(/\d+/g)].filter(([digits]) => BigInt(digits) === n);
  const width = String(n).length;
  return [
    ...(address.includes(name) ? [around(address.indexOf(name), name.length, "{name}")] : []),
    // `{n}` has no leading zeros, so those stay in the text.
    ...numbers.map(({ 0: digits, index }) => around(index + digits.length - width, width, "{n}")),
  ];
}

/** The value at this path of a host with the plainest pattern in place of each address that has one. */
export function asPattern(name: string, path: readonly string[], value: Value): Value {
  const draft = { name, fields: withValueAt(undefined, path, value), notes: [] };
  const { fields } = rewritten(draft, (address, place) => patternsFor(address, place, name)[0] ?? address);
  return valueAt(fields, path) ?? value;
}

export const isPattern = (value: Value | undefined): boolean =>
  typeof value === "string" && /\{(?:name|n)\}|\+n$/.test(value);

export interface Patterned {
  readonly hosts: Draft[];
  /** Puts a host's own addresses back into what is left of its entry. */
  readonly expand: (host: Draft) => Draft;
}

export function withPatterns(drafts: readonly Draft[]): Patterned {
  const followers = new Map<string, number>();
  const countOf = (place: string, pattern: string): number => followers.get(`${place}\n${pattern}`) ?? 0;
  for (const draft of drafts) {
    rewritten(draft, (address, place) => {
      for (const pattern of patternsFor(address, place, draft.name)) {
        followers.set(`${place}\n${pattern}`, countOf(place, pattern) + 1);
      }
      return address;
    });
  }
  const addresses = new Map<string, string>();
  const hosts = drafts.map((draft) =>
    rewritten(draft, (address, place) => {
      const [best] = patternsFor(address, place, draft.name).sort((a, b) => countOf(place, b) - countOf(place, a));
      if (best === undefined || countOf(place, best) < FEWEST_IN_A_PATTERN) return address;
      addresses.set(`${draft.name}\n${best}`, address);
      return best;
    }),
  );
  return { hosts, expand: (host) => rewritten(host, (text) => addresses.get(`${host.name}\n${text}`) ?? text) };
}
