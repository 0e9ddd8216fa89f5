/** Small reports, written out so that these tests need no planner and no engine. */
import type { EngineInfo } from "../../src/model/current.js";
import type { DefinitionPlan, DefinitionStep, Stage } from "../../src/model/definitions/plan.js";
import type { DriftReport } from "../../src/model/drift.js";
import { type Hazard, inHazardOrder } from "../../src/model/hazard.js";
import type { ApplyResult } from "../../src/model/outcome.js";
import type { Change, FieldValue, HostPlan, Plan, Step } from "../../src/model/plan.js";
import type { HostStatus, InterfaceStatus, StatusReport } from "../../src/model/status.js";

export const ENGINE: EngineInfo = {
  url: "https://engine.example.com/ovirt-engine/api",
  apiVersion: 4,
  product: "oVirt Engine",
  version: "4.5.6",
};

export const idOf = (number: number): string => `${String(number).padStart(8, "0")}-aaaa-bbbb-cccc-123456789abc`;

export const change = (field: string, before: FieldValue | null, after: FieldValue | null): Change => ({
  field,
  path: field.split("."),
  before,
  after,
});

export const step = (method: Step["method"], path: string, reason: string, ...hazards: Hazard[]): Step => ({
  method,
  path,
  reason,
  hazards,
  operation: { kind: "save-networks" },
});

export const hostPlan = (name: string, fields: Partial<HostPlan>): HostPlan => ({
  name,
  id: null,
  action: "change",
  cluster: "gluster",
  changes: [],
  steps: [],
  waitsFor: [],
  interrupts: false,
  desired: { name },
  observed: {},
  aspects: [],
  ...fields,
});

export const definitionStep = (stage: Stage, call: Step, reconfigures?: string[]): DefinitionStep => ({
  ...call,
  stage,
  reconfigures,
  operation: { kind: "remove-cluster", cluster: "" },
});

export const networkPlan = (name: string, fields: Partial<DefinitionPlan>): DefinitionPlan => ({
  kind: "network",
  name,
  dataCenter: "Default",
  action: "change",
  changes: [],
  steps: [],
  observed: {},
  ...fields,
});

export function planOf(hosts: HostPlan[], fields: Partial<Plan> = {}): Plan {
  const having = (action: HostPlan["action"]): number => hosts.filter((host) => host.action === action).length;
  const steps = [...hosts.flatMap((host) => host.steps), ...(fields.definitions ?? []).flatMap((one) => one.steps)];
  return {
    formatVersion: 1,
    engine: ENGINE,
    summary: {
      add: having("add"),
      change: having("change"),
      remove: having("remove"),
      unchanged: 2,
      steps: steps.length,
      hazards: inHazardOrder(steps.flatMap(({ hazards }) => hazards)),
    },
    allow: [],
    rollout: [],
    notes: [],
    hosts,
    checksum: "",
    ...fields,
  };
}

/** One of many hosts that differ in their address alone, unless they are given another network. */
export const gainsNetwork = (number: number, network = "storage"): HostPlan =>
  hostPlan(`gs${number}`, {
    id: idOf(number),
    interrupts: true,
    changes: [
      change(`networks.${network}.interface`, null, "bond0"),
      change(`networks.${network}.ipv4`, null, `10.0.${number >> 8}.${number & 255}/16`),
    ],
    steps: [step("POST", `/hosts/${idOf(number)}/setupnetworks`, `attach ${network} to bond0`)],
  });

export const driftOf = (text = "rack 9", name = "gs2"): DriftReport => ({
  formatVersion: 1,
  engine: ENGINE,
  summary: { checked: 2, drifted: 1 },
  hosts: [
    { name: "gs1", cluster: "gluster", drifted: false, differences: [], outOfSync: [] },
    {
      name,
      cluster: "gluster",
      drifted: true,
      differences: [
        { field: "comment", declared: "rack 4", live: text },
        { field: "bonds.bond0.slaves", declared: ["eth2", "eth3"], live: null },
      ],
      outOfSync: [{ network: "storage", mismatches: [{ property: "mtu", expected: "9000", actual: "1500" }] }],
    },
  ],
  notes: [{ host: "node7", message: "It is not declared." }],
});

export const resultOf = (reason = "the host rolled the change back", name = "gs2"): ApplyResult => ({
  formatVersion: 1,
  ok: false,
  interrupted: false,
  correlationId: "hostform-0123456789ab",
  summary: { changed: 1, failed: 1, notAttempted: 2 },
  hosts: [
    { name: "gs1", outcome: "changed" },
    {
      name,
      outcome: "failed",
      reason,
      leftAs: "in maintenance; the next apply activates it",
      events: [{ id: 81, code: 1115, severity: "error", description: "Failed to configure the network." }],
    },
    { name: "gs3", outcome: "not-attempted", reason: "an earlier host failed" },
    { name: "gs4", outcome: "not-attempted", reason: "an earlier host failed" },
  ],
  warnings: ["This user may not set tags."],
});

const device = (name: string, fields: Partial<InterfaceStatus>): InterfaceStatus => ({
  name,
  kind: "nic",
  parent: null,
  vlan: null,
  network: null,
  unmanaged: false,
  mac: "52:54:00:00:00:01",
  link: "up",
  speed: 10_000_000_000,
  mtu: 1500,
  bondOptions: null,
  ipv4: null,
  ipv6: null,
  ...fields,
});

export const hostStatus = (name: string, fields: Partial<HostStatus> = {}): HostStatus => ({
  name,
  id: idOf(1),
  cluster: "gluster",
  address: `${name}.example.com`,
  status: "up",
  statusDetail: null,
  comment: "",
  port: 54321,
  sshPort: 22,
  sshFingerprint: null,
  spm: false,
  spmPriority: 5,
  runningVms: 0,
  powerManagement: false,
  markers: [],
  hardware: { cpuName: "Xeon", cpuSockets: 2, cpuCores: 8, memoryBytes: 64 * 2 ** 30, os: "RHEL 8.9" },
  outOfSync: [],
  interfaces: [
    device("bond0", { kind: "bond", bondOptions: { mode: "4", miimon: "100" }, speed: 20_000_000_000, mtu: 9000 }),
    device("bond0.20", {
      kind: "vlan",
      parent: "bond0",
      vlan: 20,
      network: "storage",
      mtu: 9000,
      ipv4: { method: "static", address: "192.0.2.11", prefix: 24, gateway: null },
    }),
    device("eth0", { network: "ovirtmgmt", ipv4: { method: "dhcp", address: null, prefix: null, gateway: null } }),
    device("eth2", { parent: "bond0" }),
    device("eth3", { parent: "bond0", link: "down", speed: null }),
  ],
  ...fields,
});

export const statusOf = (...hosts: HostStatus[]): StatusReport => ({ formatVersion: 1, engine: ENGINE, hosts });
