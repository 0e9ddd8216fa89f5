/** The pools from which VMs get their MAC addresses. */
import { has } from "../model/boundaries.js";
import { named } from "../model/compare.js";
import type { Cluster, Named } from "../model/current.js";
import type { DefinedFleet, Release } from "../model/definitions/current.js";
import { groupBy } from "../model/group-by.js";
import { someOf } from "../model/some-of.js";
import { need } from "../model/unread.js";
import { description, flag } from "./codecs.js";
import { type Codec, field } from "./field.js";
import { type Check, defineKind } from "./kind.js";

type Range = Readonly<Record<"from" | "to", string>>;

/** The lowest bit of an address's first byte marks it as multicast, so such addresses come in blocks of this size. */
const BLOCK = 2 ** 40;
const LONGEST_RANGE = 2 ** 31 - 1;

const numberOf = (mac: string): number => Number.parseInt(mac.replaceAll(":", ""), 16);
const isMulticast = (mac: number): boolean => Math.floor(mac / BLOCK) % 2 === 1;

/** The engine cuts multicast addresses off the ends of a range, and uses no more of it than it can count. */
function usablePart({ from, to }: Range): { first: number; last: number } {
  const start = numberOf(from);
  const first = isMulticast(start) ? start + BLOCK - (start % BLOCK) : start;
  const end = Math.min(numberOf(to), first + LONGEST_RANGE - 1);
  return { first, last: isMulticast(end) ? end - (end % BLOCK) - 1 : end };
}

const isUsable = (range: Range): boolean => usablePart(range).first <= usablePart(range).last;

function intersect(a: Range, b: Range): boolean {
  return Math.max(usablePart(a).first, usablePart(b).first) <= Math.min(usablePart(a).last, usablePart(b).last);
}

const overlap = (some: readonly Range[] = [], others: readonly Range[] = []): boolean =>
  some.some((one) => others.some((other) => one !== other && intersect(one, other)));

/** The engine keeps the case and direction that it was sent, and lists ranges in any order. */
function canonical(ranges: readonly Range[]): Range[] {
  const ordered = ranges.map((range) => {
    const [from = "", to = ""] = [range.from.toLowerCase(), range.to.toLowerCase()].sort();
    return { from, to };
  });
  return ordered.sort((a, b) => numberOf(a.from) - numberOf(b.from) || numberOf(a.to) - numberOf(b.to));
}

const MAC = {
  title: "a MAC address such as 56:6f:00:00:00:00",
  type: "string",
  pattern: "^([0-9A-Fa-f]{2}:){5}[0-9A-Fa-f]{2}$",
};

const RANGE_LIST = {
  type: "array",
  items: {
    title: "{ from: MAC, to: MAC }",
    type: "object",
    required: ["from", "to"],
    additionalProperties: false,
    properties: {
      from: { description: "The first address.", ...MAC },
      to: { description: "The last address.", ...MAC },
    },
  },
};

const ranges: Codec<readonly Range[]> = {
  schema: { title: "a list of one or more ranges", ...RANGE_LIST, minItems: 1 },
  storedSchema: RANGE_LIST,
  takes: "list of `{ from, to }`",
  parse(written, report) {
    const all = written as readonly Range[];
    for (const [index, range] of all.entries()) {
      const about = { code: "invalid-mac-range", path: [index] };
      if (numberOf(range.from) > numberOf(range.to)) {
        report({ ...about, message: "This range runs backwards.", hint: "Write the lower address first." });
      } else if (!isUsable(range)) {
        report({ ...about, message: "This range has only multicast addresses.", hint: "Start it with an even byte." });
      }
    }
    return canonical(all);
  },
  format: (value) => value,
  read: (element, path) =>
    canonical(element.all(path).map((range) => ({ from: range.word("from") ?? "", to: range.word("to") ?? "" }))),
  write: (value) => value,
  show: (value) => value.map(({ from, to }) => `${from}-${to}`),
};

const refusesOverlaps = (release: Release): boolean => has(release, "refusesMacOverlaps");

const clustersOf = ({ name }: Named, { clusters }: DefinedFleet): Cluster[] =>
  clusters.filter((cluster) => Reflect.get(cluster, "macPool") === name);

