/** VMs, as far as they bear on what may be done to a host. hostform changes none. */

/** A plugged interface of a VM. */
export interface VmNic {
  readonly networkId: string;
  /** It uses a virtual function, so a host need not have its network attached to run the VM. */
  readonly passthrough?: true;
}

export interface RunningVm {
  readonly name: string;
  readonly hostId: string;
  readonly clusterId: string;
  readonly nics: readonly VmNic[];
  /** The engine will not migrate it, so it keeps its host out of maintenance. */
  readonly pinned?: true;
  /** It is the hosted engine's own VM, which its agents move. */
  readonly isEngine?: true;
}

/** A VM, running or stopped, for whose sake the engine refuses to remove a host. */
export interface PlacedVm {
  readonly name: string;
  readonly hostId: string;
  readonly cause: "pinned" | "host-devices";
}

/** A running VM whose traffic a step may interrupt. Saved plans store this. */
export interface Disturbance {
  readonly vm: string;
  /** Where it ran when the plan was made. */
  readonly host: string;
  /** The interrupted networks on which it has an interface. */
  readonly networks: readonly string[];
  /** The interrupted networks over which its host reaches storage, or may do so. */
  readonly storage: readonly string[];
}

/** When a host goes through maintenance for a change of its networks. */
export type Drain = "never" | "when-needed" | "always";

export const pinnedAmong = (vms: readonly RunningVm[]): Pick<RunningVm, "name" | "hostId">[] =>
  vms.flatMap(({ name, hostId, pinned }) => (pinned ? { name, hostId } : []));
