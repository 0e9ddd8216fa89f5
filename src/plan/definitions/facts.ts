/** A definition as fields. Its diff is what differs between two sets of them, and its plan rests on the first. */
import { liveAt, tableOf } from "../../kinds/edits.js";
import { defaultOf, isSame, isSettings, keyPath, rowsOf } from "../../kinds/field.js";
import { kindOf } from "../../kinds/index.js";
import type { Kind } from "../../kinds/kind.js";
import { vnicProfile } from "../../kinds/vnic-profile.js";
import { named, type Settings, setting, sorted } from "../../model/compare.js";
import type { DefinedFleet, Release } from "../../model/definitions/current.js";
import { ROLES } from "../../model/definitions/desired.js";
import { dataCenterOf, holderOf, networkIn } from "../../model/definitions/find.js";
import type { Definition } from "../../model/definitions/plan.js";
import type { Change, FieldValue } from "../../model/plan.js";
import { diffField } from "../changes.js";

export interface Fact {
  readonly path: readonly string[];
  readonly value: FieldValue | null;
  /** The engine gives it to any new definition, so it is worth a line only when it changes. */
  readonly isUsual?: boolean;
  /** Not every release watches it, so a plan that does not record it says nothing of it. */
  readonly isOptional?: boolean;
}

const fact = (path: readonly string[], value: string | undefined): Fact => ({ path, value: value || null });

function tableFacts(kind: Kind, live: object, release: Release, above: readonly string[] = []): Fact[] {
  return rowsOf(tableOf(kind), live, kind.firstFields).flatMap(({ key, field, value }): Fact[] => {
    const path = [...above, ...keyPath(key)];
    const isOptional = !kind.firstFields?.includes(key);
    const shown = field.codec.show(value);
    if (!isSettings(shown))
      return [{ path, value: shown, isUsual: isSame(value, defaultOf(field, release)), isOptional }];
    return Object.entries(shown).map(([name, text]) => ({ ...fact([...path, name], text), isOptional }));
  });
}

/** Undefined for a definition that does not exist. */
export function factsOf(definition: Definition, fleet: DefinedFleet): Fact[] | undefined {
  const { kind, name, dataCenter } = definition;
  const live = liveAt(fleet, definition);
  const { release } = fleet.definitions;
  const own = live && tableFacts(kindOf(definition), live, release);
  const network = kind === "network" && networkIn(fleet, { dataCenter, network: name });
  const cluster = kind === "cluster" && named(fleet.clusters, name);
  if (own && network) {
    const profiles = network.vnicProfiles.flatMap((profile) => {
      const path = [vnicProfile.section, profile.name];
      return [fact([...path, "name"], profile.name), ...tableFacts(vnicProfile, profile, release, path)];
    });
    return [{ path: ["name"], value: name, isUsual: true }, ...own, ...profiles];
  }
  if (!own || !cluster) return own;
  return [
    fact(["dataCenter"], dataCenterOf(fleet, cluster)?.name),
    ...own,
    ...cluster.networks.map((one) => fact(["networks", one.name, "required"], String(one.required))),
    ...ROLES.map((role) => fact(["roles", role], holderOf(cluster, role)?.name)),
    fact(["permissions"], cluster.granted?.join(", ")),
  ];
}

const byPath = (facts: readonly Fact[] = []): Map<string, Fact> =>
  new Map(facts.map((one) => [JSON.stringify(one.path), one]));

export function changesBetween(before: readonly Fact[] | undefined, after: readonly Fact[] | undefined): Change[] {
  const old = byPath(before);
  const next = byPath(after);
  return [...new Map([...next, ...old])].flatMap(([key, { path, isUsual }]) =>
    isUsual && !(old.has(key) && next.has(key)) ? [] : diffField(path, old.get(key)?.value, next.get(key)?.value),
  );
}

export function observedIn(facts: readonly Fact[] | undefined): Record<string, string> {
  const entries = (facts ?? [])
    .filter(({ value, isOptional }) => value !== null || isOptional)
    .map(({ path, value }) => [path.join("."), [value ?? "none"].flat().join(", ")]);
  return { exists: String(facts !== undefined), ...Object.fromEntries(entries) };
}

/** The facts that the writer of a plan watched. */
export const watchedIn = (observed: Settings, facts: readonly Fact[]): Fact[] =>
  facts.filter(({ path, isOptional }) => !isOptional || Object.hasOwn(observed, path.join(".")));

/** What is no longer as it was observed, in words. */
export function staleDefinitionFacts(observed: Settings, facts: readonly Fact[] | undefined): string[] {
  const now = observedIn(facts && watchedIn(observed, facts));
  if (now.exists !== observed.exists) return [facts ? "it exists now" : "it is gone"];
  return sorted(Object.keys({ ...observed, ...now }))
    .filter((key) => setting(observed, key) !== setting(now, key))
    .map((key) => `${key} was ${setting(observed, key) ?? "none"} and is now ${setting(now, key) ?? "none"}`);
}
