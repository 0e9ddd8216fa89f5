/** Of the engine's log, a plan needs only when each host last had a long job, and how that ended. */
import pLimit from "p-limit";
import type { Engine } from "../engine/engine.js";
import type { CurrentFleet } from "../model/current.js";
import { RUN_DEFAULTS } from "../model/defaults.js";
import { groupBy } from "../model/group-by.js";
import { codesOf, LONG_JOBS } from "../operations/event-codes.js";
import { mayHaveFailedJob, TELLING_CODES } from "../operations/failed-job.js";
import type { Facts, StoredEvent } from "./format.js";

function lastOfEachCode(events: readonly StoredEvent[]): StoredEvent[] {
  const byAge = events.toSorted((a, b) => a.id - b.id);
  const last = new Map(byAge.map(({ id, code }) => [code, { id, code }]));
  return [...last.values()].sort((a, b) => a.id - b.id);
}

/** One search for each code covers all hosts. Only a host in trouble costs a request of its own. */
export async function readJobEvents(engine: Engine, { hosts }: CurrentFleet): Promise<Facts["jobEvents"]> {
  const ofJobs = await Promise.all(LONG_JOBS.flatMap(codesOf).map((code) => engine.readHostEvents(code)));
  const ofTroubled = await pLimit(RUN_DEFAULTS.hostsAtOnce).map(hosts.filter(mayHaveFailedJob), async (host) =>
    (await engine.readEvents(host, 0))
      .filter(({ code }) => TELLING_CODES.includes(code))
      .map((event) => ({ ...event, hostId: host.id })),
  );
  const byHost = groupBy([...ofJobs, ...ofTroubled].flat(), ({ hostId }) => hostId);
  const entries = hosts.flatMap(({ id }) => {
    const events = byHost.get(id);
    return events ? [[id, lastOfEachCode(events)] as const] : [];
  });
  return Object.fromEntries(entries);
}
