import { observedIpv4 } from "./addresses.js";
import { attachmentOf } from "./layout.js";
import type { Brick, Host, Volume } from "./model.js";

export const volumesOn = (host: Host): Volume[] =>
  host.cluster.volumes.filter((volume) => volume.bricks.some((brick) => brick.host === host));

export function brickName({ network }: Volume, { host, directory }: Brick): string {
  const attachment = network === undefined ? undefined : attachmentOf(host.record, network);
  return `${(attachment && observedIpv4(host, attachment).address) ?? host.address}:${directory}`;
}

/** As the engine has it on record. */
export const isBrickUp = (volume: Volume, brick: Brick): boolean =>
  volume.started && (brick.host.bricksUp || brick.host.bricksSeemUp);

/** Replica or disperse sets: the bricks in listed order. A plain distributed volume has none. */
export function brickSets(volume: Volume): Brick[][] {
  const size = volume.disperse || volume.replica;
  if (size < 2) return [];
  return Array.from({ length: volume.bricks.length / size }, (_, set) =>
    volume.bricks.slice(set * size, (set + 1) * size),
  );
}

export function volumeType(volume: Volume): string {
  const sets = brickSets(volume).length;
  if (sets === 0) return "distribute";
  return `${sets > 1 ? "distributed_" : ""}${volume.disperse > 0 ? "disperse" : "replicate"}`;
}

/** How many bricks of a set must be up for it to take writes. */
export function quorumOf(volume: Volume): number {
  if (volume.disperse > 0) return volume.disperse - volume.redundancy;
  if (volume.options["cluster.quorum-type"] === "fixed") return Number(volume.options["cluster.quorum-count"] ?? 1);
  return Math.ceil(volume.replica / 2);
}

/** The engine's own check, which skips dispersed volumes and those without a quorum option. */
export function volumesEngineProtects(host: Host): Volume[] {
  return volumesOn(host).filter(
    (volume) =>
      volume.disperse === 0 &&
      ["auto", "fixed"].includes(volume.options["cluster.quorum-type"] ?? "") &&
      brickSets(volume).some((set) => {
        const up = set.filter((brick) => isBrickUp(volume, brick));
        const staying = up.filter((brick) => brick.host !== host);
        return staying.length < up.length && staying.length < quorumOf(volume);
      }),
  );
}
