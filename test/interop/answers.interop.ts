/** The official SDK reads what the simulator answers. */
import { describe, expect, test } from "vitest";
import type { FleetDescription } from "../../src/simulator/index.js";
import { ENGINES, simulate } from "./engines.js";
import { type Answer, sdkCall, sdkCrawl, sdkParse } from "./sdk.js";

const COMMENT = `Räck <4> & "more"`;

const FLEET: FleetDescription = {
  networks: { vlan40: { vlan: 40, vm: true, label: "prod" } },
  clusters: {
    gluster: {
      networks: { storage: { roles: ["gluster"] } },
      permissions: [{ role: "ClusterAdmin", group: "operators" }],
    },
  },
  hostDefaults: {
    cluster: "gluster",
    bonds: { bond0: { slaves: ["eth2", "eth3"], options: { mode: 4, miimon: 100 } } },
    networks: { storage: { interface: "bond0", ipv4: "198.51.100.10+n/24" } },
  },
  hosts: {
    node1: {
      comment: COMMENT,
      kernelParameters: "intel_iommu=on",
      bonds: { bond1: { slaves: ["eth4", "eth5"] } },
      networks: {
        ovirtmgmt: {
          ipv4: { address: "192.0.2.11", netmask: 24, gateway: "192.0.2.1" },
          ipv6: "2001:db8::11/64",
          dns: ["192.0.2.53", "192.0.2.54"],
        },
        vm100: { interface: "bond1", properties: { bridge_opts: "forward_delay=1500" } },
      },
      labels: { eth1: ["prod"] },
      tags: ["rack4"],
      permissions: [{ role: "HostAdmin", user: "alice@internal" }],
      powerManagement: {
        enabled: true,
        proxies: ["cluster", "dc"],
        agents: [{ type: "ipmilan", address: "192.0.2.201", username: "fence", options: { lanplus: 1 } }],
      },
      vms: [{ name: "web1", networks: ["vlan40"] }],
    },
    node2: {
      networks: { storage: { running: { mtu: 1500 } }, old_san: { interface: "eth4" } },
      nics: { eth5: { link: "down" } },
    },
    node3: { status: "non_operational", statusDetail: "network_unreachable" },
    node4: { cluster: "Default", status: "pending_approval" },
  },
  volumes: {
    data: { replica: 3, bricks: ["node1", "node2", "node3"] },
    archive: { disperse: 3, redundancy: 1, bricks: ["node1", "node2", "node3"] },
  },
  users: ["alice@internal"],
  groups: ["operators"],
};

/** The entry point, and the forms of a list that no link leads to. */
const START = [
  "",
  "/hosts?all_content=true",
  "/hosts?follow=nics.network_labels,nics.statistics,network_attachments.network,tags,statistics,unmanaged_networks",
  "/clusters?follow=networks&all_content=true",
  "/networks?follow=network_labels",
];

/** Of each, a list with something in it must have been read. */
const LISTS = [
  ...["hosts", "host_nics", "network_attachments", "network_labels", "unmanaged_networks", "agents", "statistics"],
  ...["data_centers", "clusters", "networks", "gluster_volumes", "bricks"],
  ...["tags", "permissions", "roles", "users", "groups", "events", "jobs"],
];

