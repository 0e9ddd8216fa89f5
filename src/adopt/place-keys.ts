/** Chooses where each key of a host is written: as widely as is true for every host that it then reaches. */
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
  readonly hosts: readonly string[];
}

const signatureOf = ({ path, value }: Key): string => textOf([path, value]);

/** The hosts that the key would reach from this spot, provided that it is true of them all. */
function reachOf(spot: Spot, key: Key, agreeing: ReadonlySet<string>, stacks: HostStacks): string[] {
  const users = stacks.usersOf(spot);
  const isReached = (host: string): boolean => stacks.reaches(spot, host, key.path);
  return users.some((host) => !agreeing.has(host) && isReached(host)) ? [] : users.filter(isReached);
}

/** Undefined unless the key can be written once for several hosts. */
function widest(
  key: SharedKey,
  host: string,
  agreeing: ReadonlySet<string>,
  stacks: HostStacks,
): Placement | undefined {
  if (agreeing.size < 2) return undefined;
  const stack = stacks.of(host);
  const winner = winnerIn(stack, key.path);
  // A profile that removes its hosts would be a trap for the next host that is given it.
  const isRemoval = key.path[0] === "state" && key.value === ABSENT;
  const canHold = (spot: Spot): unknown =>
    isRemoval ? spot.base[0] === "hosts" : !key.isPart || nodeIn(spot, key.path);
  const spots = stack.slice(Math.max(0, winner)).filter(canHold);
  const placements = spots.map((spot) => ({ spot, key, hosts: reachOf(spot, key, agreeing, stacks) }));
  const most = Math.max(2, ...placements.map(({ hosts }) => hosts.length));
  const best = placements.filter(({ hosts }) => hosts.length === most);
  const tied = best.map(({ spot }) => spot);
  const spot = tied.find((one) => one === stack[winner]) ?? nearestTo(key.path, tied);
  return best.find((one) => one.spot === spot);
}

/** A profile that serves no other host is edited where it writes the key. Whether a host is there is its own matter. */
function forOne(key: HostKey, stacks: HostStacks): Placement {
  const { host, path } = key;
  const stack = stacks.of(host);
  const winner = stack[winnerIn(stack, path)];
  const isAlone = winner && path[0] !== "state" && stacks.usersOf(winner).length === 1;
  return { spot: isAlone ? winner : stacks.ownSpot(host, path), key, hosts: [host] };
}

/** In a section that is complete, an entry that nothing else writes says the most by not being there. */
function canBeDeleted({ spot, key: { path, isAbsent }, hosts }: Placement, stacks: HostStacks): boolean {
  if (!isAbsent || path[2] === "options" || !spellsOut(spot, path)) return false;
  return hosts.every((host) => {
    const stack = stacks.of(host);
    const keeps = textAt(topmost(stack, ["unlisted"]))?.toLowerCase() === "keep" || stacks.keepsByDefault(host);
    return (path.length > 2 || !keeps) && !stack.some((other) => other !== spot && nodeIn(other, path));
  });
}

function editsOf(placement: Placement, stacks: HostStacks): Edit[] {
  const { spot, key, hosts } = placement;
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
  const waysOf = (key: HostKey): SharedKey[] => [...(key.shared ?? []), key];
  const ways = keys.flatMap((key) => waysOf(key).map((way) => ({ way, key })));
  const alike = groupBy(ways, ({ way }) => signatureOf(way));
  const agreeing = new Map([...alike].map(([signature, all]) => [signature, new Set(all.map(({ key }) => key.host))]));
  const placed = new Set<HostKey>();
  const placements: Placement[] = [];
  for (const key of keys) {
    if (placed.has(key)) continue;
    const shared = waysOf(key)
      .map((way) => widest(way, key.host, agreeing.get(signatureOf(way)) ?? new Set(), stacks))
      .find(Boolean);
    placements.push(shared ?? forOne(key, stacks));
    if (!shared) continue;
    const reached = new Set(shared.hosts);
    for (const other of alike.get(signatureOf(shared.key)) ?? [])
      if (reached.has(other.key.host)) placed.add(other.key);
  }
  return placements.flatMap((placement) => editsOf(placement, stacks));
}
