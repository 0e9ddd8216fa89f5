/** How a run fails: the errors that it throws, and what its result says of them. */
import { HostformError, StalePlanError } from "../model/diagnostic.js";
import type { Failure } from "../model/outcome.js";

export const problem = (code: string, message: string, hint?: string): HostformError =>
  new HostformError({ code, message, hint });

/** For a `catch`. Any other error is a fault of our own, which is thrown on. */
export function expected(error: unknown): HostformError {
  if (error instanceof HostformError) return error;
  throw error;
}

/** The checks that precede a run say that nothing was written, which is no longer true when they are made in one. */
function hintInRun(error: HostformError, code: string | undefined): string | undefined {
  if (error instanceof StalePlanError) return "Plan again.";
  return code === "hazard-not-accepted" ? "Accept it with --allow, and apply again." : undefined;
}

/** `context` says what was under way, and goes before the error's own words. */
export function failureOf(thrown: unknown, context?: string): Failure {
  const error = expected(thrown);
  const code = error.diagnostics[0]?.code;
  const hint = hintInRun(error, code);
  const sentences = hint ? [...error.diagnostics.map(({ message }) => message), hint] : [error.message];
  return { code, reason: [context, ...sentences].filter(Boolean).join(" ") };
}
