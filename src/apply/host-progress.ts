/** What a run has done to a host so far, for when it must stop halfway and for the checks at its end. */
export interface HostProgress {
  /** A write has gone out, whatever came of it. */
  wrote: boolean;
  /** It was in service, and a deactivation has gone out. */
  deactivated: boolean;
  /** A network change has been made, or may have been, and is not saved. */
  unsaved: boolean;
  /** The networks that a call has set up. */
  readonly touched: Set<string>;
}
