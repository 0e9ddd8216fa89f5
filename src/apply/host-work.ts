import type { HostPlan } from "../model/plan.js";
import type { LiveHost } from "./live-host.js";
import type { TagKeeper } from "./tag-keeper.js";

/** What a run has done to a host so far, for when it must stop halfway and for the checks at its end. */
interface HostProgress {
  /** A write has gone out, whatever came of it. */
  wrote: boolean;
  /** The host was in service, and a deactivation has gone out. */
  deactivated: boolean;
  /** A network change has been made, or may have been, and is not saved. */
  unsaved: boolean;
  /** The networks that a call has set up. */
  readonly touched: Set<string>;
}

/** What the phases of one host's run share. */
export interface HostWork {
  readonly plan: HostPlan;
  readonly host: LiveHost;
  readonly tags: TagKeeper;
  readonly progress: HostProgress;
}
