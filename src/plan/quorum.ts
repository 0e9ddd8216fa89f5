import { setting } from "../model/compare.js";
import type { Brick, Cluster, Volume } from "../model/current.js";
import { needVolumes } from "../model/unread.js";

/** A host that does not exist yet has none. */
export const bricksOf = (hostId: string | undefined, cluster: Cluster): Brick[] =>
  (hostId ? needVolumes(cluster) : []).flatMap((volume) => volume.bricks.filter((brick) => brick.hostId === hostId));

/** Bricks that hold the same data, and how many of them must be up. */
export interface BrickSet {
  readonly volume: string;
  readonly bricks: readonly Brick[];
  readonly needed: number;
  /** With exactly half of the bricks up, Gluster's `auto` rule wants the first among them. */
  readonly firstBreaksTie: boolean;
}

function ruleOf(volume: Volume): { size: number; needed: number; firstBreaksTie: boolean } | undefined {
  if (volume.type.includes("disperse") && volume.disperseCount > 0) {
    return { size: volume.disperseCount, needed: volume.disperseCount - volume.redundancyCount, firstBreaksTie: false };
  }
  const size = volume.replicaCount;
  if (!volume.type.includes("replicate") || size < 2) return undefined;
  const type = setting(volume.options, "cluster.quorum-type");
  const majority = Math.ceil(size / 2);
  const fixed = Number(setting(volume.options, "cluster.quorum-count")) || majority;
  const needed = type === "fixed" ? fixed : type === "none" ? 1 : majority;
  return { size, needed, firstBreaksTie: type === "auto" && size % 2 === 0 };
}

/** The replica and disperse sets of started volumes that have a brick on this host. */
export function setsOf(hostId: string, volumes: readonly Volume[]): BrickSet[] {
  return volumes.flatMap((volume) => {
    const rule = volume.up ? ruleOf(volume) : undefined;
    if (!rule) return [];
    const { size, ...need } = rule;
    return Array.from({ length: Math.ceil(volume.bricks.length / size) }, (_, index) => ({
      volume: volume.name,
      bricks: volume.bricks.slice(index * size, (index + 1) * size),
      ...need,
    })).filter((set) => set.bricks.some((brick) => brick.hostId === hostId));
  });
}

/** Says which set would fall below quorum without this host, or nothing. The bricks of `revived` hosts count as up. */
export function quorumBreach(
  hostId: string,
  sets: readonly BrickSet[],
  isServing: (hostId: string) => boolean,
  revived: ReadonlySet<string> = new Set(),
): string | undefined {
  const isUp = (brick: Brick): boolean => isServing(brick.hostId) && (brick.up || revived.has(brick.hostId));
  for (const { volume, bricks, needed, firstBreaksTie } of sets) {
    const up = bricks.filter(isUp);
    const left = up.filter((brick) => brick.hostId !== hostId);
    if (left.length === up.length) continue;
    const losesTie = firstBreaksTie && left.length === needed && left[0] !== bricks[0];
    if (left.length >= needed && !losesTie) continue;
    const down = bricks.filter((brick) => !isUp(brick)).map((brick) => brick.name);
    const need = losesTie ? "its first brick among them" : needed;
    const already = down.length > 0 ? ` (down already: ${down.join(", ")})` : "";
    return `volume ${volume} would keep ${left.length} of ${bricks.length} bricks in a set, and needs ${need}${already}`;
  }
  return undefined;
}
