import { expect } from "vitest";
import { parseConfig } from "../../src/config/parse-config.js";
import { capabilitiesOf } from "../../src/engine/capabilities.js";
import { fleetFile } from "../../src/import/fleet-file.js";
import type { Cluster, ClusterNetwork, CurrentHost, Directory, Networking } from "../../src/model/current.js";
import type { Attachment, Layout } from "../../src/model/layout.js";
import { planChanges } from "../../src/plan/plan-changes.js";

const network = (name: string, fields: Partial<ClusterNetwork> = {}): ClusterNetwork => ({
  id: name,
  name,
  mtu: 0,
  vm: false,
  required: false,
  operational: true,
  management: false,
  roles: [],
  external: false,
  ...fields,
});

export const AWKWARD_NETWORKS = ["none", "DMZ, legacy", "storage.ipv4", "lab [1:2]"];

function cluster(name: string, major: 3 | 4, minor: number): Cluster {
  const release = `${major}.${minor}`;
  return {
    id: name,
    name,
    gluster: false,
    labelsRead: true,
    capabilities: capabilitiesOf({ apiVersion: major, generation: release, product: release }, release),
    networks: [
      network("ovirtmgmt", { management: true }),
      network("storage", { vlan: 20 }),
      network("vlan30", { vlan: 30, label: "prod" }),
      network("properties", { vlan: 40 }),
      ...AWKWARD_NETWORKS.map((awkward, index) => network(awkward, { vlan: 50 + index })),
    ],
  };
}

const NEW = cluster("new", 4, 5);
const OLD = cluster("old", 3, 4);

const DIRECTORY: Directory = {
  roles: [{ id: "r1", name: "HostAdmin" }],
  users: [{ id: "u1", name: "alice@example.com", aliases: [] }],
  groups: [{ id: "g1", name: "ops", aliases: [] }],
};

export const attached = (name: string, device: string, fields: Partial<Attachment> = {}): Attachment => ({
  network: name,
  interface: device,
  ipv4: { method: "none" },
  ipv6: { method: "none" },
  dns: [],
  properties: {},
  ...fields,
});

/** The management network on eth0, and these parts beside it. */
export const wired = ({ attachments = [], ...parts }: Partial<Layout> = {}): Networking => ({
  layout: {
    nics: ["eth0", "eth1", "eth2", "eth3"],
    bonds: [],
    labels: [],
    attachments: [attached("ovirtmgmt", "eth0", { ipv4: { method: "dhcp" } }), ...attachments],
    ...parts,
  },
  devices: [],
  outOfSync: [],
  attachmentIds: [],
  labelsRead: true,
});

export const liveHost = (name: string, fields: Partial<CurrentHost> = {}): CurrentHost => ({
  id: `id-of-${name}-in-${fields.clusterId}`,
  name,
  address: `${name}.example.com`,
  clusterId: NEW.id,
  status: "up",
  comment: "",
  port: 54321,
  sshPort: 22,
  spmPriority: 5,
  spm: false,
  runningVms: 0,
  powerManagement: { enabled: false, proxies: [] },
  hardware: {},
  markers: [],
  networking: wired(),
  tags: [],
  fenceAgents: [],
  permissions: [],
  ...fields,
});

export const fileOf = (hosts: readonly CurrentHost[], withProfiles = true): string =>
  fleetFile(
    hosts.map((host) => ({ host, cluster: host.clusterId === OLD.id ? OLD : NEW })),
    DIRECTORY,
    withProfiles,
  );

/** The file, once it is seen to load and to need no change. */
export function imported(hosts: readonly CurrentHost[], withProfiles = true): string {
  const text = fileOf(hosts, withProfiles);
  const fleet = { hosts, clusters: [NEW, OLD], tags: [], directory: DIRECTORY };
  const { refusals, compared } = planChanges(parseConfig(text).desired, fleet);
  expect(refusals, text).toEqual([]);
  expect(
    compared.flatMap(({ draft }) => [...(draft?.changes ?? []), ...(draft?.steps ?? [])]),
    text,
  ).toEqual([]);
  return text;
}

/** The hosts that a file declares, whatever the order of their names. */
export const meaning = (file: string): unknown =>
  JSON.parse(JSON.stringify(parseConfig(file).desired.hosts), (_, value) =>
    Array.isArray(value) && value[0]?.name ? Object.fromEntries(value.map((item) => [item.name, item])) : value,
  );