describe.each(ENGINES)("the SDK on engine %s", (engine) => {
  test("follows every link and loses no field", async () => {
    const simulator = await simulate(engine, FLEET);
    // An action leaves a job and an event behind.
    await sdkCall(simulator, `hosts/${simulator.host("node2").id}`, "commit_net_config");
    const answers = await sdkCrawl(simulator, START);

    // As on a real engine, a bond or VLAN device links to LLDP and refuses to give it.
    const isLldp = ({ path }: Answer): boolean => path.endsWith("/linklayerdiscoveryprotocolelements");
    expect(new Set(answers.filter(isLldp).map(({ status }) => status))).toEqual(new Set([200, 400]));
    expect(answers.filter((answer) => answer.status !== 200 && !isLldp(answer))).toEqual([]);
    expect(answers.flatMap(({ path, lost = [] }) => lost.map((field) => `${path}: ${field}`))).toEqual([]);
    const filled = answers.filter(({ value }) => Array.isArray(value) && value.length > 0).map(({ root }) => root);
    expect(LISTS.filter((list) => !filled.includes(list))).toEqual([]);
    expect(simulator.sessions()).toEqual([]);
    console.log(`${answers.length} answers, ${answers.reduce((sum, { fields = 0 }) => sum + fields, 0)} fields`);
  });

  test("finds a host with the bonds and attachments that were described", async () => {
    const simulator = await simulate(engine, FLEET);
    const { value } = await sdkCall(simulator, "hosts", "list", {
      search: 'name="node1"',
      follow: "nics,network_attachments.network,network_attachments.host_nic",
    });
    expect(value).toMatchObject([{ name: "node1", comment: COMMENT, status: "up", port: 54321 }]);

    const [{ nics, network_attachments: attachments }] = value;
    const nic = (name: string) => nics.find((each) => each.name === name);
    const attachment = (name: string) => attachments.find((each) => each.network.name === name);
    expect(nic("bond0").bonding).toMatchObject({
      options: [
        { name: "mode", value: "4", type: "Dynamic link aggregation (802.3ad)" },
        // A host with nmstate leaves this out in 802.3ad.
        ...(engine < "4.4" ? [{ name: "miimon", value: "100" }] : []),
      ],
      slaves: [{ id: nic("eth2").id }, { id: nic("eth3").id }],
    });
    expect(nic("bond0.20")).toMatchObject({
      base_interface: "bond0",
      vlan: { id: 20 },
      mtu: 9000,
      boot_protocol: "static",
      ip: { address: "198.51.100.11", netmask: "255.255.255.0" },
    });
    expect(attachment("storage")).toMatchObject({ host_nic: { name: "bond0" }, in_sync: true });
    expect(attachment("vm100").properties).toEqual([{ name: "bridge_opts", value: "forward_delay=1500" }]);
    expect(attachment("ovirtmgmt")).toMatchObject({
      dns_resolver_configuration: { name_servers: ["192.0.2.53", "192.0.2.54"] },
      ip_address_assignments: [
        { assignment_method: "static", ip: { version: "v4", address: "192.0.2.11", gateway: "192.0.2.1" } },
        { assignment_method: "static", ip: { version: "v6", address: "2001:db8::11", netmask: "64" } },
      ],
    });
  });

  test("understands the result of an action, a refusal and a missing host", async () => {
    const simulator = await simulate(engine, FLEET);
    const host = `hosts/${simulator.host("node1").id}`;
    expect(await sdkCall(simulator, host, "fence", { fence_type: "status" })).toMatchObject({
      value: { status: "on" },
    });
    expect(await sdkCall(simulator, host, "activate")).toMatchObject({
      status: 409,
      fault: { reason: "Operation Failed", detail: expect.stringContaining("Cannot activate Host") },
    });
    expect(await sdkCall(simulator, "hosts/00000000-0000-0000-0000-000000000001", "get")).toMatchObject({
      error: "NotFoundError",
      status: 404,
    });
  });
});

test.each([
  ["a misspelt element", "<host><name>a</name><adress>b</adress></host>", ["host/adress"]],
  ["an unknown enum value", "<host><status>running</status></host>", ["host/status"]],
  ["a self-closed string", "<host><comment/></host>", ["host/comment"]],
  ["a repeated value", "<host><name>a</name><name>b</name></host>", ["host/name", "host/name[2]"]],
  ["a list under another name", "<host><host_nics/></host>", ["host/host_nics"]],
  ["an item under another name", "<host_nics><nic><name>a</name></nic></host_nics>", ["host_nics/nic/name"]],
  ["a VLAN tag as text", "<host_nic><vlan>20</vlan></host_nic>", ["host_nic/vlan"]],
  [
    "API v3's attributes in a later item",
    "<bonding><options><option><name>mode</name></option><option name='miimon'/></options></bonding>",
    ["bonding/options/option[2]/@name"],
  ],
])("the comparison finds %s, which the SDK reads without an error", async (_, document, lost) => {
  expect(await sdkParse([document])).toMatchObject([{ lost }]);
});
