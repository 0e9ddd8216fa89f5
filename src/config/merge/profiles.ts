import { describeLimit, MAX_HOSTS, MAX_VALUES } from "../limits.js";
import { isFull, listNames, type Problem, suggest } from "../problems.js";
import { tooManyValues } from "../text/build-tree.js";
import { quote } from "../text/redact.js";
import { type Entry, entriesOf, itemsOf, type Mapping, mappingOf, type Node } from "../text/tree.js";

/** The mappings that merge key by key; `*` is any name. Everything else is one value, which the later one replaces. */
export type MergeShape = ReadonlyMap<string, MergeShape>;

const shape = (keys: Record<string, MergeShape> = {}): MergeShape => new Map(Object.entries(keys));

export const HOST_SHAPE: MergeShape = shape({
  ssh: shape(),
  powerManagement: shape(),
  labels: shape(),
  bonds: shape({ "*": shape({ options: shape() }) }),
  networks: shape({ "*": shape({ properties: shape() }) }),
});

export const shapeUnder = (parent: MergeShape, key: string): MergeShape | undefined =>
  parent.get("*") ?? parent.get(key);

function overlay(base: Node, over: Node, merging: MergeShape | undefined): Node {
  if (!merging || base.kind !== "mapping" || over.kind !== "mapping" || over.rejected) return over;
  const entries = new Map(base.entries);
  for (const [key, entry] of over.entries) {
    const inherited = entries.get(key)?.value;
    const value = inherited ? overlay(inherited, entry.value, shapeUnder(merging, key)) : entry.value;
    entries.set(key, value === entry.value ? entry : { ...entry, value });
  }
  return mappingOf(over, entries);
}

function profilesOf(host: Node, profiles: ReadonlyMap<string, Entry>, problems: Problem[]): Node[] {
  const names = entriesOf(host).get("profile")?.value;
  return (names ? itemsOf(names) : []).flatMap((name) => {
    if (name.kind !== "scalar" || name.text === null || name.rejected) return [];
    const profile = profiles.get(name.text);
    if (profile) return [profile.value];
    if (isFull(problems)) return [];
    const known = profiles.size > 0 ? `The files declare ${listNames([...profiles.keys()])}.` : undefined;
    const hint =
      suggest(name.text, profiles.keys(), problems) ?? known ?? 'Declare it under "profiles", or add its file.';
    problems.push({ at: name, message: `There is no profile ${quote(name.text)}.`, hint, needsFile: true });
    return [];
  });
}

/** The same document, with each host laid over its profiles. Keys keep the place where they were written. */
export function applyProfiles(root: Mapping, problems: Problem[]): Mapping {
  const section = root.entries.get("hosts");
  if (!section) return root;
  if (entriesOf(section.value).size > MAX_HOSTS) {
    const message = `The files declare more than ${describeLimit(MAX_HOSTS)} hosts, which is the limit.`;
    problems.push({ at: section, message });
    return mappingOf(root, new Map([...root.entries].filter(([key]) => key !== "hosts")));
  }
  const profiles = entriesOf(root.entries.get("profiles")?.value);
  const hosts = new Map<string, Entry>();
  let size = 0;
  for (const [name, entry] of entriesOf(section.value)) {
    const layers = [...profilesOf(entry.value, profiles, problems), entry.value];
    size += layers.reduce((sum, layer) => sum + layer.size, 0);
    if (size > MAX_VALUES) {
      problems.push({ at: entry, message: tooManyValues("Profiles") });
      hosts.clear();
      break;
    }
    hosts.set(name, { ...entry, value: layers.reduce((base, over) => overlay(base, over, HOST_SHAPE)) });
  }
  return mappingOf(root, new Map(root.entries).set("hosts", { ...section, value: mappingOf(section, hosts) }));
}
