/** The numbered calls of a host, a group of hosts or a definition. */

import type { Step } from "../model/plan.js";
import { allOf } from "../model/some-of.js";
import { fixedLine, indented, type Line, line } from "./lines.js";

export interface ShownStep extends Pick<Step, "method" | "path" | "body" | "reason" | "hazards" | "tentative"> {
  /** Set when the other hosts of the group do without this step. */
  readonly onlyFor?: readonly string[];
  readonly afterHosts?: boolean;
  readonly reconfigures?: readonly string[];
}

export const UUID = /[0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12}/gi;

/** What fits beside a method at 80 columns. Only paths with two ids are longer. */
const LONGEST_PATH = 66;

const IF_NEEDED = " (only if the host turns out to need this call)";

const shortId = (id: string): string => `${id.slice(0, 8)}...`;

function stepLines(step: ShownStep, number: string, verbose: boolean): Line[] {
  const path = verbose || step.path.length <= LONGEST_PATH ? step.path : step.path.replace(UUID, shortId);
  const body = verbose && step.body ? step.body.trimEnd().split(/\r?\n/) : [];
  const details = [
    fixedLine(`${step.method} ${path}`, "faint"),
    ...(step.onlyFor ? [line("only for: ", allOf(step.onlyFor))] : []),
    ...(step.afterHosts ? [line("when: ", "after the hosts")] : []),
    ...(step.reconfigures?.length ? [line("the engine reconfigures: ", allOf(step.reconfigures), "caution")] : []),
    ...(step.hazards.length > 0
      ? [line("hazard: ", step.hazards.join(", ") + (step.tentative ? IF_NEEDED : ""), "bad")]
      : []),
    ...indented(body.map((row) => fixedLine(row, "faint"))),
  ];
  return [line(number, step.reason), ...indented(details, " ".repeat(number.length))];
}

export function callLines(steps: readonly ShownStep[], verbose = false): Line[] {
  const digits = String(steps.length).length;
  return steps.flatMap((step, index) => stepLines(step, `${`${index + 1}`.padStart(digits)}. `, verbose));
}
