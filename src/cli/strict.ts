/** `--strict`: a warning is an error. */
import { Option } from "commander";
import { type Diagnostic, HostformError } from "../model/diagnostic.js";
import type { Plan } from "../model/plan.js";

export interface StrictFlags {
  readonly strict?: boolean;
}

export const strictOption = (): Option => new Option("--strict", "take a warning for an error");

export function refuseWarnings({ strict }: StrictFlags, warnings: readonly Diagnostic[] = []): void {
  if (!strict || warnings.length === 0) return;
  const why = "With --strict, this warning is an error.";
  throw new HostformError(warnings.map((one) => ({ ...one, hint: one.hint ? `${one.hint} ${why}` : why })));
}

/** Those of the files, the connection and the switches, when the plan was made. */
export const warningsIn = ({ notes }: Plan): Diagnostic[] =>
  notes.filter(({ warning }) => warning).map(({ code, host, message }) => ({ code, host: host ?? undefined, message }));
