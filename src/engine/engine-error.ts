import { type Diagnostic, HostformError } from "../model/diagnostic.js";

export type EngineFailure =
  /** The engine said no on the merits, or the host rejected the change and rolled it back. */
  | "refused"
  /** This user may not do it. */
  | "forbidden"
  /** Nothing was changed, and the same request may succeed later: a lock, a 429, no connection made. */
  | "busy"
  | "not-found"
  /** A write may or may not have happened: a lost or cut-off answer, a time-out, a 5xx, a fault with no detail. */
  | "unknown-outcome"
  /** No session, or a read that kept failing or made no sense. */
  | "unavailable";

export class EngineError extends HostformError {
  readonly failure: EngineFailure;
  readonly status: number | undefined;

  constructor(failure: EngineFailure, diagnostic: Diagnostic, status?: number) {
    super(diagnostic);
    this.failure = failure;
    this.status = status;
  }
}

/** This engine cannot honour one of the connection's options. The caller knows where the option was written. */
export class OptionError extends EngineError {
  readonly option: "apiVersion" | "networkCalls" | "token";

  constructor(code: string, option: OptionError["option"], message: string, hint: string) {
    super("unavailable", { code, message, hint });
    this.option = option;
  }
}

export const unavailable = (code: string, message: string, hint?: string): EngineError =>
  new EngineError("unavailable", { code, message, hint });
