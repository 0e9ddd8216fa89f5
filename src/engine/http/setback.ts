import type { EngineFailure } from "../engine-error.js";

interface Meaning {
  readonly code: string;
  /** A read is tried again. */
  readonly transient: boolean;
  readonly read: EngineFailure;
  readonly write: EngineFailure;
}

const MEANINGS = {
  /** No connection was made. */
  unreachable: { code: "engine-unreachable", transient: true, read: "unavailable", write: "busy" },
  /** The TLS handshake or the proxy said no. */
  barred: { code: "connection-barred", transient: false, read: "unavailable", write: "busy" },
  busy: { code: "engine-busy", transient: true, read: "unavailable", write: "busy" },
  /** A reset, a time-out, a cut-off answer or a 5xx. */
  lost: { code: "answer-lost", transient: true, read: "unavailable", write: "unknown-outcome" },
  /** A whole answer that cannot be used. */
  unusable: { code: "unusable-answer", transient: false, read: "unavailable", write: "unknown-outcome" },
  redirected: { code: "redirected", transient: false, read: "unavailable", write: "refused" },
  unauthenticated: { code: "login-refused", transient: false, read: "unavailable", write: "unavailable" },
  refused: { code: "engine-refused", transient: false, read: "refused", write: "refused" },
  forbidden: { code: "forbidden", transient: false, read: "forbidden", write: "forbidden" },
  missing: { code: "not-found", transient: false, read: "not-found", write: "not-found" },
} as const satisfies Record<string, Meaning>;

export type SetbackKind = keyof typeof MEANINGS;

interface Details {
  readonly status?: number;
  readonly hint?: string;
  readonly retryAfterMs?: number;
}

/** What went wrong with one attempt. What that means depends on whether it was a read or a write. */
export class Setback extends Error {
  readonly kind: SetbackKind;
  readonly meaning: Meaning;
  readonly details: Details;

  constructor(kind: SetbackKind, message: string, details: Details = {}) {
    super(message);
    this.kind = kind;
    this.meaning = MEANINGS[kind];
    this.details = details;
  }

  /** Nothing listens, or the server in front of the engine cannot reach it, as during a restart. */
  get isEngineAway(): boolean {
    return this.kind === "unreachable" || [502, 503, 504].includes(this.details.status ?? 0);
  }

  /** The engine, or a server in front of it, has more requests than it can take. */
  get asksForLess(): boolean {
    const { status, retryAfterMs } = this.details;
    return status === 429 || status === 503 || (this.meaning.transient && retryAfterMs !== undefined);
  }
}
