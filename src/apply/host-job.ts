/**
 * An installation, an upgrade, an enrolment or a check for updates. The engine answers at once, and only an event says
 * how the job ended. A job is done when that event has come, the host is back, and the machine answers.
 */
import type { Reply } from "../engine/engine.js";
import { EngineError } from "../engine/engine-error.js";
import type { EngineEvent } from "../model/current.js";
import type { HostformError } from "../model/diagnostic.js";
import { describeStatus, isReachable } from "../model/host-status.js";
import type { Operation } from "../model/operation.js";
import { announcesReboot, JOB_EVENTS, type Job, LONG_JOBS } from "../operations/event-codes.js";
import { readFailedJob } from "../operations/failed-job.js";
import { eventsSince, newestEvent, orElse } from "./events.js";
import { problem } from "./failure.js";
import type { LiveHost } from "./live-host.js";
import { poll } from "./poll.js";
import { send } from "./send.js";
import { awaitReturn, watch } from "./waits.js";

const WHAT: Readonly<Record<Job, string>> = {
  install: "the installation",
  upgrade: "the upgrade",
  "enroll-certificate": "the enrolment",
  "check-for-updates": "the check for updates",
};

/** An agent that was only restarted has this many times `statusHoldMs` to answer, which is two minutes by default. */
const RESTART_HOLDS = 12;

function failureOfJob(job: Job, host: LiveHost): HostformError {
  host.hasOpenJob = false;
  return job === "install"
    ? problem("installation-failed", "The installation failed.")
    : problem("job-failed", `The engine could not finish ${WHAT[job]}.`);
}

/** Throws if one of these jobs has failed, and says whether one is done. */
function hasEnded(jobs: readonly Job[], events: readonly EngineEvent[], host: LiveHost): boolean {
  const logged = (codes: readonly number[]): boolean => events.some(({ code }) => codes.includes(code));
  const failed = jobs.find((job) => logged(JOB_EVENTS[job].failed));
  if (failed) throw failureOfJob(failed, host);
  return jobs.some((job) => logged(JOB_EVENTS[job].done));
}

/** The engine puts `maintenance` back on a timer, and polls no host in that status. So only a refresh shows the machine. */
async function awaitAnswer(host: LiveHost, reboots: boolean): Promise<void> {
  if (host.existing().status !== "maintenance") return;
  const { engine, settings } = host.run;
  const wait = { what: "the machine to answer", interruptible: true };
  host.hasOpenJob = true;
  await poll(settings, wait, async (waitedMs) => {
    try {
      await engine.send({ kind: "refresh" }, host.context, settings.secrets);
      return undefined;
    } catch (error) {
      if (!(error instanceof EngineError)) throw error;
      if (error.failure === "forbidden") {
        host.warn("This login may not refresh it, so the machine was not seen to answer again.");
        return undefined;
      }
      if (!reboots && error.failure === "refused" && waitedMs >= RESTART_HOLDS * settings.statusHoldMs)
        throw problem("host-not-responding", `Its agent does not answer any more. ${error.message}`);
      await host.reread();
      host.progress(`waiting for ${wait.what}`);
      return `it is ${describeStatus(host.existing())} to the engine, and a refresh fails`;
    }
  });
  host.hasOpenJob = false;
}

/** Sends an addition, an approval or a reinstallation. A login that may not read events has only the status to go by. */
export async function runInstallation(
  operation: Extract<Operation, { installation: unknown }>,
  host: LiveHost,
  expectsNonOperational: boolean,
): Promise<Reply> {
  const { engine, settings } = host.run;
  const from = host.current?.status;
  const afterEvent = await newestEvent(engine);
  const reply = await send(operation, host, { once: operation.kind === "install", afterEvent });

  let hasBegun = false;
  await watch(host, { what: WHAT.install, interruptible: true, isJob: true }, async ({ status }, heldMs) => {
    const isHeld = heldMs >= settings.statusHoldMs;
    hasBegun ||= status !== from || isHeld;
    if (status === "installing") return false;
    if (hasEnded(["install"], await eventsSince(host, afterEvent), host)) return true;
    if (hasBegun && status === "install_failed") throw failureOfJob("install", host);
    // A failure sets this status a moment before it logs its event.
    return status === "non_operational" ? isHeld : hasBegun && isReachable(status);
  });
  await awaitReturn(host, { what: WHAT.install, expectsNonOperational });
  const reboots = host.cluster.capabilities.rebootChoice && operation.installation.reboot !== false;
  if (reboots) await awaitAnswer(host, true);
  return reply;
}

export async function runHostJob(job: Exclude<Job, "install">, host: LiveHost): Promise<void> {
  const afterEvent = await newestEvent(host.run.engine);
  if (afterEvent === undefined)
    throw problem("events-forbidden", `This login may not read events, which alone tell how ${WHAT[job]} ends.`);
  await send({ kind: job }, host, { once: true, afterEvent }).catch((error: unknown) => {
    if (error instanceof EngineError && error.failure === "unknown-outcome") host.hasOpenJob = true;
    throw error;
  });
  host.hasOpenJob = true;

  const touchesMachine = job !== "check-for-updates";
  let reboots = false;
  await watch(host, { what: WHAT[job], interruptible: true, isJob: true }, async ({ status }) => {
    if (status === "install_failed" && touchesMachine) throw failureOfJob(job, host);
    const events = await eventsSince(host, afterEvent);
    reboots ||= status === "reboot" || events.some(announcesReboot);
    return hasEnded([job], events, host);
  });
  if (touchesMachine) {
    await watch(host, { what: WHAT[job], interruptible: true }, ({ status }) => {
      if (status === "install_failed") throw failureOfJob(job, host);
      reboots ||= status === "reboot";
      return isReachable(status);
    });
    await awaitAnswer(host, reboots);
  }
  host.hasOpenJob = false;
  host.markStale();
}

/** Sees a job to its end that an earlier run or somebody else began. */
export async function joinJob(host: LiveHost): Promise<void> {
  const { engine, settings } = host.run;
  const afterEvent = await newestEvent(engine);
  const failed = await readFailedJob(engine, host.existing(), host.cluster).catch(orElse(undefined));
  if (failed) throw failureOfJob(failed, host);
  await watch(host, { what: WHAT.install, interruptible: true, isJob: true }, async ({ status }, heldMs) => {
    if (hasEnded(LONG_JOBS, await eventsSince(host, afterEvent), host)) return true;
    if (status === "install_failed") throw failureOfJob("install", host);
    return status === "non_operational" ? heldMs >= settings.statusHoldMs : isReachable(status);
  });
  await awaitReturn(host, { what: WHAT.install, expectsNonOperational: true });
  await awaitAnswer(host, true);
}
