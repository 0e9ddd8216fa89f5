/** The engine's event log, as far as it tells who did what. */

export interface LoggedEvent {
  readonly id: number;
  readonly code: number;
  /** In ISO 8601 and UTC, by the engine's clock. */
  readonly time: string;
  /** Null when the event names nobody. A user whom an old engine no longer lists goes by id. */
  readonly user: string | null;
  /** A run of hostform caused the event, or wrote it. */
  readonly byHostform: boolean;
  readonly description: string;
  readonly hostId?: string;
}

export interface LogExcerpt {
  /** Newest first. */
  readonly events: readonly LoggedEvent[];
  /** The log may hold older events of the same codes. */
  readonly isCut: boolean;
}

/** An event that hostform adds to the log. */
export interface OwnEvent {
  readonly description: string;
  readonly severity: "normal" | "warning";
  /** Left out for a host that no longer exists. */
  readonly hostId?: string;
}
