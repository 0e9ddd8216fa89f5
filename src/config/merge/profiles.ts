/** Stacks what the files say of a host: its cluster's profiles, its own, its range and its entry. */
import type { KeyPath } from "../../model/desired.js";
import { MAX_VALUES } from "../limits.js";
import { addProblem, isFull, listNames, type Problem, reporterFor, suggest } from "../problems.js";
import { tooManyValues } from "../text/build-tree.js";
import { edited, withImplied, withoutKeys } from "../text/edit-tree.js";
import { quote } from "../text/redact.js";
import { type Entry, entriesOf, entryOf, itemsOf, type Mapping, mappingOf, type Node, textAt } from "../text/tree.js";
import { replaceAliases } from "./aliases.js";
import { fillAddresses } from "./fill-addresses.js";
import { HOST_SHAPE, overlay } from "./overlay.js";
import { declarationsIn } from "./ranges.js";

/** From the lowest to the one that wins. */
export type Layers = readonly Node[];

export interface Stacks {
  /** The document, with each host and profile expanded. */
  readonly root: Mapping;
  /** Of each cluster that has a profile. */
  readonly clusters: ReadonlyMap<string, Layers>;
  /** Of each host whose cluster only the engine knows, while any cluster has a profile. */
  readonly unplaced: ReadonlyMap<string, Layers>;
}

const topmost = (layers: Layers, key: string): Node | undefined =>
  entriesOf(layers.findLast((layer) => entriesOf(layer).has(key))).get(key)?.value;

const isAbsent = (layers: Layers): boolean => textAt(topmost(layers, "state"))?.trim().toLowerCase() === "absent";

function profilesOf(names: Node | undefined, profiles: ReadonlyMap<string, Entry>, problems: Problem[]): Node[] {
  return (names ? itemsOf(names) : []).flatMap((name) => {
    if (name.kind !== "scalar" || name.text === null || name.rejected) return [];
    const profile = profiles.get(name.text);
    if (profile) return [profile.value];
    if (isFull(problems)) return [];
    const known = profiles.size > 0 ? `The files declare ${listNames([...profiles.keys()])}.` : undefined;
    const hint =
      suggest(name.text, profiles.keys(), problems) ?? known ?? 'Declare it under "profiles", or add its file.';
    const message = `There is no profile ${quote(name.text)}.`;
    problems.push({ code: "unknown-profile", at: name, message, hint, needsFile: true });
    return [];
  });
}

function checkClusterProfile(cluster: string, profile: Node, problems: Problem[]): void {
  const refuse = (key: string, verb: string): void =>
    addProblem(problems, {
      code: "not-for-cluster-profile",
      at: topmost([profile], key) ?? profile,
      message: `This is in the profile of the cluster ${cluster}, which cannot ${verb} a host.`,
      hint: "Write it on the hosts, or in a profile that they name.",
    });
  if (isAbsent([profile])) refuse("state", "remove");
  if ((textAt(profile, "cluster") ?? cluster) !== cluster) refuse("cluster", "move");
  for (const { value } of entriesOf(topmost([profile], "aliases")).values()) {
    if (!entriesOf(value).has("mac")) continue;
    const message = `A MAC address fits one host, and this is in the profile of the cluster ${cluster}.`;
    const hint = "Write the alias on that host.";
    addProblem(problems, { code: "not-for-cluster-profile", at: value, message, hint });
  }
}

const LAYOUT_SECTIONS = ["bonds", "networks", "labels"];
const writesLayout = (layers: Layers): boolean => LAYOUT_SECTIONS.some((section) => topmost(layers, section));

const sizeOf = (layers: Layers): number => layers.reduce((sum, layer) => sum + layer.size, 0);

const flattened = (layers: Layers): Node => layers.reduce((base, over) => overlay(base, over, HOST_SHAPE));

const FAMILIES = ["ipv4", "ipv6"];

/** The networks, as `NAME FAMILY`, for which these layers write an address or a part of one. */
const addressedBy = (layers: Layers): string[] =>
  layers.flatMap((layer) =>
    [...entriesOf(topmost([layer], "networks"))].flatMap(([network, { value }]) =>
      FAMILIES.filter((family) => entriesOf(value).has(family)).map((family) => `${network} ${family}`),
    ),
  );

