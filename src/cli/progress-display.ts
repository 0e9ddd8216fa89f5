import type { ApplyEvent } from "../model/outcome.js";
import type { Line } from "../report/lines.js";

/** What shows a run as it goes: plain lines, or the live view. */
export interface Progress {
  readonly onEvent: (event: ApplyEvent) => void;
  readonly say: (message: Line) => void;
  readonly stop: () => void;
}
