/** An upgrade, an enrolment or a check for updates. The engine answers at once, and only an event says how it ended. */
import { EngineError } from "../engine/engine-error.js";
import { isReachable } from "../model/host-status.js";
import { JOB_EVENTS } from "../operations/event-codes.js";
import { eventsSince, newestEvent } from "./events.js";
import { problem } from "./failure.js";
import type { LiveHost } from "./live-host.js";
import { send } from "./send.js";
import { watch } from "./waits.js";

const WHAT = {
  upgrade: "the upgrade",
  "enroll-certificate": "the enrolment",
  "check-for-updates": "the check for updates",
} as const;

/** "Update available" clears before the reboot, so the host is waited for until it answers again, however long it is silent. */
export async function runHostJob(kind: keyof typeof JOB_EVENTS, host: LiveHost): Promise<void> {
  const afterEvent = await newestEvent(host.run.engine);
  if (afterEvent === undefined)
    throw problem("events-forbidden", `This login may not read events, which alone tell how ${WHAT[kind]} ends.`);
  await send({ kind }, host, { once: true, afterEvent }).catch((error: unknown) => {
    if (error instanceof EngineError && error.failure === "unknown-outcome") host.hasOpenJob = true;
    throw error;
  });
  host.hasOpenJob = true;

  const fail = (): never => {
    host.hasOpenJob = false;
    throw problem("job-failed", `The engine could not finish ${WHAT[kind]}.`);
  };
  const { failed, done }: Record<"failed" | "done", readonly number[]> = JOB_EVENTS[kind];
  let hasFinished = false;
  await watch(host, { what: WHAT[kind], interruptible: true, isJob: true }, async ({ status }) => {
    if (status === "install_failed" && kind !== "check-for-updates") fail();
    // The status was read before the events, so it counts only from the next look on.
    if (hasFinished) return isReachable(status);
    const events = await eventsSince(host, afterEvent);
    if (events.some(({ code }) => failed.includes(code))) fail();
    hasFinished = events.some(({ code }) => done.includes(code));
    return false;
  });
  host.hasOpenJob = false;
  host.markStale();
}
