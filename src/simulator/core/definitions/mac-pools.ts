/** The pools from which VMs get their MAC addresses. Engine 3.6 gives one to a data center, and later ones to a cluster. */
import { merged } from "../inventory.js";
import type { Cluster, DataCenter, MacPool, MacRange } from "../model.js";
import { internalError, refused } from "../refusal.js";
import { lookUp, type World } from "../world.js";
import { checkNameFree, checkUnused, remove } from "./common.js";

export type MacPoolFields = Partial<Omit<MacPool, "id">>;

interface Span {
  readonly first: number;
  readonly last: number;
}

/** The number of addresses that share their first byte. The lowest bit of that byte marks a multicast address. */
const BLOCK = 2 ** 40;
const LONGEST_RANGE = 2 ** 31 - 1;

export const hasMacPools = (world: World): boolean => world.release.version >= 3.6;

export const clustersOwnMacPools = (world: World): boolean => world.release.version >= 4.1;

const macPoolOf = (world: World, cluster: Cluster): MacPool | undefined =>
  clustersOwnMacPools(world) ? cluster.macPool : cluster.dataCenter?.macPool;

/** From 4.1 a data center shows a pool only if all of its clusters have the same one. */
export function macPoolShownBy(world: World, dataCenter: DataCenter): MacPool | undefined {
  if (!clustersOwnMacPools(world)) return dataCenter.macPool;
  const [pool, ...others] = new Set(world.clustersOf(dataCenter).map(({ macPool }) => macPool));
  return others.length === 0 ? pool : undefined;
}

const numberOf = (mac: string): number => Number.parseInt(mac.replaceAll(":", ""), 16);

const isMulticast = (mac: number): boolean => Math.floor(mac / BLOCK) % 2 === 1;

/** The engine stores a range as it was sent. It uses the range in either direction, and without multicast ends. */
function usablePart({ from, to }: MacRange): Span[] {
  let first = Math.min(numberOf(from), numberOf(to));
  if (isMulticast(first)) first += BLOCK - (first % BLOCK);
  let last = Math.min(Math.max(numberOf(from), numberOf(to)), first + LONGEST_RANGE - 1);
  if (isMulticast(last)) last -= (last % BLOCK) + 1;
  return first <= last ? [{ first, last }] : [];
}

const spansOf = ({ ranges }: MacPool): Span[] => ranges.flatMap(usablePart);

const overlap = (some: readonly Span[], others: readonly Span[]): boolean =>
  some.some((one) => others.some((other) => one !== other && one.first <= other.last && other.first <= one.last));

const macsOf = (world: World, clusters: readonly Cluster[]): string[] =>
  world.stoppedVms.flatMap(({ cluster, macs = [] }) => (cluster && clusters.includes(cluster) ? macs : []));

function macsIn(world: World, pool: MacPool): string[] {
  const clusters = world.clusters.filter((cluster) => macPoolOf(world, cluster) === pool);
  return macsOf(world, clusters);
}

const hasDuplicates = (macs: readonly string[]): boolean => new Set(macs).size < macs.length;

function checkFormats({ name, ranges }: MacPool): void {
  if (name === "") throw refused(400, "The name of a MAC Pool may not be empty.");
  if (ranges.length === 0) throw refused(400, "A MAC Pool must contain at least one MAC range.");
  if (!ranges.flatMap(({ from, to }) => [from, to]).every((mac) => /^([\da-f]{2}:){5}[\da-f]{2}$/i.test(mac)))
    throw refused(400, 'MAC Address must be in format "HH:HH:HH:HH:HH:HH" where H is a hexadecimal character.');
}

function checkAgainstOthers(world: World, pool: MacPool): void {
  const others = world.macPools.filter(({ id }) => id !== pool.id);
  checkNameFree("MAC Pool", pool.name, others, false);
  if (world.release.version < 4.4) return;
  const spans = spansOf(pool);
  if (overlap(spans, spans)) throw refused(409, "The MAC Pool contains overlapping ranges.");
  const overlapped = others.filter((other) => overlap(spans, spansOf(other))).map(({ name }) => `'${name}'`);
  if (overlapped.length > 0) throw refused(409, `The MAC Pool overlaps with other pools: ${overlapped.join(", ")}.`);
}

/** No rule covers this. The command fails when it builds the pool. */
function checkUsable(pool: MacPool): void {
  if (spansOf(pool).length === 0) throw internalError();
}

export const newMacPool = (world: World, name: string): MacPool => ({
  id: world.newMacPoolId(),
  name,
  allowDuplicates: false,
  isDefault: false,
  ranges: [],
});

export function addMacPool(world: World, fields: MacPoolFields): MacPool {
  const pool = merged(newMacPool(world, ""), fields);
  checkFormats(pool);
  if (pool.isDefault) throw refused(400, "Cannot create MAC Pool. Setting the default MAC Pool is not supported.");
  checkAgainstOthers(world, pool);
  checkUsable(pool);
  world.macPools.push(pool);
  world.journal.engine(10700, `MAC Pool '${pool.name}' (id=${pool.id}) was created.`);
  return pool;
}

/** Nothing keeps a range from shrinking past addresses that are in use. */
export function editMacPool(world: World, pool: MacPool, fields: MacPoolFields): void {
  const edited = merged(pool, fields);
  checkFormats(edited);
  checkAgainstOthers(world, edited);
  const forbids = pool.allowDuplicates && !edited.allowDuplicates;
  if (forbids && world.release.version >= 4.1 && hasDuplicates(macsIn(world, pool)))
    throw refused(409, "Cannot edit MAC Pool. It contains duplicate MAC addresses.");
  if (edited.isDefault !== pool.isDefault)
    throw refused(400, "Cannot edit MAC Pool. Changing the default MAC Pool is not supported.");
  checkUsable(edited);
  Object.assign(pool, edited);
  world.journal.engine(10702, `MAC Pool '${pool.name}' (id=${pool.id}) was changed.`);
}

export function removeMacPool(world: World, pool: MacPool): void {
  if (pool.isDefault) throw refused(409, "Cannot remove MAC Pool. The default MAC Pool cannot be removed.");
  const owners = clustersOwnMacPools(world) ? world.clusters : world.dataCenters;
  const users = owners.filter(({ macPool }) => macPool === pool);
  checkUnused("remove MAC Pool", clustersOwnMacPools(world) ? "Clusters" : "Data Centers", users);
  remove(world.macPools, pool);
  world.journal.engine(10704, `MAC Pool '${pool.name}' (id=${pool.id}) was removed.`);
}

/** The pool that a request gives to these clusters. Their VMs keep their addresses, which must be free there. */
export function macPoolFor(world: World, id: string, clusters: readonly Cluster[]): MacPool {
  const pool = lookUp(world.macPools, { id });
  if (!pool) throw internalError();
  if (pool.allowDuplicates || !clustersOwnMacPools(world)) return pool;
  const arriving = clusters.filter(({ macPool }) => macPool !== pool);
  const macs = macsOf(world, arriving);
  if (hasDuplicates(macs) || macsIn(world, pool).some((mac) => macs.includes(mac)))
    throw refused(409, "The MAC addresses cannot move to the other MAC Pool, because some would be duplicates.");
  return pool;
}
