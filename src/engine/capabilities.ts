import type { Capabilities } from "../model/capabilities.js";
import type { NetworkCalls } from "../model/desired.js";
import { version } from "./version.js";

export interface EngineFacts {
  readonly apiVersion: 3 | 4;
  /** The engine code's version, as far as its API shows it; on API v3 never above 3.6. */
  readonly generation: number;
  readonly productVersion: number;
  readonly networkCalls?: NetworkCalls;
}

function networkCallsOf({ apiVersion, networkCalls }: EngineFacts, level: number): Capabilities["networkCalls"] {
  if (apiVersion === 4) return "delta";
  if (networkCalls === "per-nic") return "per-nic";
  return networkCalls === "setupnetworks" || level >= version(3, 1) ? "whole-layout" : "per-nic";
}

/** `level` is the cluster's compatibility version. */
export function capabilitiesOf(engine: EngineFacts, level: number): Capabilities {
  const v4 = engine.apiVersion === 4;
  const since = (major: number, minor: number, build?: number): boolean =>
    engine.generation >= version(major, minor, build);
  const networkCalls = networkCallsOf(engine, level);
  // The Storage Console numbers its releases lower than the engine that it is built on.
  const glusterBranch = since(3, 5) && engine.productVersion < version(3, 5);
  return {
    networkCalls,
    networksReadOnly: !v4 && engine.productVersion >= version(4, 0),
    savesWithNetworkCall: since(4, 4, 1),
    placeholderBonds: since(3, 5) ? [] : ["bond0", "bond1", "bond2", "bond3", "bond4"],
    attachesUntaggedVmNetworks: since(3, 6) || !since(3, 5),
    freeBondNames: v4 && level >= version(4, 3),
    runsNmstate: since(4, 4),
    // VDSM v4.18.21 takes only the options that it reports.
    refusesUnreportedBondOptions: since(4, 0),
    dottedNics: since(3, 5),
    ipv6: v4,
    polyDhcpAutoconf: since(4, 2),
    refusesAutoconfOnNewHosts: since(4, 4),
    ipv6GatewayNeedsDefaultRoute: since(4, 3),
    dns: since(4, 2),
    properties: v4 || (since(3, 5) && level >= version(3, 5)),
    labels: since(3, 4) && level >= version(3, 1),
    gatewayOutsideManagement: level >= version(3, 3),
    untaggedVmNetworkShares: v4 || (since(3, 6) && level >= version(3, 6) && networkCalls === "whole-layout"),
    defaultMtuIs1500: v4,
    anyMtuIsDefault: !since(3, 5),
    roleNetworksNeedAddress: v4,
    refusesBrickAddressChange: !v4 && (since(3, 6) || glusterBranch),
    fenceAgents: since(3, 6) ? "collection" : since(3, 5) ? "replaced" : "merged",
    kdump: since(3, 5),
    addsHostWithAgents: engine.productVersion < version(4, 0),
    moveDropsAgents: engine.productVersion >= version(4, 2),
    moveJoinsLabels: since(3, 6),
    sshPublicKey: since(4, 4, 5),
    hostedEngine: v4,
    upgradesHosts: since(3, 6),
    checksForUpdates: since(4, 1),
    lldp: since(4, 1, 5),
    otherDataCenterProxy: v4,
    kernelParameters: v4,
    rebootChoice: since(4, 4, 5),
    installsWithoutActivating: since(4, 3),
    refreshAction: since(3, 6),
    refreshesNonOperational: since(3, 5),
    movesOnlyInMaintenance: v4,
    uniquePerCluster: since(4, 4),
  };
}
