/** The events of the jobs that an engine runs in the background. */
import type { EngineEvent, LongJob } from "../model/current.js";

export type Job = LongJob | "check-for-updates";

export const JOB_EVENTS: Readonly<Record<Job, Record<"begun" | "done" | "failed", readonly number[]>>> = {
  install: { begun: [], done: [504], failed: [505] },
  upgrade: { begun: [840], done: [842, 888, 890], failed: [841] },
  "enroll-certificate": { begun: [880], done: [881], failed: [882] },
  "check-for-updates": { begun: [884], done: [885], failed: [839, 886, 887] },
};

export const LONG_JOBS: readonly LongJob[] = ["install", "upgrade", "enroll-certificate"];

export const codesOf = (job: Job): number[] => Object.values(JOB_EVENTS[job]).flat();

/** Any event of that job shows that the engine has taken it up. */
export const isAboutJob = (job: Job, { code }: EngineEvent): boolean => codesOf(job).includes(code);

export const announcesReboot = ({ code }: EngineEvent): boolean => code === 888 || code === 890;
