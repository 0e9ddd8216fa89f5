/** Moves what hosts share into profiles. Laying a host over its profile gives back exactly the fields it had. */
import type { Fields, Value } from "../config/checks/check-data.js";
import { HOST_SHAPE, type MergeShape, shapeUnder } from "../config/merge/overlay.js";
import { groupBy } from "../model/group-by.js";
import { isPattern } from "./address-patterns.js";
import type { Draft } from "./draft.js";
import { beyond, fits, mapAt, textOf } from "./layers.js";

/** A host that is later given the profile must not inherit these, unless they are patterns. */
const OWN_KEYS = ["address", "state"];

/** Hosts are alike when they have the same cluster and layout. */
function layoutOf({ fields }: Draft): string {
  const part = (section: string, key: string): unknown[] => {
    const entries = mapAt(fields, section);
    return [...entries.keys()].map((name) => [name, mapAt(entries, name).get(key)]);
  };
  return textOf([fields.get("cluster"), part("bonds", "slaves"), part("networks", "interface"), fields.get("labels")]);
}

function majorityOf(values: readonly (Value | undefined)[]): Value | undefined {
  return [...groupBy(values, textOf).values()].find((same) => same.length > values.length / 2)?.[0];
}

/** A host can override a key but not take it back, so only keys that every host has are shared. */
function sharedBy(all: readonly Fields[], shape: MergeShape): Fields {
  const shared: Fields = new Map();
  for (const key of all[0]?.keys() ?? []) {
    if (!all.every((fields) => fields.has(key))) continue;
    const inner = shapeUnder(shape, key);
    const value = inner
      ? sharedBy(
          all.map((fields) => mapAt(fields, key)),
          inner,
        )
      : majorityOf(all.map((fields) => fields.get(key)));
    if (shape === HOST_SHAPE && OWN_KEYS.includes(key) && !isPattern(value)) continue;
    // `bonds: {}` says something; an `ssh: {}` that every host fills does not.
    if (value instanceof Map && value.size === 0 && all.every((fields) => mapAt(fields, key).size > 0)) continue;
    if (value !== undefined) shared.set(key, value);
  }
  return shared;
}

const withProfile = (host: Draft, profile: Draft): Draft => ({
  ...host,
  fields: new Map([["profile", profile.name], ...beyond(profile.fields, host.fields, HOST_SHAPE)]),
});

/** A host like no other takes the profile of its cluster that leaves it least to say, if one fits. */
function withBestProfile(host: Draft, profiles: readonly Draft[]): Draft {
  const candidates = profiles
    .filter(
      ({ fields }) => fields.get("cluster") === host.fields.get("cluster") && fits(fields, host.fields, HOST_SHAPE),
    )
    .map((profile) => withProfile(host, profile));
  return candidates.sort((a, b) => textOf(a.fields).length - textOf(b.fields).length)[0] ?? host;
}

function freeName(cluster: Value | undefined, profiles: readonly Draft[]): string {
  const taken = profiles.filter(({ fields }) => fields.get("cluster") === cluster).length;
  return [cluster, "host", taken > 0 ? taken + 1 : undefined].filter((part) => part !== undefined).join("-");
}

export function factorProfiles(hosts: readonly Draft[]): { profiles: Draft[]; hosts: Draft[] } {
  const profiles: Draft[] = [];
  const factored = new Map<Draft, Draft>();
  for (const group of groupBy(hosts, layoutOf).values()) {
    const fields = sharedBy(
      group.map((host) => host.fields),
      HOST_SHAPE,
    );
    if (group.length < 2 || fields.size < 2) continue;
    const profile = { name: freeName(fields.get("cluster"), profiles), fields, notes: [] };
    profiles.push(profile);
    for (const host of group) factored.set(host, withProfile(host, profile));
  }
  return { profiles, hosts: hosts.map((host) => factored.get(host) ?? withBestProfile(host, profiles)) };
}
