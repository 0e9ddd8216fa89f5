/** What the simulator reads of `schemas/snapshot.schema.json`. */
import type { BootMethod, MacRange, Named, NetworkRole, Settings } from "../core/model.js";

export interface StoredAddress {
  readonly method: BootMethod;
  readonly address?: string;
  readonly prefix?: number;
  readonly gateway?: string;
}

export interface ShownAddress {
  readonly protocol?: string;
  readonly address?: string;
  readonly netmask?: string;
  readonly gateway?: string;
  readonly leased?: true;
}

export interface StoredDevice extends Named {
  readonly kind: "nic" | "bond" | "vlan";
  readonly master?: string;
  readonly base?: string;
  readonly vlan?: number;
  readonly network?: string;
  readonly networkOnHost?: string;
  readonly mac?: string;
  readonly link?: string;
  readonly partnerMac?: string;
  readonly aggregatorId?: number;
  readonly speed?: number;
  readonly mtu?: number;
  readonly bridged?: boolean;
  readonly ipv4: ShownAddress;
  readonly ipv6?: ShownAddress;
  readonly qos?: Settings;
}

export interface StoredAttachment {
  readonly network: string;
  readonly interface: string;
  readonly ipv4?: StoredAddress;
  readonly ipv6?: StoredAddress;
  readonly dns: readonly string[];
  readonly properties: Settings;
}

export interface StoredMismatch {
  readonly property: string;
  readonly actual: string | null;
}

export interface StoredNetworking {
  readonly layout: {
    readonly bonds: readonly {
      readonly name: string;
      readonly slaves: readonly string[];
      readonly options: Settings;
    }[];
    readonly attachments: readonly StoredAttachment[];
    readonly labels: readonly { readonly name: string; readonly interface: string }[];
  };
  readonly devices: readonly StoredDevice[];
  readonly outOfSync: readonly { readonly network: string; readonly mismatches: readonly StoredMismatch[] }[];
  readonly attachmentIds: readonly Named[];
  readonly ownQos?: Readonly<Record<string, boolean>>;
  readonly nameServers?: readonly string[];
  readonly incomplete?: true;
}

export interface StoredPermission {
  readonly roleId: string;
  readonly userId?: string;
  readonly groupId?: string;
}

export interface StoredAgent {
  readonly id?: string;
  readonly type: string;
  readonly address: string;
  readonly username: string;
  readonly order: number;
  readonly options: Settings;
  readonly flags?: readonly string[];
}

export interface StoredHost extends Named {
  readonly address: string;
  readonly clusterId: string;
  readonly status: string;
  readonly statusDetail?: string;
  readonly comment: string;
  readonly port: number;
  readonly spm: boolean;
  readonly spmPriority?: number;
  readonly sshPort?: number;
  readonly sshFingerprint?: string;
  readonly sshPublicKey?: string;
  readonly kernelParameters?: string;
  readonly consoleAddress?: string;
  readonly updateAvailable?: boolean;
  readonly reinstallationRequired?: boolean;
  readonly runningVms: number;
  readonly powerManagement: {
    readonly enabled: boolean;
    readonly kdump?: boolean;
    readonly proxies: readonly string[];
  };
  readonly hardware: { readonly agentVersion?: string; readonly cpuType?: string; readonly iscsiInitiator?: string };
  readonly markers: readonly Named[];
  readonly tags?: readonly Named[];
  readonly fenceAgents?: readonly StoredAgent[];
  readonly permissions?: readonly StoredPermission[];
  readonly networking?: StoredNetworking;
}

interface Described extends Named {
  readonly description?: string;
  readonly comment?: string;
}

export interface StoredCluster extends Described {
  readonly dataCenterId?: string;
  readonly level: string;
  readonly cpuType?: string;
  readonly virt: boolean;
  readonly gluster: boolean;
  /** An id. */
  readonly macPool?: string;
  readonly upgrading?: true;
  readonly networks: readonly (Named & {
    readonly required: boolean;
    readonly operational: boolean;
    readonly management: boolean;
    readonly roles: readonly NetworkRole[];
  })[];
  readonly networksIncomplete?: true;
  /** The policies, by keys such as `memory.ksm`. */
  readonly [key: string]: unknown;
}

export interface StoredProfile extends Described {
  readonly portMirroring?: boolean;
  readonly passThrough?: boolean;
  readonly migratable?: boolean;
  /** These two are names. */
  readonly filter?: string | null;
  readonly qos?: string | null;
  readonly properties?: Settings;
}

