/** A host looks the same after a long job as before it, so only its events keep a saved plan from doing one twice. */
import type { Engine } from "../engine/engine.js";
import type { LongJob, Named } from "../model/current.js";
import type { Observed } from "../plan/index.js";
import { codesOf, isAboutJob, LONG_JOBS } from "./event-codes.js";

const FACTS: Readonly<Record<LongJob, string>> = {
  install: "the last installation",
  upgrade: "the last upgrade",
  "enroll-certificate": "the last enrolment",
};

const NONE = "none";

/** The engine drops old events. That a job has no event proves something only while the log reaches back to this one. */
const PLANNED_AT = "the event at which it was planned";

/** Each code is searched for, since other events push a job out of the latest. Those are read for a search that fails. */
async function lastEventOf(job: LongJob, engine: Engine, host: Named): Promise<string> {
  const found = await Promise.all([undefined, ...codesOf(job)].map((code) => engine.readEvents(host, 0, code)));
  const ids = found.flat().flatMap((event) => (isAboutJob(job, event) ? event.id : []));
  return ids.length > 0 ? `event ${Math.max(...ids)}` : NONE;
}

async function lastEvents(engine: Engine, host: Named, jobs: readonly LongJob[]): Promise<Observed> {
  const facts = jobs.map(async (job) => [FACTS[job], await lastEventOf(job, engine, host)]);
  return Object.fromEntries(await Promise.all(facts));
}

/** The facts that a plan with these jobs records. */
export async function observeHistory(engine: Engine, host: Named, jobs: readonly LongJob[]): Promise<Observed> {
  const facts = await lastEvents(engine, host, jobs);
  if (!Object.values(facts).includes(NONE)) return facts;
  return { ...facts, [PLANNED_AT]: String(await engine.newestEventId()) };
}

/** The same facts, as they are now. */
export async function observeHistoryAgain(engine: Engine, host: Named, observed: Observed): Promise<Observed> {
  const jobs = LONG_JOBS.filter((job) => FACTS[job] in observed);
  const facts = await lastEvents(engine, host, jobs);
  const plannedAt = observed[PLANNED_AT];
  if (plannedAt === undefined) return facts;
  const isCovered = (await engine.oldestEventId()) <= Number(plannedAt) + 1;
  return { ...facts, [PLANNED_AT]: isCovered ? plannedAt : "older than the engine's log" };
}
