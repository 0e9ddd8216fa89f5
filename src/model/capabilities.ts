/** What an engine can do for the hosts of one cluster, so that the planner need not know which engine it is. */
export interface Capabilities {
  /** One call with only the differences, one call with the complete layout, or the vendor manual's calls. */
  readonly networkCalls: "delta" | "whole-layout" | "per-nic";
  /** The engine stores each network's settings for a host apart from what runs, and applies them at the network's next edit. */
  readonly attachments: boolean;
  /** A network that a running VM uses on a host can be moved or readdressed there. */
  readonly editsAttachmentsUnderVms: boolean;
  /** Labels are put on and taken off by calls of their own. */
  readonly labelCalls: boolean;
  /** No network changes on an interface that also carries an unmanaged one. */
  readonly guardsUnmanagedNetworks: boolean;
  /** The engine has none of these calls: 4.x serves API v3 without them, so networks change only through API v4. */
  readonly networksReadOnly?: boolean;
  /** The network call can be trusted to save as well. */
  readonly savesWithNetworkCall: boolean;
  /** Bond names that per-NIC calls can create. */
  readonly placeholderBonds: readonly string[];
  /** A per-NIC call can attach an untagged VM network. On 3.5 that call always crashes. */
  readonly attachesUntaggedVmNetworks: boolean;
  /** `bond` followed by letters, not only by digits. */
  readonly freeBondNames: boolean;
  /** Hosts may run nmstate, which keeps a bond option that a call leaves out, and a NIC's address under a VLAN. */
  readonly runsNmstate: boolean;
  /** Hosts refuse the bond options that they do not report. */
  readonly refusesUnreportedBondOptions: boolean;
  /** A NIC may have a dot in its name. Older engines cut the name there, and configure another device. */
  readonly dottedNics: boolean;
  readonly ipv6: boolean;
  readonly polyDhcpAutoconf: boolean;
  /** IPv6 `autoconf` is refused on hosts whose OS major version is 8 or more. */
  readonly refusesAutoconfOnNewHosts: boolean;
  readonly ipv6GatewayNeedsDefaultRoute: boolean;
  readonly dns: boolean;
  readonly properties: boolean;
  readonly labels: boolean;
  readonly gatewayOutsideManagement: boolean;
  /** An untagged VM network may share its interface with tagged ones. */
  readonly untaggedVmNetworkShares: boolean;
  /** When the MTUs on one interface are compared, a default MTU counts as 1500. */
  readonly defaultMtuIs1500: boolean;
  /** A network with the default MTU is in sync whatever MTU its device has. */
  readonly anyMtuIsDefault: boolean;
  readonly roleNetworksNeedAddress: boolean;
  readonly refusesBrickAddressChange: boolean;
  /** A deactivation can stop Gluster, and then checks quorum and healing first. */
  readonly checksGlusterQuorum: boolean;
  /** The engine can be asked to count the unsynced entries of Gluster bricks anew. */
  readonly renewsHealFigures: boolean;
  /** Inside the host and merged (two at most, never removed), inside the host and replaced, or a collection. */
  readonly fenceAgents: "merged" | "replaced" | "collection";
  /** The engine can tell what a fence agent says of the power. Some ask the agent, and then answer 404. */
  readonly fenceStatus: boolean;
  readonly kdump: boolean;
  /** The request that adds a host takes its fence agents too. */
  readonly addsHostWithAgents: boolean;
  /** A move is followed by an update that erases the host's fence agents, unless the engine refuses that update. */
  readonly moveDropsAgents: boolean;
  /** After a move, a labelled network that is on another interface than its label goes there, with its addresses. */
  readonly moveJoinsLabels: boolean;
  /** The engine knows a host by its public SSH key, and refuses to add one by its fingerprint alone. */
  readonly sshPublicKey: boolean;
  readonly hostedEngine: boolean;
  /** A host with a deployment is not operational outside the cluster of the engine's VM. */
  readonly bindsHostedEngine: boolean;
  /** The engine enrols the certificate of a host that is `non_responsive`, as one with an expired certificate is. */
  readonly enrollsSilentHosts: boolean;
  /** The engine upgrades hosts and enrols their certificates. */
  readonly upgradesHosts: boolean;
  readonly checksForUpdates: boolean;
  readonly lldp: boolean;
  readonly reportsLacp: boolean;
  /** An event has the words of a host's agent when a command fails there. */
  readonly logsAgentFailures: boolean;
  readonly otherDataCenterProxy: boolean;
  readonly kernelParameters: boolean;
  /** The caller chooses whether a host reboots after installation. Other engines do not reboot it. */
  readonly rebootChoice: boolean;
  readonly installsWithoutActivating: boolean;
  /** A host is refreshed by an action, and not by reading it with `force`. */
  readonly refreshAction: boolean;
  readonly refreshesNonOperational: boolean;
  /** A host moves only in maintenance, not in every stopped status. */
  readonly movesOnlyInMaintenance: boolean;
}
