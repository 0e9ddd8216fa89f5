/** The lock is a tag on the engine. */
import type { Named } from "./current.js";

export const LOCK_PREFIX = "hostform-lock";

export interface LockTag extends Named {
  readonly description: string;
}

export interface UnlockResult {
  readonly formatVersion: 1;
  /** `uncheckedHosts` had a network change whose links the holder had yet to check. */
  readonly removed: readonly {
    readonly tag: string;
    readonly holder: string;
    readonly uncheckedHosts: readonly string[];
  }[];
}