export interface StoredNetwork extends Described {
  readonly vlan?: number | null;
  readonly mtu?: number;
  readonly vm?: boolean;
  readonly stp?: boolean;
  readonly portIsolation?: boolean;
  readonly dns?: readonly string[];
  readonly qos?: string | null;
  readonly label: string | null;
  readonly external: boolean;
  readonly physicalNetworkId?: string;
  readonly vnicProfiles: readonly StoredProfile[];
}

export interface StoredDataCenter extends Described {
  readonly level: string;
  readonly local?: boolean;
  readonly quota?: string;
  readonly networks: readonly StoredNetwork[];
  readonly qos: readonly (Named & { readonly kind: "host" | "vm" })[];
  readonly linkedIds?: readonly string[];
}

export interface StoredDefinitions {
  readonly managementName: string;
  readonly dataCenters: readonly StoredDataCenter[];
  readonly filters: readonly Named[];
  readonly engineWide: {
    readonly macPool?: readonly (Described & {
      readonly allowDuplicates?: boolean;
      readonly isDefault?: boolean;
      readonly ranges?: readonly MacRange[];
    })[];
    readonly schedulingPolicy?: readonly (Named & { readonly isDefault?: boolean; readonly properties?: Settings })[];
  };
}

export interface StoredVolume {
  readonly name: string;
  readonly up: boolean;
  readonly type: string;
  readonly replicaCount: number;
  readonly disperseCount: number;
  readonly redundancyCount: number;
  readonly options: Settings;
  readonly bricks: readonly { readonly hostId: string; readonly name: string; readonly up: boolean }[];
}

export interface StoredDependent {
  readonly kind: "VM" | "template" | "iSCSI bond";
  readonly name: string;
  readonly clusterId?: string;
  readonly profileIds: readonly string[];
  readonly networkIds?: readonly string[];
  readonly macs?: readonly string[];
  readonly running: boolean;
}

export interface StoredVm {
  readonly name: string;
  readonly hostId: string;
  readonly clusterId: string;
  readonly nics: readonly { readonly networkId: string }[];
  readonly pinned?: true;
  readonly isEngine?: true;
}

export interface StoredDomain extends Described {
  readonly type: string;
  readonly storageType: string;
  readonly format?: string;
  readonly master: boolean;
  readonly attachments: readonly { readonly dataCenterId: string; readonly status: string }[];
  readonly address?: string;
  readonly path?: string;
  readonly mountOptions?: string;
  readonly vfsType?: string;
  readonly nfsVersion?: string;
  readonly luns: readonly {
    readonly id: string;
    readonly address?: string;
    readonly port?: number;
    readonly target?: string;
    readonly username?: string;
  }[];
}

export interface StoredPrincipal extends Named {
  readonly aliases: readonly string[];
}

type ById<Value> = Readonly<Record<string, Value>>;

export interface StoredFacts {
  readonly fleet: {
    readonly release: { readonly product: string; readonly generation: string };
    readonly clusters: readonly StoredCluster[];
    readonly hosts: readonly StoredHost[];
  };
  readonly definitions: StoredDefinitions;
  readonly volumes?: ById<readonly StoredVolume[]>;
  readonly clusterPermissions?: ById<readonly StoredPermission[] | null>;
  readonly dataCenterPermissions?: ById<readonly StoredPermission[] | null>;
  readonly choices?: ById<{ readonly properties?: Settings; readonly fenceTypes?: readonly string[] }>;
  readonly levels?: readonly { readonly name: string; readonly cpuTypes?: readonly string[] }[];
  readonly policyProperties?: readonly { readonly policyId: string; readonly patterns: Settings }[];
  readonly tags?: readonly Named[];
  readonly checkTags?: readonly Described[];
  readonly directory?: {
    readonly roles: readonly Named[];
    readonly users: readonly StoredPrincipal[];
    readonly groups: readonly StoredPrincipal[];
  };
  readonly deployments?: readonly { readonly hostId: string; readonly ready: boolean; readonly runsEngine: boolean }[];
  readonly vms?: readonly StoredVm[];
  readonly placedVms?: readonly { readonly name: string; readonly hostId: string; readonly cause: string }[];
  readonly dependents?: readonly StoredDependent[];
  readonly storageDomains?: readonly StoredDomain[];
  readonly jobEvents?: ById<readonly { readonly id: number; readonly code: number }[]>;
}

export interface StoredSnapshot {
  readonly taken: { readonly event?: number };
  readonly engine: { readonly apiVersion: 3 | 4 };
  readonly facts: StoredFacts;
}
