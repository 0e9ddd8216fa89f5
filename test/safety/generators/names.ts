/** Awkward names, as far as each engine takes them: separators, brackets, keywords, and names that begin like others. */
import fc from "fast-check";
import type { Setup } from "../../support/lab.js";

const WORDS = ["none", "absent", "null", "100", "prod", "prod_v2", "interface", "constructor"];
const DASHED = [...WORDS, "prod-v2"];
const DOTTED = ["none", "100", "4.10", "prod", "prod.v2", "prod.name", "größe"];
const FREE = [
  "none",
  "100",
  "prod",
  "prod.v2",
  "prod.ipv4",
  "DMZ",
  "DMZ, legacy",
  "a,b",
  "lab [old]",
  "san (VLAN 20)",
  'R&D: <"new">',
];
const COMMENTS = ["none", "rack 4, slot 2", "see [1] (old)", "a.b: c", 'R&D <"new">', "100"];
const USERNAMES = ["ops", "none", "ops, night", "ops (user 2)"];
/** The engine keeps a fence agent's options as one list with commas between them, so a value cannot have any. */
const OPTION_VALUES = ["none", "two words", "(a) [b]", "1.10"];

type Two = [string, string];

export interface Names {
  readonly networks: [string, string, string, string, string, string];
  readonly profiles: [string, string, string];
  readonly clusters: Two;
  readonly dataCenters: Two;
  readonly labels: Two;
  readonly tags: Two;
  readonly comments: Two;
  readonly fenceUsers: Two;
  readonly fenceOptions: Two;
}

const distinct = <Drawn extends string[]>(pool: string[], count: Drawn["length"]) =>
  fc.noBias(fc.noShrink(fc.shuffledSubarray(pool, { minLength: count, maxLength: count }))) as fc.Arbitrary<Drawn>;

export function awkwardNames({ engine }: Setup): fc.Arbitrary<Names> {
  const isFree = engine >= "4.2";
  return fc.record<Names>({
    networks: distinct(isFree ? FREE : engine >= "3.6" ? DASHED : WORDS, 6),
    profiles: distinct(isFree ? ["none", "prod", "prod.v2", "a, b [c]"] : DASHED, 3),
    clusters: distinct(DOTTED, 2),
    dataCenters: distinct(DASHED, 2),
    labels: distinct(DASHED, 2),
    tags: distinct(DOTTED, 2),
    comments: distinct(COMMENTS, 2),
    fenceUsers: distinct(USERNAMES, 2),
    fenceOptions: distinct(OPTION_VALUES, 2),
  });
}
