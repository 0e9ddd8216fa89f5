/** The walk's picture of its part of the engine. It has the shape of a configuration file that states everything. */

export interface Profile {
  description: string;
  portMirroring: boolean;
  passThrough: boolean;
  migratable: boolean;
  filter: string;
}

export interface Network {
  description: string;
  comment: string;
  vlan: number | "none";
  mtu: number | "default";
  vm: boolean;
  label: string;
  vnicProfiles: Record<string, Profile>;
}

export interface Cluster {
  dataCenter: string;
  cpuType: string;
  level: string;
  comment: string;
  macPool: string;
  networks: Record<string, { required: boolean }>;
  roles: { display: string; migration: string };
}

export interface MacPool {
  description: string;
  allowDuplicates: boolean;
  ranges: { from: string; to: string }[];
}

export interface Bond {
  slaves: string[];
  mode: number;
  options: Record<string, string>;
}

export interface Attachment {
  interface: string;
  ipv4: string;
  ipv6: string;
  dns: string[];
  properties: Record<string, string>;
}

export interface Host {
  cluster: string;
  state: string;
  comment: string;
  spmPriority: number;
  consoleAddress: string;
  tags: string[];
  bonds: Record<string, Bond>;
  networks: Record<string, Attachment>;
  labels: Record<string, string[]>;
}

export interface Fleet {
  macPools: Record<string, MacPool>;
  dataCenters: Record<string, { networks: Record<string, Network> }>;
  clusters: Record<string, Cluster>;
  hosts: Record<string, Host>;
}

export const MANAGEMENT = "ovirtmgmt";
export const DEFAULT_FILTER = "vdsm-no-mac-spoofing";

/** The options that the kernel takes in some modes only, with those modes. */
export const MODES_OF_OPTION: Readonly<Record<string, readonly number[]>> = {
  lacp_rate: [4],
  ad_select: [4],
  primary: [1, 5, 6],
  arp_interval: [0, 1, 2, 3],
  arp_ip_target: [0, 1, 2, 3],
};

export const fitsMode = (option: string, mode: number): boolean => MODES_OF_OPTION[option]?.includes(mode) ?? true;

export const mtuOf = ({ mtu }: Network): number => (mtu === "default" ? 1500 : mtu);

export const isStatic = (address: string): boolean => address.includes("/");

export function newNetwork(keys: Partial<Network> = {}): Network {
  const plain = { description: "", comment: "", label: "none", vnicProfiles: {} };
  return { ...plain, vlan: "none", mtu: "default", vm: false, ...keys };
}

export function newProfile(keys: Partial<Profile> = {}): Profile {
  return { description: "", portMirroring: false, passThrough: false, migratable: true, filter: "none", ...keys };
}

export function newAttachment(device: string, keys: Partial<Attachment> = {}): Attachment {
  return { interface: device, ipv4: "none", ipv6: "none", dns: [], properties: {}, ...keys };
}

/** The logical networks of the cluster's data center. */
export function networksOf(fleet: Fleet, cluster: string): Record<string, Network> {
  return fleet.dataCenters[fleet.clusters[cluster]?.dataCenter ?? ""]?.networks ?? {};
}

export const hostsOf = (fleet: Fleet, cluster: string): Host[] =>
  Object.values(fleet.hosts).filter((host) => host.cluster === cluster);

export const slavesOf = ({ bonds }: Host): string[] => Object.values(bonds).flatMap(({ slaves }) => slaves);

export const isMapping = (value: unknown): value is Record<string, unknown> =>
  typeof value === "object" && value !== null && !Array.isArray(value);

/** One sentence for each value that is not the expected one. */
export function mismatches(expected: unknown, actual: unknown, path = ""): string[] {
  if (isMapping(expected) && isMapping(actual)) {
    const keys = Object.keys({ ...expected, ...actual });
    return keys.flatMap((key) => mismatches(expected[key], actual[key], path ? `${path}.${key}` : key));
  }
  const wanted = JSON.stringify(expected) ?? "missing";
  const found = JSON.stringify(actual) ?? "missing";
  return wanted === found ? [] : [`${path} is ${found}, not ${wanted}`];
}
