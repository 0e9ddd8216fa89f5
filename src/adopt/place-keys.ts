/** Chooses where each key of a host is written: as widely as it can be without reaching a host that is to stay as it is. */
import { ABSENT } from "../config/schema/file-format.js";
import { textAt } from "../config/text/tree.js";
import { AGENTS_PATH } from "../import/host-keys.js";
import { type Key, startsWith } from "../import/keys.js";
import { textOf } from "../import/layers.js";
import { groupBy } from "../model/group-by.js";
import { isAboutLayout } from "../plan/index.js";
import { movedAgents } from "./agent-list.js";
import type { Edit } from "./documents.js";
import type { HostStacks } from "./host-stacks.js";
import type { SharedKey, Spelled } from "./spelling.js";
import { editIn, nearestTo, nodeIn, type Spot, spellsOut, topmost, winnerIn } from "./spots.js";

export interface HostKey extends Spelled {
  readonly host: string;
}

interface Placement {
  readonly spot: Spot;
  readonly key: Key;
  readonly settles: readonly HostKey[];
}

const waysOf = (key: HostKey): SharedKey[] => [...(key.shared ?? []), key];

const signatureOf = ({ path, value }: Key): string => textOf([path, value]);

/** Knows which hosts want the same, and so where one value can serve several. */
class Agreement {
  readonly #stacks: HostStacks;
  readonly #bySignature: ReadonlyMap<string, { key: HostKey }[]>;
  readonly #byPath: ReadonlyMap<string, { key: HostKey }[]>;
  readonly #reaches = new Map<Spot, Map<string, ReadonlySet<string>>>();

  constructor(keys: readonly HostKey[], stacks: HostStacks) {
    const ways = keys.flatMap((key) => waysOf(key).map((way) => ({ way, key })));
    this.#stacks = stacks;
    this.#bySignature = groupBy(ways, ({ way }) => signatureOf(way));
    this.#byPath = groupBy(ways, ({ way }) => textOf(way.path));
  }

  /** The keys that a value at this spot would settle. None unless they are those of most of the hosts that it reaches. */
  settledAt(spot: Spot, way: Key): HostKey[] {
    const reached = this.#reach(spot, way.path);
    const alike = this.#bySignature.get(signatureOf(way)) ?? [];
    if (2 * alike.length <= reached.size) return [];
    const settled = alike.map(({ key }) => key).filter(({ host }) => reached.has(host));
    return 2 * settled.length > reached.size ? settled : [];
  }

  /** The hosts for which a value at this spot would count. None if one of them is to stay as it is. */
  #reach(spot: Spot, path: Key["path"]): ReadonlySet<string> {
    const byPath = this.#reaches.get(spot) ?? new Map<string, ReadonlySet<string>>();
    this.#reaches.set(spot, byPath);
    const known = byPath.get(textOf(path));
    if (known) return known;
    const users = this.#stacks.usersOf(spot).filter((host) => this.#stacks.reaches(spot, host, path));
    const changing = new Set(users.length > 1 ? this.#byPath.get(textOf(path))?.map(({ key }) => key.host) : []);
    const reached = new Set(users.every((host) => changing.has(host)) ? users : []);
    byPath.set(textOf(path), reached);
    return reached;
  }
}

/** Undefined unless the key can be written once for several hosts. */
function widest(way: SharedKey, stack: readonly Spot[], agreement: Agreement): Placement | undefined {
  const winner = winnerIn(stack, way.path);
  // A profile that removes its hosts would be a trap for the next host that is given it.
  const isRemoval = way.path[0] === "state" && way.value === ABSENT;
  const canHold = (spot: Spot): unknown =>
    isRemoval ? spot.base[0] === "hosts" : !way.isPart || nodeIn(spot, way.path);
  const spots = stack.slice(Math.max(0, winner)).filter(canHold);
  const placements = spots.map((spot) => ({ spot, key: way, settles: agreement.settledAt(spot, way) }));
  const most = Math.max(2, ...placements.map(({ settles }) => settles.length));
  const best = placements.filter(({ settles }) => settles.length === most);
  const tied = best.map(({ spot }) => spot);
  const spot = tied.find((one) => one === stack[winner]) ?? nearestTo(way.path, tied);
  return best.find((one) => one.spot === spot);
}

/** A profile that serves no other host is edited where it writes the key. Whether a host is there is its own matter. */
function forOne(key: HostKey, stacks: HostStacks): Placement {
  const { host, path } = key;
  const stack = stacks.of(host);
  const winner = stack[winnerIn(stack, path)];
  const isAlone = winner && path[0] !== "state" && stacks.usersOf(winner).length === 1;
  return { spot: isAlone ? winner : stacks.ownSpot(host, path), key, settles: [key] };
}

/** In a section that is complete, an entry that nothing else writes says the most by not being there. */
function canBeDeleted({ spot, key: { path, isAbsent }, settles }: Placement, stacks: HostStacks): boolean {
  if (!isAbsent || path[2] === "options" || !spellsOut(spot, path)) return false;
  return settles.every(({ host }) => {
    const stack = stacks.of(host);
    const keeps = textAt(topmost(stack, ["unlisted"]))?.toLowerCase() === "keep" || stacks.keepsByDefault(host);
    return (path.length > 2 || !keeps) && !stack.some((other) => other !== spot && nodeIn(other, path));
  });
}

function editsOf(placement: Placement, stacks: HostStacks): Edit[] {
  const { spot, key, settles } = placement;
  const hosts = settles.map(({ host }) => host);
  const { path, value } = key;
  if (canBeDeleted(placement, stacks)) return [editIn(spot, path, undefined)];
  if (startsWith(path, AGENTS_PATH) && Array.isArray(value)) {
    const from = topmost(stacks.of(hosts[0] ?? ""), path)?.source.name ?? "";
    return [editIn(spot, path, movedAgents(value, from, spot.document.file.name))];
  }
  const startsLayout = isAboutLayout(key) && !["bonds", "networks", "labels"].some((one) => nodeIn(spot, [one]));
  const keeping = startsLayout ? hosts.filter((host) => stacks.keepsByDefault(host)) : [];
  const keepers = keeping.length === hosts.length ? [spot] : keeping.map((host) => stacks.ownSpot(host, ["unlisted"]));
  return [...keepers.map((one) => editIn(one, ["unlisted"], "keep")), editIn(spot, path, value)];
}

export function hostEdits(keys: readonly HostKey[], stacks: HostStacks): Edit[] {
  const agreement = new Agreement(keys, stacks);
  const open = new Set(keys);
  const placements: Placement[] = [];
  for (const key of open) {
    const shared = waysOf(key).map((way) => widest(way, stacks.of(key.host), agreement));
    const placement = shared.find(Boolean) ?? forOne(key, stacks);
    placements.push(placement);
    for (const settled of placement.settles) open.delete(settled);
  }
  return placements.flatMap((placement) => editsOf(placement, stacks));
}
