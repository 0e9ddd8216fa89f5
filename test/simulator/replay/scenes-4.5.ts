/** The scenes of the later transcripts of engine 4.5. */
import type { FleetDescription, Simulator } from "../../../src/simulator/index.js";
import { FROZEN, Wire } from "../wire.js";
import type { Scene } from "./replay.js";

const scene = (name: string, fleet: FleetDescription, rest: Partial<Scene> = {}): Scene => ({
  transcript: `live-0.2.0/v4/${name}`,
  engine: "4.5",
  fleet: { hostCount: 0, tags: ["hostform-activate"], ...fleet },
  ...rest,
});

const FENCED = { enabled: true, agents: [{ type: "ipmilan", address: "192.0.2.18" }] };

const DEFINITIONS: FleetDescription = {
  dataCenters: { v4def: { networks: { vm1: { vm: true, profiles: { mirror: { portMirroring: true } } } } } },
};

async function failEnrolment(simulator: Simulator) {
  await new Wire(simulator).act("enrollcertificate", "", "node24");
  await simulator.settle();
}

export const V4_SCENES: readonly Scene[] = [
  scene("18-profile-edits", DEFINITIONS, {
    prefixes: { cff6: ["network_filter", "clean-traffic"], d237: ["network_filter", "vdsm-no-mac-spoofing"] },
  }),
  scene("19-definition-edges", DEFINITIONS),
  scene(
    "22-failed-enrolment-stays-installing",
    {
      clusters: { upA: {} },
      hosts: { node24: { cluster: "upA", status: "maintenance", behaviour: { enrollTaskFailures: 1 } } },
    },
    { before: { 0: failEnrolment }, options: FROZEN, unsettled: [5, 6, 7] },
  ),
  scene(
    "23-way-back",
    {
      networks: { st: { vlan: 20, mtu: 9000 } },
      hosts: { node34: { networks: { st: { interface: "eth1", ipv4: "192.0.2.44/255.255.255.0" } } } },
    },
    { prefixes: { "6b54": ["network", "ovirtmgmt"], fff8: ["network", "st"] } },
  ),
  scene(
    "30-pinned-vm",
    {
      dataCenters: { v4he: { networks: { guests: { vlan: 100, vm: true } } } },
      clusters: { heA: { dataCenter: "v4he" } },
      hostDefaults: { cluster: "heA", networks: { guests: { interface: "eth1" } } },
      hosts: { node1: { vms: [{ name: "v4pinned", networks: ["guests"], pinned: true }] }, node2: {} },
      vms: { stopped: { host: "node1" } },
    },
    {
      prefixes: {
        f9ed: ["host", "node1"],
        e912: ["host", "node2"],
        "0fa2": ["network_attachment", "guests"],
        "2dcd": ["data_center", "v4he"],
        cff6: ["network_filter", "clean-traffic"],
      },
      skipped: [0, 1, 2, 26],
      before: { 18: (simulator) => simulator.editHost("node1", { vms: [] }) },
    },
  ),
  scene("32-name-server-twice", DEFINITIONS),
  scene(
    "34-move-changes-default-route",
    {
      networks: { storage: null },
      dataCenters: { v4old: { networks: { storage: { vlan: 20, mtu: 9000 } } } },
      clusters: { oldA: { dataCenter: "v4old" } },
      hosts: { node18: { cluster: "oldA", powerManagement: FENCED } },
    },
    { prefixes: { "4468": ["data_center", "v4old"], ac3a: ["cluster", "oldA"], "318d": ["network", "ovirtmgmt"] } },
  ),
];
