/** `--refresh`: has the engine ask hosts for their networks, before they are read. */
import { setTimeout as sleep } from "node:timers/promises";
import pLimit from "p-limit";
import type { CallContext, Engine } from "../engine/engine.js";
import { EngineError, type EngineFailure } from "../engine/engine-error.js";
import { naturalOrder } from "../model/compare.js";
import type { Cluster, CurrentHost } from "../model/current.js";
import { RUN_DEFAULTS } from "../model/defaults.js";
import type { Note } from "../model/plan.js";
import { clusterFinder, refreshObstacle } from "../plan/index.js";

const ATTEMPTS = 3;
const PAUSE_MS = 250;

export const MAY_NOT_REFRESH = "this login may not refresh it, which takes the right to manipulate hosts";

/** Asks again after the failures in `retried`, with a pause that grows. False when this login may not refresh. */
export async function requestRefresh(
  send: () => Promise<unknown>,
  retried: readonly EngineFailure[],
  pauseMs = 0,
): Promise<boolean> {
  for (let attempt = 1; ; attempt++) {
    try {
      await send();
      return true;
    } catch (error) {
      if (!(error instanceof EngineError)) throw error;
      if (error.failure === "forbidden") return false;
      if (attempt === ATTEMPTS || !retried.includes(error.failure)) throw error;
      await sleep(pauseMs * attempt);
    }
  }
}

/** Why the refresh failed, or nothing. */
async function refreshOne(engine: Engine, context: CallContext): Promise<string | undefined> {
  const send = (): Promise<unknown> => engine.send({ kind: "refresh" }, context, () => "");
  try {
    return (await requestRefresh(send, ["busy", "unknown-outcome"], PAUSE_MS)) ? undefined : MAY_NOT_REFRESH;
  } catch (error) {
    if (!(error instanceof EngineError) || error.failure === "unavailable") throw error;
    return error.message;
  }
}

/** Returns a note for each covered host that was not refreshed. */
export async function refreshHosts(
  engine: Engine,
  isCovered: (host: CurrentHost, cluster: Cluster) => boolean,
): Promise<Note[]> {
  const fleet = await engine.readFleet({
    aspects: ["networks"],
    aspectsOf: (host, cluster) => (isCovered(host, cluster) ? ["networks"] : []),
  });
  const clusterOf = clusterFinder(fleet);
  const hosts = fleet.hosts.toSorted((a, b) => naturalOrder(a.name, b.name));
  const notes = await pLimit(RUN_DEFAULTS.hostsAtOnce).map(hosts, async (host) => {
    const cluster = clusterOf(host);
    if (!cluster || !isCovered(host, cluster)) return [];
    const reason =
      refreshObstacle(host, cluster)?.reason ??
      (await refreshOne(engine, { hostName: host.name, host, cluster, fleet }));
    return reason === undefined ? [] : [{ host: host.name, message: `Not refreshed: ${reason.replace(/\.$/, "")}.` }];
  });
  return notes.flat();
}