/** A cluster's profile may supply the rest of an address, so a part of one is judged once the cluster is known. */
function withPartsDeferred(layers: Layers, addressed: ReadonlySet<string>): Node {
  const defer = (ip: Node, [, network, family]: KeyPath): Node => {
    const address = textAt(ip) ?? textAt(ip, "address");
    const isPart = address === undefined || (/^[^/]*[.:][^/]*$/.test(address) && !entriesOf(ip).has("netmask"));
    return isPart && addressed.has(`${network} ${family}`) ? { ...ip, rejected: true } : ip;
  };
  return FAMILIES.reduce((host, family) => edited(host, ["networks", "*", family], defer), flattened(layers));
}

/** One host from its layers. `name` is undefined for profiles by themselves. */
export function expandHost(name: string | undefined, under: Layers, own: Layers, problems: Problem[]): Node {
  const merged = flattened([...under, ...own]);
  // A VLAN for a whole cluster must not strip a host of the layout that its entry never meant to manage.
  const keeps = writesLayout(under) && !writesLayout(own) && !entriesOf(merged).has("unlisted");
  const host = keeps ? withImplied(merged, "unlisted", "keep") : merged;
  // A host that goes needs no addresses, so it need not have a number either.
  const report = reporterFor(host, name === undefined ? [] : ["hosts", name], isAbsent(own) ? [] : problems);
  return replaceAliases(fillAddresses(host, name, report), report);
}

const withSection = (root: Mapping, name: string, entries: ReadonlyMap<string, Entry>): Mapping => {
  const section = root.entries.get(name);
  if (!section) return root;
  return mappingOf(root, new Map(root.entries).set(name, { ...section, value: mappingOf(section, entries) }));
};

export function applyProfiles(written: Mapping, problems: Problem[]): Stacks {
  const profiles = entriesOf(written.entries.get("profiles")?.value);
  const clusters = new Map<string, Layers>();
  const unplaced = new Map<string, Layers>();
  const hosts = new Map<string, Entry>();
  let size = 0;
  const fits = (more: number, at: Entry, cause: string): boolean => {
    size += more;
    if (size > MAX_VALUES) problems.push({ code: "too-large", at, message: tooManyValues(cause) });
    return size <= MAX_VALUES;
  };

  for (const [name, entry] of entriesOf(written.entries.get("clusters")?.value)) {
    const layers = profilesOf(topmost([entry.value], "profile"), profiles, problems);
    if (!fits(sizeOf(layers), entry, "Profiles")) break;
    for (const layer of layers) checkClusterProfile(name, layer, problems);
    const placeless = layers.map((layer) => withoutKeys(layer, "cluster"));
    if (layers.length > 0 && !isAbsent([entry.value])) clusters.set(name, placeless);
  }

  const addressed = new Set([...clusters.values()].flatMap(addressedBy));
  const section = written.entries.get("hosts");
  for (const [name, { range, own }] of section && size <= MAX_VALUES ? declarationsIn(section, problems) : []) {
    const entries = [range, own].flatMap((entry) => entry?.value ?? []);
    const layers = [...profilesOf(topmost(entries, "profile"), profiles, problems), ...entries];
    const cluster = textAt(topmost(layers, "cluster"));
    const under = (!isAbsent(layers) && clusters.get(cluster ?? "")) || [];
    const entry = own ?? range ?? entryOf(written);
    const cause = range ? "Ranges and profiles" : "Profiles";
    const stacked = sizeOf(under) + sizeOf(layers);
    if (!fits(stacked, entry, cause)) break;
    const isUnplaced = cluster === undefined && clusters.size > 0 && !isAbsent(layers);
    if (isUnplaced) unplaced.set(name, layers);
    const value = expandHost(name, under, isUnplaced ? [withPartsDeferred(layers, addressed)] : layers, problems);
    if (!fits(Math.max(0, value.size - stacked), entry, cause)) break;
    hosts.set(name, { ...entry, value });
  }
  if (size > MAX_VALUES) hosts.clear();

  const alone = [...profiles].map(([name, entry]): [string, Entry] => [
    name,
    { ...entry, value: expandHost(undefined, [], [entry.value], problems) },
  ]);
  return { root: withSection(withSection(written, "hosts", hosts), "profiles", new Map(alone)), clusters, unplaced };
}
