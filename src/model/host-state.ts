import type { Settings } from "./compare.js";
import type { FenceAgent } from "./current.js";
import type { Layout } from "./layout.js";
import type { HostFields, PowerFields } from "./operation.js";

/** What operations can change of a host. A saved plan stores one as `before`. */
export interface HostState {
  readonly fields: HostFields;
  readonly cluster: string;
  readonly port?: number;
  /** Undefined where only the engine can tell, as after an installation. */
  readonly status?: string;
  /** Undefined where no step has a bearing on it, so that it was not read. */
  readonly hostedEngine?: boolean;
  readonly power: Pick<PowerFields, "enabled" | "kdump" | "proxies">;
  readonly markers: readonly string[];

  /** Each of these is present only where an operation of the plan changes it. */
  readonly layout?: Layout;
  /** The label of each network that a label of the plan's operations brings or takes. */
  readonly networkLabels?: Settings;
  readonly agents?: readonly FenceAgent[];
  readonly tags?: readonly string[];
}
