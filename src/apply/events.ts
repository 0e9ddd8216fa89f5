/** Events only explain and hint, so a user who may not read them loses nothing else. */
import type { Engine } from "../engine/engine.js";
import { EngineError } from "../engine/engine-error.js";
import type { EngineEvent } from "../model/current.js";
import type { LiveHost } from "./live-host.js";

const MOST_EVENTS = 10;

export const orElse =
  <T>(fallback: T) =>
  (error: unknown): T => {
    if (error instanceof EngineError) return fallback;
    throw error;
  };

/** Undefined when it cannot be read: then no event can be told from an old one. */
export const newestEvent = (engine: Engine): Promise<number | undefined> =>
  engine.newestEventId().catch(orElse(undefined));

export async function eventsSince({ run, current }: LiveHost, afterId: number | undefined): Promise<EngineEvent[]> {
  return current && afterId !== undefined ? run.engine.readEvents(current, afterId).catch(orElse([])) : [];
}

export const troublesSince = async (host: LiveHost, afterId: number | undefined): Promise<EngineEvent[]> =>
  (await eventsSince(host, afterId)).filter(({ severity }) => severity !== "normal").slice(-MOST_EVENTS);
