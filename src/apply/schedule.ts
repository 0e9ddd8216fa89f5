/** The scheduler of applies and actions. */
import type { Failure } from "../model/outcome.js";
import type { Gate } from "./gate.js";
import type { ApplySettings } from "./options.js";

export const NO_ROOM: Failure = { code: "max-unavailable", reason: "Failed hosts have used up maxUnavailable." };

export const whyStopped = ({ signal }: ApplySettings): Failure =>
  signal.aborted
    ? { code: "interrupted", reason: "The run was interrupted." }
    : { code: "run-stopped", reason: "The run stopped at the first failure." };

/** A host's whole plan, or an action on one host. */
export interface Job {
  /** False while it must wait for other jobs. */
  tryStart(): boolean;
  finish(): Promise<void>;
}

/** Starts each job, in order, as soon as it may, until none can. A fault of our own stops the run like any failure. */
export async function schedule(
  jobs: readonly Job[],
  gate: Gate,
  parallelism: number,
  signal: AbortSignal,
): Promise<void> {
  const pending = new Set(jobs);
  const faults: unknown[] = [];
  let running = 0;
  const close = (): void => gate.close();
  const work = async (job: Job): Promise<void> => {
    running++;
    try {
      await job.finish();
    } catch (error) {
      faults.push(error);
      close();
    }
    running--;
    gate.wake();
  };

  if (signal.aborted) close();
  signal.addEventListener("abort", close);
  for (;;) {
    for (const job of pending) {
      if (gate.closed || running >= parallelism) break;
      if (!job.tryStart()) continue;
      pending.delete(job);
      void work(job);
    }
    if (running === 0) break;
    await gate.nextChange();
  }
  signal.removeEventListener("abort", close);
  if (faults.length > 0) throw faults[0];
}
