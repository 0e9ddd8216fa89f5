/**
 * The releases at which engines begin to differ. No other file of the client compares an engine's version with a number.
 * `tag` is the first release tag of ovirt-engine that has the change, and `source` is the class that shows it there.
 */
import type { Release } from "./definitions/current.js";

interface Boundary {
  readonly tag: string;
  readonly source: string;
}

/** The difference shows in the transcripts of running engines 3.4.4, 3.5.6 and 3.6.13.5, and was not traced to a class. */
const TRANSCRIPTS = "transcripts";

/** What an API can say. Engines 4.x serve API v3 as their last release 3.6 did. */
const FEATURES = {
  labels: { tag: "3.4.0", source: "BackendHostNicResource" },
  ksm: { tag: "3.4.0", source: "ClusterMapper" },
  schedulingPolicies: { tag: "3.5.0", source: "BackendSchedulingPoliciesResource" },
  numaNodes: { tag: "3.5.0", source: "BackendHostResource" },
  properties: { tag: "3.5.0", source: "HostNicMapper" },
  kdump: { tag: "3.5.0", source: "HostMapper" },
  profileQos: { tag: "3.5.0", source: "VnicProfileMapper" },
  fencingPolicy: { tag: "3.5.5", source: "ClusterMapper" },
  ksmAcrossNodes: { tag: "3.6.0", source: "ClusterMapper" },
  migrationOptions: { tag: "3.6.0", source: "ClusterMapper" },
  quotaMode: { tag: "3.6.0", source: "DataCenterMapper" },
  nfsMountOptions: { tag: "3.5.0", source: "StorageDomainMapper" },
  findsBlockDomains: { tag: "3.5.1", source: "BackendHostResource" },
  showsWhoHoldsDomains: { tag: "3.5.2", source: "StorageDomainResource" },
  attachments: { tag: "3.6.0", source: "BackendHostResource" },
  agentCollection: { tag: "3.6.0", source: "BackendHostResource" },
  upgradesHosts: { tag: "3.6.0", source: "BackendHostResource" },
  refreshAction: { tag: "3.6.0", source: "BackendHostResource" },
  managementRole: { tag: "3.6.0", source: "ClusterMapper" },
  networkQos: { tag: "3.6.0", source: "NetworkMapper" },
  macPools: { tag: "3.6.0", source: "BackendMacPoolsResource" },
  passThrough: { tag: "3.6.1", source: "VnicProfileMapper" },
  nfs41: { tag: "3.6.2.1", source: "StorageDomainMapper" },
  ipv6: { tag: "4.0.0", source: "NetworkAttachmentMapper" },
  networkFilters: { tag: "4.0.0", source: "VnicProfileMapper" },
  migrationPolicies: { tag: "4.0.0", source: "ClusterMigrationOptionsMapper" },
  hostedEngine: { tag: "4.0.0.1", source: "BackendHostResource" },
  kernelParameters: { tag: "4.0.1", source: "HostMapper" },
  switchType: { tag: "4.0.2.1", source: "ClusterMapper" },
  schedulingProperties: { tag: "4.0.5", source: "ClusterMapper" },
  glusterRole: { tag: "4.0.6", source: "NetworkMapper" },
  checksForUpdates: { tag: "4.1.0", source: "BackendHostResource" },
  checksGlusterQuorum: { tag: "4.1.0", source: "MaintenanceNumberOfVdssCommand" },
  reportsLacp: { tag: "4.1.0", source: "HostNicMapper" },
  migratable: { tag: "4.1.0", source: "VnicProfileMapper" },
  clusterMacPools: { tag: "4.1.0", source: "ClusterMapper" },
  glusterFencing: { tag: "4.1.0", source: "FencingPolicyMapper" },
  nfs42: { tag: "4.1.1.5", source: "StorageDomainMapper" },
  lldp: { tag: "4.1.6.1", source: "BackendHostNicResource" },
  attachmentDns: { tag: "4.2.0", source: "NetworkAttachmentMapper" },
  networkDns: { tag: "4.2.0", source: "NetworkMapper" },
  defaultRouteRole: { tag: "4.2.0", source: "NetworkMapper" },
  firewallType: { tag: "4.2.0", source: "ClusterMapper" },
  /** Earlier engines have JSON too, but it was held against the XML only on this series. */
  jsonAsXml: { tag: "4.5.0", source: "a running 4.5.6" },
  follow: { tag: "4.2.0", source: "BaseBackendResource" },
  systemOptions: { tag: "4.2.0", source: "BackendSystemOptionResource" },
  polyDhcpAutoconf: { tag: "4.2.5.2", source: "Ipv6BootProtocol" },
  showsNetworkLock: { tag: "4.2.6.2", source: "BackendHostResource" },
  // Adding and installing take `activate` from 4.3.0, and approving only from here.
  installsWithoutActivating: { tag: "4.3.1", source: "BackendHostResource" },
  nfs40: { tag: "4.3.6", source: "StorageDomainMapper" },
  clearsProfileQos: { tag: "4.3.6.1", source: "VnicProfileMapper" },
  renewsHealFigures: { tag: "4.4.0", source: "BackendClusterResource" },
  encryptedMigration: { tag: "4.4.0", source: "MigrationOptionsMapper" },
  // The flag is there from 4.3.0, but agents before VDSM v4.40.16 go on reporting the host as unsaved.
  savesWithNetworkCall: { tag: "4.4.1", source: "HostSetupNetworksVDSCommand" },
  portIsolation: { tag: "4.4.3.6", source: "NetworkMapper" },
  sshPublicKey: { tag: "4.4.5.5", source: "HostMapper" },
  rebootChoice: { tag: "4.4.5.5", source: "BackendHostsResource" },
  showsClusterUpgrade: { tag: "4.5.0.1", source: "ClusterMapper" },
  parallelMigrations: { tag: "4.5.1.2", source: "MigrationOptionsMapper" },
} as const satisfies Record<string, Boundary>;

