import { EngineError } from "../engine/engine-error.js";
import { named } from "../model/compare.js";
import type { Brick, CurrentHost, Volume } from "../model/current.js";
import type { Diagnostic } from "../model/diagnostic.js";
import { type BrickSet, bricksOf, quorumBreach, setsOf } from "../plan/index.js";
import type { LiveHost } from "./live-host.js";
import { poll } from "./poll.js";

interface QuorumReading {
  readonly sets: readonly BrickSet[];
  /** At least the hosts that share those sets. */
  readonly peers: readonly (CurrentHost | undefined)[];
}

/** The engine's word on a brick can be minutes old, so the hosts that share a set are asked for too. */
export async function readQuorum(host: LiveHost): Promise<QuorumReading> {
  const { engine } = host.run;
  const sets = host.cluster.gluster ? setsOf(host.existing().id, await engine.readVolumes(host.cluster)) : [];
  const ids = new Set(sets.flatMap(({ bricks }) => bricks.map(({ hostId }) => hostId)));
  return { sets, peers: await Promise.all([...ids].map((id) => engine.readHost(id))) };
}

/** `leaving` are the ids of hosts that may go down at any moment. */
export function quorumLoss(
  host: LiveHost,
  { sets, peers }: QuorumReading,
  leaving: ReadonlySet<string> = new Set(),
): Diagnostic | undefined {
  const isServing = (id: string): boolean =>
    !leaving.has(id) && peers.some((peer) => peer?.id === id && peer.status === "up");
  const breach = quorumBreach(host.existing().id, sets, isServing);
  return breach ? { code: "loses-quorum", message: `Without ${host.name}, ${breach}.` } : undefined;
}

const servingBricks = (host: LiveHost, volumes: readonly Volume[] = []): Brick[] =>
  bricksOf(host.current?.id, { ...host.cluster, volumes: volumes.filter(({ up }) => up) });

export const readRunningBricks = async (host: LiveHost): Promise<Brick[]> =>
  servingBricks(host, await host.run.engine.readVolumes(host.cluster)).filter(({ up }) => up);

/** Gluster crawls every brick to count unsynced entries, so it is asked only once in so many of the shortest pauses. */
const PAUSES_PER_RENEWAL = 200;

/**
 * The engine holds a deactivation back while the host has unsynced entries, by a count that may be ten minutes old and
 * so predate the last host's outage. The result has the engine count again, and is to be called before each attempt.
 */
export function healRenewal(host: LiveHost): () => Promise<void> {
  const { engine, settings } = host.run;
  let dueAt = 0;
  return async () => {
    if (!host.cluster.capabilities.renewsHealFigures || performance.now() < dueAt) return;
    try {
      await engine.renewHealFigures(host.cluster);
      dueAt = performance.now() + settings.pollMs * PAUSES_PER_RENEWAL;
    } catch (error) {
      if (!(error instanceof EngineError)) throw error;
      host.warn(`Going by heal figures that may be ten minutes old, since they were not renewed. ${error.message}`);
      dueAt = Infinity;
    }
  };
}

/** Waits for the bricks that ran at the start of the run; on a host that was out of service then, for all. */
export async function awaitBricks(host: LiveHost, wasServing: boolean): Promise<void> {
  const { engine, settings } = host.run;
  const expected = servingBricks(host, host.cluster.volumes).filter(({ up }) => up || !wasServing);
  if (expected.length === 0 || host.current?.status !== "up") return;
  await poll(settings, { what: "its bricks" }, async () => {
    const bricks = servingBricks(host, await engine.readVolumes(host.cluster));
    const down = bricks.filter(({ name, up }) => !up && named(expected, name)).map(({ name }) => name);
    if (down.length > 0) host.progress(`waiting for its bricks: ${down.join(", ")}`);
    // An interrupted run starts no further host, so nothing depends on these bricks.
    return down.length === 0 || settings.signal.aborted ? undefined : `${down.join(", ")} did not return`;
  });
}
