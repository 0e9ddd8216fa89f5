import { checksumOf } from "../../src/model/checksum.js";
import type { DesiredHost } from "../../src/model/desired.js";
import type { Operation } from "../../src/model/operation.js";
import type { Plan } from "../../src/model/plan.js";

const secret = { env: "SECRET" };
const ssh = { port: 22, fingerprint: "aa:bb", authentication: "publickey" } as const;
const installation = { rootPassword: secret, ssh, overrideIptables: true, reboot: false, activate: false };
const ipv4 = { method: "static", address: "192.0.2.11", prefix: 24, gateway: "192.0.2.1" } as const;
const bond = { name: "bond0", slaves: ["eth2", "eth3"], options: { mode: "4" } };
const agentKey = { type: "ipmilan", address: "192.0.2.201" };
const agent = { ...agentKey, username: "admin", password: { file: "bmc" }, order: 1, options: { lanplus: "1" } };
const settings = {
  interface: "bond0",
  ipv4,
  ipv6: { method: "autoconf" },
  dns: ["192.0.2.53"],
  properties: {},
} as const;
const fields = {
  name: "gs1",
  address: "gs1.example.com",
  comment: "Étagère 4",
  spmPriority: -1,
  sshPort: 22,
  sshFingerprint: "aa:bb",
  kernelParameters: "quiet",
};

/** Every kind of operation, each with all its fields. */
export const OPERATIONS: readonly Operation[] = [
  { kind: "add-host", cluster: "gluster", port: 54321, fields, installation },
  { kind: "update-host", fields },
  { kind: "move-host", cluster: "gluster" },
  { kind: "remove-host" },
  { kind: "activate" },
  { kind: "deactivate", stopGluster: true },
  { kind: "approve", cluster: "gluster", installation },
  { kind: "install", installation },
  { kind: "upgrade" },
  { kind: "enroll-certificate" },
  { kind: "wait" },
  {
    kind: "set-networks",
    layout: {
      nics: ["eth2", "eth3"],
      bonds: [bond],
      attachments: [{ network: "storage", ...settings, unmanaged: true }],
      labels: [{ name: "prod", interface: "bond0" }],
    },
    sync: ["storage"],
    save: true,
  },
  { kind: "save-networks" },
  { kind: "remove-unmanaged", network: "old_san" },
  { kind: "add-label", label: "prod", interface: "eth1" },
  { kind: "remove-label", label: "prod", interface: "eth1" },
  { kind: "create-bond", bond, network: "storage" },
  { kind: "delete-bond", device: "bond0", network: "storage" },
  { kind: "attach", device: "eth1", network: "storage" },
  { kind: "detach", device: "eth1.20", network: "storage" },
  { kind: "update-nic", device: "bond0", network: "storage", ipv4, bondOptions: bond.options, checkConnectivity: true },
  { kind: "set-power-management", enabled: true, kdump: false, proxies: ["dc"], agents: [agent] },
  { kind: "add-agent", agent },
  { kind: "update-agent", replaces: agentKey, agent },
  { kind: "remove-agent", agent: agentKey },
  { kind: "create-tag", tag: "rack4" },
  { kind: "assign-tag", tag: "rack4" },
  { kind: "unassign-tag", tag: "rack4" },
  { kind: "grant", grant: { role: "HostAdmin", group: "ops" } },
];

const desired: Required<DesiredHost> = {
  name: "gs1",
  renamedFrom: "node1",
  state: "up",
  address: "gs1.example.com",
  cluster: "gluster",
  comment: "",
  rootPassword: secret,
  unlisted: "keep",
  bonds: [
    { ...bond, mode: 4, options: { miimon: null } },
    { name: "bond1", absent: true },
  ],
  networks: [
    { name: "storage", ...settings, sync: true },
    { name: "vm100", absent: true },
  ],
  labels: [{ interface: "bond0", names: ["prod"] }],
  ssh,
  port: 54321,
  spmPriority: 5,
  overrideIptables: false,
  kernelParameters: "quiet",
  rebootAfterInstall: false,
  powerManagement: { enabled: true, kdump: true, proxies: ["cluster"], agents: [agent] },
  tags: ["rack4"],
  permissions: [{ role: "HostAdmin", user: "alice@example.com" }],
};

const content: Omit<Plan, "checksum"> = {
  formatVersion: 1,
  engine: {
    url: "https://engine.example.com/api",
    apiVersion: 3,
    product: "oVirt Engine",
    version: "3.6.7",
    username: "admin@internal",
    password: secret,
    token: secret,
    caFile: "ca.pem",
    networkCalls: "per-nic",
  },
  summary: { add: 1, change: 0, remove: 0, unchanged: 2, steps: OPERATIONS.length, hazards: ["maintenance"] },
  allow: ["maintenance"],
  rollout: [{ cluster: "gluster", maxUnavailable: 1 }],
  notes: [{ host: null, message: "node3 is not declared." }],
  hosts: [
    {
      name: "gs1",
      id: null,
      action: "add",
      cluster: "gluster",
      changes: [{ field: "tags", path: ["tags"], before: null, after: ["rack4"] }],
      steps: OPERATIONS.map((operation) => ({
        method: "POST",
        path: "/hosts/{gs1}",
        body: "<action/>",
        reason: operation.kind,
        hazards: ["maintenance"],
        operation,
      })),
      waitsFor: [],
      interrupts: true,
      desired,
      observed: { status: "up" },
      aspects: ["networks", "labels", "tags", "fenceAgents", "permissions"],
    },
  ],
};

export const SAMPLE_PLAN: Plan = { ...content, checksum: checksumOf(content) };
