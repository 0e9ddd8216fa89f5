import type { ApplyEvent } from "../model/outcome.js";
import type { Plan } from "../model/plan.js";
import { fixedLine, type Line } from "./lines.js";
import { endingOf, eventLine, stepLabel } from "./progress.js";
import { count } from "./wording.js";

const SPINNER = "⠋⠙⠹⠸⠼⠴⠦⠧⠇⠏";
const SPINNER_STEP_MS = 100;

interface Activity {
  readonly since: number;
  readonly step: string;
  /** What the step is waiting for. */
  readonly detail?: string;
}

function elapsed(milliseconds: number): string {
  const seconds = Math.floor(milliseconds / 1000);
  return `${Math.floor(seconds / 60)}:${String(seconds % 60).padStart(2, "0")}`;
}

/** The state of a run, as a terminal shows it. Times are in milliseconds, on any one clock. */
export class RunBoard {
  /** What is over and done with. It only grows. */
  readonly log: Line[] = [];
  readonly #plan: Plan;
  readonly #steps: ReadonlyMap<string, number>;
  readonly #running = new Map<string, Activity>();
  readonly #finished = { changed: 0, failed: 0, stopped: 0, "not-attempted": 0 };
  #started = false;

  constructor(plan: Plan) {
    this.#plan = plan;
    this.#steps = new Map(plan.hosts.map((host) => [host.name, host.steps.length]));
  }

  record(event: ApplyEvent, now: number): void {
    const { host } = event;
    const steps = this.#steps.get(host);
    const activity = this.#running.get(host) ?? { since: now, step: "checking" };
    this.#started ||= event.type === "host-started";
    // A definition or the lock never finishes as a host does, so its progress gets no row and goes to the log.
    const hasRow = this.#running.has(host);
    if (event.type === "host-started") this.#running.set(host, activity);
    else if (event.type === "progress" && hasRow) this.#running.set(host, { ...activity, detail: event.message });
    else if (event.type === "step-started") {
      this.#running.set(host, { since: activity.since, step: `${stepLabel(event.index, steps)}${event.step.reason}` });
    } else {
      const entry = eventLine(event, steps);
      if (entry) this.log.push(entry);
    }
    if (event.type !== "host-finished") return;
    this.#running.delete(host);
    this.#finished[endingOf(event.outcome)]++;
  }

  /** The hosts under way, then the totals. Nothing until a host starts, since the run may still be refused. */
  live(now: number): Line[] {
    if (!this.#started) return [];
    const spinner = SPINNER[Math.floor(now / SPINNER_STEP_MS) % SPINNER.length];
    const rows = [...this.#running].flatMap(([host, { since, step, detail }]) => [
      fixedLine(`${spinner} ${host} ${elapsed(now - since)} ${step}`),
      ...(detail ? [fixedLine(`    ${detail}`, "faint")] : []),
    ]);
    const { changed, failed } = this.#finished;
    const totals = `${changed} of ${count(this.#plan.hosts.length, "host")} changed${failed ? `, ${failed} failed` : ""}`;
    return [...rows, fixedLine(totals, "strong")];
  }
}