/** What an engine does, through whichever API it is asked. */
const RULES = {
  keepsSessions: { tag: "3.5.0", source: "RestApiSessionMgmtFilter" },
  dottedNics: { tag: "3.5.0", source: "VdsNetworkInterface" },
  comparesDefaultMtu: { tag: "3.5.0", source: "NetworkUtils" },
  refreshesNonOperational: { tag: "3.5.0", source: "RefreshHostCapabilitiesCommand" },
  startsWithRoles: { tag: "3.5.0", source: "AddVdsGroupCommand" },
  takesDomainsByForce: { tag: "3.5.0", source: "AttachStorageDomainToPoolCommand" },
  dropsPlaceholderBonds: { tag: "3.5.0", source: TRANSCRIPTS },
  crashesOnUntaggedAttach: { tag: "3.5.0", source: TRANSCRIPTS },
  replacesAgents: { tag: "3.5.0", source: TRANSCRIPTS },
  looseNames: { tag: "3.5.0", source: TRANSCRIPTS },
  labelsBringDhcp: { tag: "3.5.0", source: TRANSCRIPTS },
  attachesUntaggedAgain: { tag: "3.6.0", source: TRANSCRIPTS },
  exactDataCenterNames: { tag: "3.6.0", source: TRANSCRIPTS },
  moveJoinsLabels: { tag: "3.6.0", source: TRANSCRIPTS },
  dashedNames: { tag: "3.6.0", source: "Network" },
  untaggedVmNetworkShares: { tag: "3.6.0", source: "FeatureSupported" },
  guardsBrickAddresses: { tag: "3.6.0", source: "SetupNetworksHelper" },
  lowGlusterLevels: { tag: "3.6.0", source: "ClusterValidator" },
  describesManagementAsDefault: { tag: "3.6.0", source: "AddVdsGroupCommand" },
  logsAgentFailures: { tag: "3.6.0", source: "VdsBrokerCommand" },
  hasGlusterRole: { tag: "3.6.0", source: "NetworkCluster" },
  breaksFenceStatus: { tag: "3.6.0", source: "BackendHostResource" },
  apiV4: { tag: "4.0.0", source: "BackendHostsResource" },
  // VDSM v4.18.21 takes only the options that it reports.
  refusesUnreportedBondOptions: { tag: "4.0.0", source: "VDSM" },
  editsUnderVms: { tag: "4.0.0", source: "UpdateNetworkCommand" },
  guardsUnmanagedNetworks: { tag: "4.0.0", source: "UnmanagedNetworkValidator" },
  keepsGlusterRole: { tag: "4.0.6", source: "NetworkMapper" },
  hasGlusterFencing: { tag: "4.1.0", source: "FencingPolicy" },
  sharedVlans: { tag: "4.1.4", source: "NetworkValidator" },
  freeNames: { tag: "4.1.6", source: "Network" },
  freeProfileNames: { tag: "4.1.6.1", source: "VnicProfile" },
  mendsFenceStatus: { tag: "4.1.8", source: "BackendHostResource" },
  renamesProfile: { tag: "4.2.0", source: "UpdateNetworkCommand" },
  moveDropsAgents: { tag: "4.2.0", source: "BackendHostResource" },
  overcommitNeedsSaving: { tag: "4.2.0", source: "ClusterValidator" },
  optionalCpuType: { tag: "4.2.1", source: "ClusterValidator" },
  lldpNeedsLevel: { tag: "4.2.1", source: "FeatureSupported" },
  freeBondNames: { tag: "4.3.0", source: "FeatureSupported" },
  migratesOnRequest: { tag: "4.3.0", source: "MaintenanceNumberOfVdssCommand" },
  ipv6GatewayNeedsDefaultRoute: { tag: "4.3.1", source: "NetworkAttachmentIpConfigurationValidator" },
  swapsCpuType: { tag: "4.3.3.2", source: "UpdateClusterCommand" },
  // This release's agent is the first with nmstate switched on, which VDSM v4.40.16 has and v4.30.46 has not.
  runsNmstate: { tag: "4.4.0", source: "VDSM's config.py" },
  refusesAutoconfOnNewHosts: { tag: "4.4.0", source: "NetworkAttachmentIpConfigurationValidator" },
  refusesMacOverlaps: { tag: "4.4.0", source: "MacPoolValidator" },
  balloonsByDefault: { tag: "4.4.1.5", source: "Cluster" },
  ksmByDefault: { tag: "4.4.3.5", source: "Cluster" },
  bindsHostedEngine: { tag: "4.4.3.6", source: "InitVdsOnUpCommand" },
  guardsHostDevices: { tag: "4.4.5.6", source: "RemoveVdsCommand" },
  enrollsSilentHosts: { tag: "4.5.0.7", source: "HostValidator" },
} as const satisfies Record<string, Boundary>;

