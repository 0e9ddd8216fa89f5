export interface SourcePosition {
  readonly file: string;
  readonly line: number;
  readonly column: number;
}

/** One problem: where it is, what is wrong, and what to do next. */
export interface Diagnostic {
  /**
   * Names the kind of problem, such as `unknown-network`. Unlike the wording, it stays the same in later releases.
   * Every diagnostic of hostform has one. It is optional only for those that a program makes itself.
   */
  readonly code?: string;
  readonly message: string;
  readonly hint?: string;
  readonly host?: string;
  readonly position?: SourcePosition;
  /** The source line at `position`, with anything that may be a secret masked. */
  readonly excerpt?: string;
}

/** A failure that the user can act on. It is shown without a stack trace. */
export class HostformError extends Error {
  readonly diagnostics: readonly Diagnostic[];

  constructor(problem: Diagnostic | readonly Diagnostic[]) {
    const diagnostics = [problem].flat();
    super(diagnostics.map(oneLine).join("\n"));
    this.name = new.target.name;
    this.diagnostics = diagnostics;
  }
}

/** The engine is no longer as the plan saw it. Nothing was written, and a new plan starts from what is there now. */
export class StalePlanError extends HostformError {}

/** A refresh showed that the engine's record, which the plan rests on, was out of date. A new plan has the renewed one. */
export class OutdatedRecordError extends StalePlanError {}

function oneLine({ position, message, hint }: Diagnostic): string {
  const where = position && `${position.file}:${position.line}:${position.column}`;
  return [where, message, hint].filter(Boolean).join(" ");
}
