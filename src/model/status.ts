/** What `status` shows. Null stands for a value that the engine does not report. */

import type { Settings } from "./compare.js";
import type { Deployment, EngineInfo, Hardware, OutOfSync, Statistic, SwitchPort } from "./current.js";
import type { LinkFault } from "./link-health.js";
import type { OwedCheck } from "./owed-check.js";
import type { Note, ReadOptions } from "./plan.js";

export interface StatusOptions extends ReadOptions {
  /** Only the host of this name. */
  readonly host?: string;
  /** Also reads statistics, at one request for each host and each of its interfaces. */
  readonly stats?: boolean;
  /** Also asks what the switch announces, at one request for each NIC. */
  readonly lldp?: boolean;
}

/** As it runs on the host, so a DHCP lease is included. */
export interface AddressStatus {
  /** Such as `static` or `dhcp`. */
  readonly method: string | null;
  readonly address: string | null;
  readonly prefix: number | null;
  readonly gateway: string | null;
}

export interface InterfaceStatus {
  readonly name: string;
  readonly kind: "nic" | "bond" | "vlan";
  /** The bond of a slave, or the NIC or bond under a VLAN device. */
  readonly parent: string | null;
  readonly vlan: number | null;
  readonly network: string | null;
  /** The network is unknown to the host's cluster. */
  readonly unmanaged: boolean;
  readonly mac: string | null;
  readonly link: string | null;
  /** Bits per second. */
  readonly speed: number | null;
  readonly mtu: number | null;
  readonly bondOptions: Settings | null;
  readonly ipv4: AddressStatus | null;
  readonly ipv6: AddressStatus | null;
  /** Present on a NIC when LLDP was asked for. Null when the switch is silent. */
  readonly lldp?: SwitchPort | null;
  /** Present when statistics were asked for. */
  readonly statistics?: readonly Statistic[];
}

export interface HostStatus {
  readonly name: string;
  readonly id: string;
  readonly cluster: string | null;
  readonly address: string;
  readonly status: string;
  readonly statusDetail: string | null;
  readonly comment: string;
  /** Of the host agent. */
  readonly port: number;
  readonly sshPort: number | null;
  readonly sshFingerprint: string | null;
  readonly spm: boolean;
  readonly spmPriority: number | null;
  readonly runningVms: number;
  readonly powerManagement: boolean;
  /** Present on a host with a hosted-engine deployment. */
  readonly hostedEngine?: Pick<Deployment, "ready" | "runsEngine">;
  /** Marker tags, left by an apply that is still running or did not finish. */
  readonly markers: readonly string[];
  /** Present while a network change is owed a check. */
  readonly owed?: Pick<OwedCheck, "checks" | "previous">;
  readonly hardware: Hardware;
  readonly outOfSync: readonly OutOfSync[];
  /** This and the next three are missing from a report of release 0.1.0. */
  readonly consoleAddress?: string | null;
  readonly updateAvailable?: boolean | null;
  readonly reinstallationRequired?: boolean | null;
  /** What is wrong with its bonds, and with the NICs that carry a network. */
  readonly wireFaults?: readonly LinkFault[];
  readonly interfaces: readonly InterfaceStatus[];
  /** Present when statistics were asked for. */
  readonly statistics?: readonly Statistic[];
}

export interface StatusReport {
  readonly formatVersion: 1;
  readonly engine: EngineInfo;
  readonly hosts: readonly HostStatus[];
  /** The hosts that could not be refreshed, and that LLDP cannot be asked. */
  readonly notes?: readonly Note[];
}
