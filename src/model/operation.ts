/** What a step does, by name and free of HTTP and XML. Operations are stored in saved plans. */
import type { Ipv4 } from "./address.js";
import type { Bond } from "./bond.js";
import type { Settings } from "./compare.js";
import type { DesiredSsh, Grant } from "./desired.js";
import type { Layout } from "./layout.js";
import type { SecretRef } from "./secret.js";

/** How the engine logs in to a machine and installs it. */
export interface Installation {
  readonly rootPassword?: SecretRef;
  readonly ssh?: DesiredSsh;
  readonly overrideIptables?: boolean;
  /** Present only where the engine offers the choice. */
  readonly reboot?: boolean;
  /** Present only where the engine offers the choice. */
  readonly activate?: boolean;
  /** Deploys or undeploys the hosted engine. Without it, the host stays as it is. */
  readonly hostedEngine?: boolean;
}

/** Only the fields that are present are sent. */
export interface HostFields {
  readonly name?: string;
  readonly address?: string;
  readonly comment?: string;
  readonly spmPriority?: number;
  readonly sshPort?: number;
  readonly sshFingerprint?: string;
  readonly sshPublicKey?: string;
  readonly kernelParameters?: string;
  readonly consoleAddress?: string;
}

export interface AgentSpec {
  readonly type: string;
  readonly address: string;
  readonly username: string;
  readonly password?: SecretRef;
  readonly order: number;
  readonly options: Settings;
}

/** What tells a host's fence agents apart. */
export interface AgentKey {
  readonly type: string;
  readonly address: string;
  /** Present where the host has two agents on one device, such as two outlets of a power strip. */
  readonly options?: Settings;
}

export interface PowerFields {
  readonly enabled?: boolean;
  readonly kdump?: boolean;
  readonly proxies?: readonly string[];
  /** The complete list, on engines that take agents inside the host. */
  readonly agents?: readonly AgentSpec[];
  /** In place of `agents`: the first agent alone, which leaves a second one as it is. */
  readonly firstAgent?: AgentSpec;
}

export type HostOperation =
  | {
      readonly kind: "add-host";
      readonly cluster: string;
      readonly port?: number;
      readonly fields: HostFields;
      /** An installation sets kdump up only if power management is on by then. */
      readonly power?: PowerFields;
      readonly installation: Installation;
    }
  | { readonly kind: "update-host"; readonly fields: HostFields }
  | { readonly kind: "move-host"; readonly cluster: string }
  | { readonly kind: "remove-host" }
  | { readonly kind: "activate" }
  | { readonly kind: "deactivate"; readonly stopGluster: boolean }
  | { readonly kind: "approve"; readonly cluster?: string; readonly installation: Installation }
  | { readonly kind: "install"; readonly installation: Installation }
  | { readonly kind: "upgrade" }
  | { readonly kind: "enroll-certificate" }
  /** Reads only: the host is between two statuses. */
  | { readonly kind: "wait" };

export type NetworkOperation =
  | {
      readonly kind: "set-networks";
      /** The complete layout that the host has afterwards. A whole-layout call ignores its labels. */
      readonly layout: Layout;
      /** Out-of-sync networks to re-apply. */
      readonly sync: readonly string[];
      readonly save: boolean;
    }
  | { readonly kind: "save-networks" }
  | { readonly kind: "remove-unmanaged"; readonly network: string }
  | { readonly kind: "add-label" | "remove-label"; readonly label: string; readonly interface: string }
  | { readonly kind: "create-bond"; readonly bond: Bond; readonly network: string }
  /** `device` is the entry that the call is aimed at: the VLAN device for `detach` of a tagged network. */
  | { readonly kind: "delete-bond" | "attach" | "detach"; readonly device: string; readonly network: string }
  | {
      readonly kind: "update-nic";
      readonly device: string;
      readonly network: string;
      readonly ipv4: Ipv4;
      /** The complete options of the bond that carries the network, if one does. */
      readonly bondOptions?: Settings;
      readonly checkConnectivity: boolean;
    };

export type SettingsOperation =
  | ({ readonly kind: "set-power-management" } & PowerFields)
  | { readonly kind: "add-agent"; readonly agent: AgentSpec }
  | { readonly kind: "update-agent"; readonly replaces: AgentKey; readonly agent: AgentSpec }
  | { readonly kind: "remove-agent"; readonly agent: AgentKey }
  | { readonly kind: "create-tag" | "assign-tag" | "unassign-tag"; readonly tag: string }
  | { readonly kind: "grant"; readonly grant: Grant };

export type Operation = HostOperation | NetworkOperation | SettingsOperation;

export const FENCE_TYPES = ["status", "start", "stop", "restart", "manual"] as const;
export type FenceType = (typeof FENCE_TYPES)[number];

export interface IscsiPortal {
  readonly address: string;
  readonly port?: number;
  readonly target?: string;
  readonly username?: string;
  readonly password?: SecretRef;
}

/** Host actions that are only ever sent by hand, never by a plan. */
export type ManualOperation =
  | { readonly kind: "fence"; readonly type: FenceType }
  | { readonly kind: "select-spm" | "refresh" | "check-for-updates" }
  | { readonly kind: "iscsi-discover" | "iscsi-login"; readonly portal: IscsiPortal };

export interface Call {
  readonly method: "GET" | "POST" | "PUT" | "DELETE";
  /** Relative to the API. An id that is not known yet is written by name, as in `/hosts/{gs1}/activate`. */
  readonly path: string;
  /** XML, with references in place of secrets. */
  readonly body?: string;
}
