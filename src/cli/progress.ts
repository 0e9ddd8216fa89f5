import type { Plan } from "../model/plan.js";
import { line } from "../report/lines.js";
import { eventLine, type Progress } from "../report/progress.js";
import { type Interruption, unlessAborted, whenAborted } from "./interruption.js";
import { canAnimate, type Output } from "./output.js";

/** A line for each event, as a log wants them. */
export function plainProgress(output: Output, hosts: Plan["hosts"] = []): Progress {
  const steps = new Map(hosts.map((host) => [host.name, host.steps.length]));
  return {
    onEvent: (event) => {
      const entry = eventLine(event, steps.get(event.host));
      if (entry) output.say(entry);
    },
    say: (message) => output.say(message),
    stop: () => {},
  };
}

export async function progressOf(plan: Plan, output: Output): Promise<Progress> {
  if (plan.hosts.length === 0 || !canAnimate(process.stderr)) return plainProgress(output, plan.hosts);
  const { showApplyProgress } = await import("./views/apply-progress.js");
  return showApplyProgress(plan, process.stderr, output.styleOf(process.stderr));
}

const STOPPING = "Stopping: hosts under way are brought to a safe point first. Ctrl-C again quits at once.";

/** Waits for work that heeds `interruption.requested` itself, unless the user insists. */
export async function seeThrough<T>(work: Promise<T>, progress: Progress, interruption: Interruption): Promise<T> {
  void whenAborted(interruption.requested).then(() => progress.say(line("", STOPPING, "caution")));
  const hint =
    "A host may be in the middle of a change. See hostform status; the next apply finishes what a plan began.";
  try {
    return await unlessAborted(interruption.insisted, work, hint);
  } finally {
    progress.stop();
  }
}
