import type { ApplyEvent, HostOutcome } from "../model/outcome.js";
import { type Line, line } from "./lines.js";

/** What shows a run as it goes: plain lines, or the live view. */
export interface Progress {
  readonly onEvent: (event: ApplyEvent) => void;
  readonly say: (message: Line) => void;
  readonly stop: () => void;
}

export type Ending = HostOutcome["outcome"] | "stopped";

/** A host that the run left halfway for no fault of its own is `failed` in the JSON, which has no other word for it. */
export const endingOf = ({ outcome, code }: Pick<HostOutcome, "outcome" | "code">): Ending =>
  outcome === "failed" && (code === "interrupted" || code === "run-stopped") ? "stopped" : outcome;

export const warningLine = (message: string): Line => line("Warning: ", message, "caution");

/** Such as `[2/5] `. An action outside a plan has no count of steps, and no label. */
export const stepLabel = (index: number, steps: number | undefined): string =>
  steps ? `[${index + 1}/${steps}] ` : "";

/** What an event adds to the log of a run, if anything. `steps` is how many steps its host has. */
export function eventLine(event: ApplyEvent, steps: number | undefined): Line | undefined {
  const lead = `${event.host}: `;
  switch (event.type) {
    case "host-started":
    case "step-finished":
      return undefined;
    case "step-started":
      return line(lead, `${stepLabel(event.index, steps)}${event.step.reason}`);
    case "step-skipped":
      return line(lead, `${stepLabel(event.index, steps)}skipped: ${event.step.reason}`, "faint");
    case "progress":
      return line(lead, event.message);
    case "warning":
      return line(lead, `warning: ${event.message}`, "caution");
    case "host-finished": {
      const { outcome, reason } = event.outcome;
      if (outcome === "not-attempted") return undefined;
      if (endingOf(event.outcome) === "stopped") return line(lead, `stopped: ${reason ?? ""}`, "caution");
      return outcome === "changed" ? line(lead, "changed", "good") : line(lead, `failed: ${reason ?? ""}`, "bad");
    }
  }
}
