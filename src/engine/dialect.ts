import type { Settings } from "../model/compare.js";
import type { Cluster } from "../model/current.js";
import type { NetworkCalls } from "../model/desired.js";
import type { NetworkOperation } from "../model/operation.js";
import type { FleetScope, ListedFleet } from "./engine.js";
import type { Session } from "./http/session.js";
import type { EntryPoint } from "./read/entry-point.js";
import type { SharedRead } from "./read/shared-read.js";
import type { Draft, Resolver } from "./write/resolver.js";
import type { Child } from "./xml/build.js";
import type { Element } from "./xml/parse.js";

export interface ListQuery {
  readonly search?: string;
  /** Everything by default. */
  readonly max?: number;
}

/** A host whose aspects are wanted. */
export interface HostSource {
  readonly path: string;
  readonly cluster: Cluster;
  /** The host as a list has just given it, with whatever is embedded there. */
  readonly listed?: Element;
}

/** How one API version encodes what both can say. */
export interface Encoding {
  /** The path segment, the list's root and its items. */
  readonly labels: { readonly segment: string; readonly list: string; readonly item: string };
  readonly bricksSegment: string;
  listPath(collection: string, query?: ListQuery): string;
  options(options: Settings): Child[];
  networkCall(
    operation: Exclude<NetworkOperation, { kind: "save-networks" } | { label: string }>,
    names: Resolver,
  ): Draft;
}

/** Everything in which the API versions differ. */
export interface Dialect extends Encoding {
  /** How the user wants networks changed, where there is a choice. */
  readonly networkCalls?: NetworkCalls;
  readFleet(api: Api, scope: FleetScope): Promise<ListedFleet>;
  /** A host's NICs with their labels embedded, where the engine can do that. */
  readLabelledNics?(api: Api, hostPath: string): Promise<Element | undefined>;
  /** Every network with its labels embedded, where the engine can do that. */
  readLabelledNetworks?(api: Api): Promise<Element | undefined>;
}

/** What every reader works with. */
export interface Api {
  readonly session: Session;
  readonly dialect: Dialect;
  readonly entryPoint: EntryPoint;
  /** The networks of every data center. */
  readonly networks: SharedRead<Element[]>;
}