export const BOUNDARIES = { ...FEATURES, ...RULES };
export type BoundaryName = keyof typeof BOUNDARIES;

const LAST_WITH_ONLY_V3 = "3.6.13.5";

/** Orders levels such as `4.7`, and releases such as `4.3.6.1`. A part that is missing counts as 0. */
export function compareVersions(a: string, b: string): number {
  const partOf = (version: string, index: number): number => Number(version.split(".")[index] ?? 0);
  return [0, 1, 2, 3].map((index) => partOf(a, index) - partOf(b, index)).find((step) => step !== 0) ?? 0;
}

export const isAtLeast = (version: string, lowest: string): boolean => compareVersions(version, lowest) >= 0;

export const newestOf = (versions: readonly string[]): string => versions.toSorted(compareVersions).at(-1) ?? "0.0";

/** The Storage Console numbers its releases below its engine, so `evidence` may show that the engine is newer. */
export function releaseOf(apiVersion: 3 | 4, product: string, evidence: readonly string[] = []): Release {
  if (apiVersion === 4) return { generation: newestOf([product, RULES.apiV4.tag]), product };
  const newest = newestOf([product, ...evidence]);
  return { generation: isAtLeast(newest, LAST_WITH_ONLY_V3) ? LAST_WITH_ONLY_V3 : newest, product };
}

/** Whether an engine is at a boundary or past it. */
export function has({ generation, product }: Release, name: BoundaryName): boolean {
  const { tag } = BOUNDARIES[name];
  return isAtLeast(generation, tag) || (name in RULES && isAtLeast(product, tag));
}

/** What an engine must be to have something, such as `API v4 and engine 4.1`. */
export function requirementOf(name: BoundaryName): string {
  const { tag } = BOUNDARIES[name];
  const engine = `engine ${tag.replace(/\.0$/, "")}`;
  if (name in RULES || !isAtLeast(tag, RULES.apiV4.tag)) return engine;
  return tag === RULES.apiV4.tag ? "API v4" : `API v4 and ${engine}`;
}
