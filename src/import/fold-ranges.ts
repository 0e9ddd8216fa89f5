/** Folds hosts with consecutive numbers into ranges. A host inside one that differs keeps an entry for the difference. */
import type { Fields } from "../config/checks/check-data.js";
import { HOST_SHAPE } from "../config/merge/overlay.js";
import { named } from "../model/compare.js";
import { type NumberedName, numberedName, rangeOf, runsOf } from "../model/name-range.js";
import { FEWEST_IN_A_PATTERN } from "./address-patterns.js";
import type { Draft } from "./draft.js";
import { beyond, fits, mapAt, textOf } from "./layers.js";

/** No two machines have these in common. */
const SSH_IDENTITY = ["fingerprint", "publicKey"];

interface Member extends NumberedName {
  readonly host: Draft;
  /** What it has to say, without its SSH identity. */
  readonly fields: Fields;
  readonly likeness: string;
}

interface Range {
  readonly members: readonly Member[];
  /** A member that needs no entry of its own. */
  readonly model: Member;
}

export interface Folded {
  readonly hosts: Draft[];
  /** Some host's SSH fingerprint or public key was left out. */
  readonly dropsSshIdentity: boolean;
}

/** A key that overrides the profile's stays, or the host would inherit the identity of another. */
function withoutSshIdentity({ fields }: Draft, profiles: readonly Draft[]): Fields {
  const inherited = mapAt(named(profiles, String(fields.get("profile")))?.fields ?? new Map(), "ssh");
  const ssh = new Map([...mapAt(fields, "ssh")].filter(([key]) => !SSH_IDENTITY.includes(key) || inherited.has(key)));
  const rest = new Map(fields).set("ssh", ssh);
  if (ssh.size === 0) rest.delete("ssh");
  return rest;
}

/** An entry can override a key of its range, but cannot take one back. */
const canLieOver = (model: Member, member: Member): boolean =>
  fits(model.fields, member.fields, HOST_SHAPE) && model.host.notes.every((note) => member.host.notes.includes(note));

/** From the first member to the last one like it that only a few exceptions at a time part from it. */
function rangeAt(run: readonly Member[], start: number): Range | undefined {
  const model = run[start];
  if (!model) return undefined;
  let [end, alike] = [start, 1];
  for (let index = start + 1; index - end <= FEWEST_IN_A_PATTERN; index++) {
    const member = run[index];
    const exceptions = index - start - alike;
    if (!member || exceptions > alike + FEWEST_IN_A_PATTERN || !canLieOver(model, member)) break;
    if (member.likeness === model.likeness) [end, alike] = [index, alike + 1];
  }
  const members = run.slice(start, end + 1);
  return alike >= FEWEST_IN_A_PATTERN && 2 * alike >= members.length ? { members, model } : undefined;
}

function rangesIn(run: readonly Member[]): Range[] {
  const ranges: Range[] = [];
  for (let start = 0; start < run.length; ) {
    const range = rangeAt(run, start);
    if (range) ranges.push(range);
    start += range?.members.length ?? 1;
  }
  return ranges;
}

const rangeEntry = ({ members, model }: Range): Draft => ({
  name: rangeOf(model, members.at(-1) ?? model),
  fields: model.fields,
  notes: model.host.notes,
});

function exceptionOf({ host, fields }: Member, model: Member): Draft[] {
  const notes = host.notes.filter((note) => !model.host.notes.includes(note));
  const own = beyond(model.fields, fields, HOST_SHAPE);
  return own.size + notes.length > 0 ? [{ name: host.name, fields: own, notes }] : [];
}

/** `hosts` are in natural order, which the entries keep. */
export function foldRanges(hosts: readonly Draft[], profiles: readonly Draft[]): Folded {
  const members = hosts.flatMap((host) => {
    const name = numberedName(host.name);
    const fields = withoutSshIdentity(host, profiles);
    return name ? [{ ...name, host, fields, likeness: textOf([fields, host.notes]) }] : [];
  });
  const ranges = runsOf(members).flatMap(rangesIn);
  const entries = new Map<Draft, Draft[]>();
  for (const range of ranges) {
    for (const member of range.members) entries.set(member.host, exceptionOf(member, range.model));
    entries.set(range.model.host, [rangeEntry(range)]);
  }
  const losesIdentity = ({ host, fields }: Member): boolean =>
    mapAt(fields, "ssh").size < mapAt(host.fields, "ssh").size;
  return {
    hosts: hosts.flatMap((host) => entries.get(host) ?? [host]),
    dropsSshIdentity: ranges.some((range) => range.members.some(losesIdentity)),
  };
}
