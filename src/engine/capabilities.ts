import { type BoundaryName, has, isAtLeast } from "../model/boundaries.js";
import type { Capabilities } from "../model/capabilities.js";
import type { Release } from "../model/definitions/current.js";
import type { NetworkCalls } from "../model/desired.js";

export interface EngineFacts extends Release {
  readonly apiVersion: 3 | 4;
  readonly networkCalls?: NetworkCalls;
}

function networkCallsOf(engine: EngineFacts, level: string): Capabilities["networkCalls"] {
  const { apiVersion, networkCalls } = engine;
  const isPerNic = networkCalls === "per-nic" || (networkCalls !== "setupnetworks" && !isAtLeast(level, "3.1"));
  if (apiVersion === 3 && isPerNic) return "per-nic";
  return has(engine, "attachments") ? "delta" : "whole-layout";
}

/** `level` is the cluster's compatibility version. */
export function capabilitiesOf(engine: EngineFacts, level: string): Capabilities {
  const v4 = engine.apiVersion === 4;
  const since = (name: BoundaryName): boolean => has(engine, name);
  const atLevel = (lowest: string): boolean => isAtLeast(level, lowest);
  const networkCalls = networkCallsOf(engine, level);
  // The Storage Console numbers its releases lower than the engine that it is built on.
  const glusterBranch = since("numaNodes") && !has({ ...engine, generation: engine.product }, "numaNodes");
  return {
    networkCalls,
    attachments: since("attachments"),
    editsAttachmentsUnderVms: networkCalls !== "delta" || since("editsUnderVms") || atLevel("3.6"),
    labelCalls: !v4,
    guardsUnmanagedNetworks: since("guardsUnmanagedNetworks"),
    networksReadOnly: !v4 && since("apiV4"),
    // The engine only hands the flag on, and an agent that is older than level 4.3 ignores it.
    savesWithNetworkCall: since("savesWithNetworkCall") && atLevel("4.3"),
    placeholderBonds: since("dropsPlaceholderBonds") ? [] : ["bond0", "bond1", "bond2", "bond3", "bond4"],
    attachesUntaggedVmNetworks: since("attachesUntaggedAgain") || !since("crashesOnUntaggedAttach"),
    freeBondNames: v4 && since("freeBondNames") && atLevel("4.3"),
    runsNmstate: since("runsNmstate"),
    refusesUnreportedBondOptions: since("refusesUnreportedBondOptions"),
    dottedNics: since("dottedNics"),
    ipv6: since("ipv6"),
    polyDhcpAutoconf: since("polyDhcpAutoconf"),
    refusesAutoconfOnNewHosts: since("refusesAutoconfOnNewHosts"),
    ipv6GatewayNeedsDefaultRoute: since("ipv6GatewayNeedsDefaultRoute"),
    dns: since("attachmentDns"),
    properties: v4 || (since("properties") && atLevel("3.5")),
    labels: since("labels") && atLevel("3.1"),
    gatewayOutsideManagement: atLevel("3.3"),
    untaggedVmNetworkShares: v4 || (since("untaggedVmNetworkShares") && atLevel("3.6") && networkCalls !== "per-nic"),
    defaultMtuIs1500: v4,
    anyMtuIsDefault: !since("comparesDefaultMtu"),
    roleNetworksNeedAddress: networkCalls === "delta",
    refusesBrickAddressChange: !v4 && (since("guardsBrickAddresses") || glusterBranch),
    checksGlusterQuorum: since("checksGlusterQuorum"),
    renewsHealFigures: since("renewsHealFigures"),
    fenceAgents: since("agentCollection") ? "collection" : since("replacesAgents") ? "replaced" : "merged",
    fenceStatus: since("mendsFenceStatus") || !since("breaksFenceStatus"),
    kdump: since("kdump"),
    addsHostWithAgents: !since("apiV4"),
    moveDropsAgents: since("moveDropsAgents"),
    moveJoinsLabels: since("moveJoinsLabels"),
    sshPublicKey: since("sshPublicKey"),
    hostedEngine: since("hostedEngine"),
    bindsHostedEngine: since("bindsHostedEngine"),
    enrollsSilentHosts: since("enrollsSilentHosts"),
    upgradesHosts: since("upgradesHosts"),
    checksForUpdates: since("checksForUpdates"),
    lldp: since("lldp") && (atLevel("4.2") || !since("lldpNeedsLevel")),
    reportsLacp: since("reportsLacp"),
    logsAgentFailures: since("logsAgentFailures"),
    otherDataCenterProxy: v4,
    kernelParameters: since("kernelParameters"),
    rebootChoice: since("rebootChoice"),
    installsWithoutActivating: since("installsWithoutActivating"),
    refreshAction: since("refreshAction"),
    refreshesNonOperational: since("refreshesNonOperational"),
    movesOnlyInMaintenance: v4,
  };
}
