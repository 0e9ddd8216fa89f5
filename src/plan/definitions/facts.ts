/** A definition as fields. Its diff is what differs between two sets of them, and its plan rests on the first. */
import { named, type Settings, sorted } from "../../model/compare.js";
import type { Cluster } from "../../model/current.js";
import type { DefinedFleet, LogicalNetwork, VnicProfile } from "../../model/definitions/current.js";
import { ROLES } from "../../model/definitions/desired.js";
import { dataCenterNamed, dataCenterOf, holderOf, networkIn, servicesOf } from "../../model/definitions/find.js";
import type { Change, FieldValue } from "../../model/plan.js";
import { diffField } from "../changes.js";
import type { Definition } from "./draft.js";

interface Fact {
  readonly path: readonly string[];
  readonly value: FieldValue | null;
  /** It is what the engine gives any new one, and so is worth a line only when it changes. */
  readonly isUsual: boolean;
}

type Value = FieldValue | number | boolean | null | undefined;

const fact = (path: readonly string[], value: Value, usual?: Value): Fact => ({
  path,
  value: diffField(path, null, value)[0]?.after ?? null,
  isUsual: value === usual,
});

const settingFacts = (path: readonly string[], settings: Settings): Fact[] =>
  Object.entries(settings).map(([name, value]) => fact([...path, name], value));

function profileFacts(profile: VnicProfile): Fact[] {
  const path = ["vnicProfiles", profile.name];
  return [
    fact([...path, "name"], profile.name),
    ...(["description", "filter", "qos"] as const).map((key) => fact([...path, key], profile[key])),
    ...(["portMirroring", "passThrough"] as const).map((key) => fact([...path, key], profile[key], false)),
    fact([...path, "migratable"], profile.migratable, true),
    ...settingFacts([...path, "properties"], profile.properties),
  ];
}

const networkFacts = (network: LogicalNetwork): Fact[] => [
  fact(["name"], network.name, network.name),
  ...(["description", "comment", "vlan", "vm", "dns", "qos", "label"] as const).map((key) => fact([key], network[key])),
  fact(["mtu"], network.mtu || "default", "default"),
  ...(["stp", "portIsolation"] as const).map((key) => fact([key], network[key], false)),
  ...network.vnicProfiles.flatMap(profileFacts),
];

const clusterFacts = (cluster: Cluster, fleet: DefinedFleet): Fact[] => [
  fact(["dataCenter"], dataCenterOf(fleet, cluster)?.name),
  ...(["comment", "cpuType", "level"] as const).map((key) => fact([key], cluster[key])),
  fact(["services"], servicesOf(cluster)),
  ...cluster.networks.map(({ name, required }) => fact(["networks", name, "required"], required)),
  ...ROLES.map((role) => fact(["roles", role], holderOf(cluster, role)?.name)),
];

/** Undefined for a definition that does not exist. */
export function factsOf({ kind, name, dataCenter }: Definition, fleet: DefinedFleet): Fact[] | undefined {
  if (kind === "dataCenter") {
    const found = dataCenterNamed(fleet, name);
    return found && [fact(["level"], found.level)];
  }
  const [network, cluster] = [networkIn(fleet, { dataCenter, network: name }), named(fleet.clusters, name)];
  return kind === "network" ? network && networkFacts(network) : cluster && clusterFacts(cluster, fleet);
}

const byField = (facts: readonly Fact[] = []): Map<string, Fact> =>
  new Map(facts.map((one) => [JSON.stringify(one.path), one]));

export function changesBetween(before: readonly Fact[] | undefined, after: readonly Fact[] | undefined): Change[] {
  const [old, next] = [byField(before), byField(after)];
  return [...new Map([...next, ...old])].flatMap(([field, { path, isUsual }]) =>
    isUsual && !(old.has(field) && next.has(field))
      ? []
      : diffField(path, old.get(field)?.value, next.get(field)?.value),
  );
}

export function observedIn(facts: readonly Fact[] | undefined): Record<string, string> {
  const entries = (facts ?? []).flatMap(({ path, value }) =>
    value === null ? [] : [[path.join("."), [value].flat().join(", ")]],
  );
  return { exists: String(facts !== undefined), ...Object.fromEntries(entries) };
}

/** What is no longer as it was observed, in words. */
export function staleDefinitionFacts(
  observed: Readonly<Record<string, string>>,
  facts: readonly Fact[] | undefined,
): string[] {
  const now = observedIn(facts);
  if (now.exists !== observed.exists) return [facts ? "it exists now" : "it is gone"];
  return sorted(Object.keys({ ...observed, ...now }))
    .filter((field) => observed[field] !== now[field])
    .map((field) => `${field} was ${observed[field] ?? "none"} and is now ${now[field] ?? "none"}`);
}