/** Such as `56:6f:00:00:00:01 (web1, web2)`, for each address that is used twice, and by some VM of `among`. */
function duplicatesIn(clusters: readonly Cluster[], among: readonly Cluster[], fleet: DefinedFleet): string[] {
  const uses = need(fleet, "dependents")
    .filter(({ kind, clusterId }) => kind === "VM" && clusters.some(({ id }) => id === clusterId))
    .flatMap(({ macs = [], ...vm }) => macs.map((mac) => ({ ...vm, mac })));
  return [...groupBy(uses, ({ mac }) => mac)]
    .filter(([, users]) => users.length > 1 && users.some(({ clusterId }) => among.some(({ id }) => id === clusterId)))
    .map(([mac, users]) => `${mac} (${users.map(({ name }) => name).join(", ")})`);
}

const duplicatesCheck = (pool: string, duplicates: readonly string[], key: string): Check => [
  "duplicate-mac-address",
  duplicates.length > 0,
  `The MAC pool ${pool} would allow no duplicates, but its VMs would share ${someOf(duplicates)}.`,
  `Give those interfaces other addresses first, or write "allowDuplicates: true" for ${pool}.`,
  key,
];

/** Before 4.1 a data center has the pool, and not its clusters. */
function removalChecks(pool: Named & { isDefault: boolean }, { definitions }: DefinedFleet): Check[] {
  const owners = has(definitions.release, "clusterMacPools") ? [] : definitions.dataCenters;
  const owner = owners.find(({ linkedIds }) => linkedIds?.includes(pool.id));
  if (pool.isDefault)
    return [["default-mac-pool", true, `The engine's default MAC pool ${pool.name} cannot be removed.`, "Keep it."]];
  const message = `The MAC pool ${pool.name} cannot be removed, since it is used by data center ${owner?.name}.`;
  return [["still-in-use", owner, message, "Choose another pool there in the engine first."]];
}

export const macPool = defineKind({
  name: "macPool",
  noun: "MAC pool",
  section: "macPools",
  since: "macPools",
  removal: "remove-mac-pool",
  rest: { collection: "macpools", list: "mac_pools", item: "mac_pool" },
  fields: {
    description,
    allowDuplicates: field(flag, "allow_duplicates", "Whether two interfaces may have one address.", {
      default: false,
    }),
    ranges: field(
      ranges,
      "ranges/range",
      "The addresses that the pool hands out. Complete when written. A VM keeps an address that leaves the pool.",
      { required: true },
    ),
  },
  reported: { isDefault: field(flag, "default_pool", "Whether new clusters get this pool.", { default: false }) },

  check({ name, before, after, siblings }, fleet) {
    if (!after) return before ? removalChecks(before, fleet) : [];
    const judged = refusesOverlaps(fleet.definitions.release) ? after.ranges : [];
    const rivals = siblings.filter((other) => overlap(judged, other.ranges)).map((other) => other.name);
    const clusters = before?.allowDuplicates && !after.allowDuplicates ? clustersOf(after, fleet) : [];
    return [
      ["invalid-name", name.length > 255, `The engine takes no MAC pool named ${name}.`, "Write up to 255 characters."],
      [
        "overlapping-mac-ranges",
        overlap(judged, judged),
        `The ranges of the MAC pool ${name} overlap.`,
        "Join them.",
        "ranges",
      ],
      [
        "overlapping-mac-ranges",
        rivals.length > 0,
        `The MAC pool ${name} would overlap ${someOf(rivals)}.`,
        "Choose other addresses, or free these in an apply of its own.",
        "ranges",
      ],
      duplicatesCheck(name, clusters.length > 0 ? duplicatesIn(clusters, clusters, fleet) : [], "allowDuplicates"),
    ];
  },

  checkLink(pool, { name }, fleet) {
    const moving = named(fleet.clusters, name);
    if (!moving || pool.allowDuplicates) return [];
    return [duplicatesCheck(pool.name, duplicatesIn([...clustersOf(pool, fleet), moving], [moving], fleet), "macPool")];
  },

  /** A cluster whose VMs share an address may be on its way to another pool. */
  waitsForClusters: ({ before, after }, fleet) =>
    before?.allowDuplicates && after?.allowDuplicates === false && clustersOf(before, fleet).length > 0
      ? ["allowDuplicates"]
      : [],

  mustFollow: (one, other, release) => refusesOverlaps(release) && overlap(one.after?.ranges, other.before?.ranges),
});
