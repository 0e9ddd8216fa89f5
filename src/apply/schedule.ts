import type { Gate } from "./gate.js";

/** A host's whole plan, or one step of a definition. */
export interface Job {
  /** False while it must wait for other jobs. */
  tryStart(): boolean;
  finish(): Promise<void>;
}

/** Starts each job, in order, as soon as it may. A fault of our own stops the run like any failure. */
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
