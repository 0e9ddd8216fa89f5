/** A snapshot is plain data. `npm run generate` makes `schemas/snapshot.schema.json` from these types. */

import type { DescribedTag } from "../model/check-record.js";
import type {
  Choices,
  Cluster,
  CurrentHost,
  Deployment,
  Directory,
  EngineInfo,
  Named,
  Networking,
  Permission,
  Volume,
} from "../model/current.js";
import type { CurrentDefinitions, Release } from "../model/definitions/current.js";
import type { Dependent } from "../model/definitions/dependent.js";
import type { Level, PolicyProperties } from "../model/definitions/level.js";
import type { StorageDomain } from "../model/storage-domain.js";
import type { PlacedVm, RunningVm } from "../model/vm.js";

export const SNAPSHOT_FORMAT_VERSION = 1;

export interface StoredNetworking extends Omit<Networking, "ownQos" | "labelsRead"> {
  /** By network, where the host overrides the network's QoS: whether its own sets any limit. */
  readonly ownQos?: Readonly<Record<string, boolean>>;
}

/** A host with every aspect that the engine lists. */
export interface StoredHost extends Omit<CurrentHost, "networking" | "failedJob" | "notListed"> {
  readonly networking?: StoredNetworking;
}

/** A cluster with the networks that are assigned to it. A link to another definition is that one's id. */
export interface StoredCluster extends Omit<Cluster, "capabilities" | "labelsRead" | "volumes" | "permissions"> {}

export interface StoredDefinitions extends Omit<CurrentDefinitions, "capabilities" | "clusterCapabilities"> {}

export interface StoredFleet {
  /** What the clusters can do follows from this and from their levels. */
  readonly release: Release;
  readonly clusters: readonly StoredCluster[];
  readonly hosts: readonly StoredHost[];
}

export interface StoredEvent {
  readonly id: number;
  readonly code: number;
}

/** Each member answers one read of the engine. */
export interface Facts {
  readonly fleet: StoredFleet;
  readonly definitions: StoredDefinitions;
  /** By the id of a network. */
  readonly networkLabels: Readonly<Record<string, string>>;
  readonly networkNames: readonly string[];
  /** By the id of a cluster. */
  readonly volumes: Readonly<Record<string, readonly Volume[]>>;
  /** By the id of a cluster. Null where the engine has no such list. */
  readonly dataCenterPermissions: Readonly<Record<string, readonly Permission[] | null>>;
  readonly clusterPermissions: Readonly<Record<string, readonly Permission[] | null>>;
  /** By compatibility level. */
  readonly choices: Readonly<Record<string, Choices>>;
  /** Empty when the engine does not say. */
  readonly levels: readonly Level[];
  readonly policyProperties: readonly PolicyProperties[];
  readonly tags: readonly Named[];
  readonly checkTags: readonly DescribedTag[];
  readonly directory: Directory;
  readonly deployments: readonly Deployment[];
  readonly vms: readonly RunningVm[];
  readonly placedVms: readonly PlacedVm[];
  readonly dependents: readonly Dependent[];
  readonly storageDomains: readonly StorageDomain[];
  /** By the id of a host: its last event of each code that tells of an installation, an upgrade or an enrolment. */
  readonly jobEvents: Readonly<Record<string, readonly StoredEvent[]>>;
}

/** The fields that the writer knew for the objects at one path, such as `fleet.hosts`. */
export interface KnownFields {
  readonly path: string;
  readonly names: readonly string[];
}

/** What a plan can need of an engine, as `hostform snapshot` prints it. */
export interface Snapshot {
  readonly formatVersion: typeof SNAPSHOT_FORMAT_VERSION;
  /** The release of hostform that took it. */
  readonly writtenBy: string;
  /** When the reading began. Nothing else differs between two snapshots of an unchanged engine. */
  readonly taken: {
    /** @pattern ^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\dZ$ */
    readonly at: string;
    /** The same moment in the engine's log: the id of its newest event. */
    readonly event?: number;
  };
  readonly engine: EngineInfo;
  /** A fact is missing if the login could not read it, or the writer did not know it. */
  readonly facts: Partial<Facts>;
  /** This tells a field that the engine did not show from one that the writer did not look for. */
  readonly knownFields: readonly KnownFields[];
  /** SHA-256 of everything but `taken`. It finds damage; it is not a signature. */
  readonly checksum: string;
}
