/** Rules for data centers, clusters, networks and profiles that no transcript shows, and what they do to hosts. */
import { describe, expect, test } from "vitest";
import type { FleetDescription } from "../../src/simulator/index.js";
import { attach } from "./requests.js";
import { FROZEN, GLUSTER, named, simulate, valuesAt, type Wire } from "./wire.js";

const STORAGE = { networks: { storage: { interface: "eth1", ipv4: "192.0.2.10+n/24" } } };

const usages = (...roles: string[]) => `<usages>${roles.map((role) => `<usage>${role}</usage>`).join("")}</usages>`;
const networkPath = async (wire: Wire, name: string) => `/networks/${await wire.network(name)}`;
const assignment = async (wire: Wire, name: string, cluster = "Default") =>
  `/clusters/${await wire.cluster(cluster)}${await networkPath(wire, name)}`;
const put = async (wire: Wire, path: Promise<string>, inside: string) =>
  (await wire.send("PUT", await path, `<network>${inside}</network>`)).status;
const edit = (wire: Wire, name: string, inside: string) => put(wire, networkPath(wire, name), inside);
const remove = async (wire: Wire, path: Promise<string>) => (await wire.send("DELETE", await path)).status;
const profilePath = async (wire: Wire, name: string) =>
  `/vnicprofiles/${await wire.idOf("/vnicprofiles", "vnic_profiles.vnic_profile", name)}`;
const onHosts = (wire: Wire, name: string) => wire.simulator.hosts().map(({ running }) => running.networks[name]);
const eventCodes = async (wire: Wire) => (await wire.read("/events", "events.event.code")).map(Number);

test("an empty engine has only what an installation brings", async () => {
  const { simulator } = await simulate("4.5", undefined, { empty: true });
  expect(simulator.hosts()).toEqual([]);
  expect(simulator.dataCenters()).toMatchObject([{ name: "Default", level: "4.7" }]);
  expect(simulator.networks()).toMatchObject([
    { name: "ovirtmgmt", profiles: { ovirtmgmt: { filter: "vdsm-no-mac-spoofing" } } },
  ]);
  expect(simulator.clusters().map(({ networks }) => networks)).toEqual([
    {
      ovirtmgmt: { required: true, operational: true, roles: ["default_route", "display", "management", "migration"] },
    },
  ]);
});

describe.each(["3.5", "4.2", "4.5"] as const)("on engine %s", (engine) => {
  test("an edit reaches every host at once, is saved, and leaves a failing host behind", async () => {
    const hosts = { node2: { status: "maintenance" }, node3: { behaviour: { pushFailures: 1 } } } as const;
    const wire = await simulate(engine, { hostDefaults: STORAGE, hosts }, FROZEN);
    expect(await edit(wire, "storage", '<vlan id="21"/>')).toBe(200);
    expect(onHosts(wire, "storage").map(({ vlan }) => vlan)).toEqual([20, 20, 20]);
    await wire.simulator.settle();
    expect(onHosts(wire, "storage")).toMatchObject([{ vlan: 21 }, { vlan: 21 }, { vlan: 20, inSync: false }]);
    expect(wire.simulator.hosts().map(({ saved }) => saved)).toEqual([true, true, true]);
    expect(wire.simulator.safety().peakDisrupted.Default).toBe(3);
    expect(await eventCodes(wire)).toContain(1147);
    await edit(wire, "storage", "<comment>any edit mends it</comment>");
    await wire.simulator.settle();
    expect(onHosts(wire, "storage")[2]).toMatchObject({ vlan: 21, inSync: true });
  });

  test("a labelled network comes and goes with its assignment, and with DHCP if it has a role", async () => {
    const wire = await simulate(engine, {
      networks: { migration: { label: "prod" } },
      clusters: { Default: { networks: { migration: null } } },
      hosts: { node1: { labels: { eth1: ["prod"] } } },
    });
    const body = named("network", "migration", `<required>false</required>${usages("migration")}`);
    await wire.send("POST", `/clusters/${await wire.cluster("Default")}/networks`, body);
    await wire.simulator.settle();
    expect(onHosts(wire, "migration")).toMatchObject([
      { interface: "eth1", ipv4: { method: "dhcp" } },
      undefined,
      undefined,
    ]);
    await remove(wire, assignment(wire, "migration"));
    await wire.simulator.settle();
    expect(wire.node1.running.networks.migration).toBeUndefined();
    expect(wire.simulator.clusters()[0].networks.ovirtmgmt.roles).toContain("migration");
  });

  test.each<[string, FleetDescription]>([
    ["a VM that is down", { vms: { db: { networks: ["vm100"] } } }],
    ["a template", { templates: { base: { networks: ["vm100/vm100"] } } }],
    ["a running VM", { hosts: { node1: { vms: [{ name: "web", networks: ["vm100"] }] } } }],
  ])("%s holds its network and its profile", async (_, fleet) => {
    const wire = await simulate(engine, fleet);
    expect([
      await remove(wire, networkPath(wire, "vm100")),
      await remove(wire, assignment(wire, "vm100")),
      await remove(wire, profilePath(wire, "vm100")),
      await edit(wire, "vm100", "<usages/>"),
      await remove(wire, assignment(wire, "vm100", "gluster")),
    ]).toEqual([409, 409, 409, 409, 200]);
  });
});

test.each([
  ["3.5", 409],
  ["4.5", 200],
] as const)("engine %s answers a new MTU under a running VM with %i", async (engine, status) => {
  const wire = await simulate(engine, { hosts: { node1: { vms: [{ name: "web", networks: ["vm100"] }] } } });
  expect(await edit(wire, "vm100", "<mtu>9000</mtu>")).toBe(status);
});

test("an edit of the bricks' network costs the volume its quorum, and bricks hold the assignment", async () => {
  const wire = await simulate("4.5", GLUSTER);
  expect(await remove(wire, assignment(wire, "storage", "gluster"))).toBe(409);
  expect(await put(wire, assignment(wire, "storage", "gluster"), "<usages/>")).toBe(400);
  await edit(wire, "storage", "<mtu>1500</mtu>");
  expect(wire.simulator.safety().quorumLosses).not.toEqual([]);
});

test("a moved default route is not pushed, and leaves both networks out of sync", async () => {
  const wire = await simulate("4.5", { hostDefaults: STORAGE });
  expect(await put(wire, assignment(wire, "storage"), usages("default_route"))).toBe(200);
  await wire.simulator.settle();
  expect(wire.node1.recorded.networks).toMatchObject({ ovirtmgmt: { inSync: false }, storage: { inSync: false } });
  await wire.act("syncallnetworks");
  expect(wire.node1.recorded.networks).toMatchObject({ ovirtmgmt: { inSync: true }, storage: { inSync: true } });
});

test("a network's name servers are pushed, and its QoS only where the whole interface has one", async () => {
  const wire = await simulate("4.5", {
    qos: { share: { type: "hostnetwork" } },
    hostDefaults: STORAGE,
    hosts: { node2: { networks: { migration: { interface: "eth1" } } } },
  });
  const [qos] = await wire.read(`/datacenters/${wire.simulator.dataCenters()[0].id}/qoss`, "qoss.qos.@id");
  await edit(wire, "storage", `<qos id="${qos}"/>`);
  await wire.simulator.settle();
  expect(onHosts(wire, "storage").map(({ inSync }) => inSync)).toEqual([true, false, true]);
  const servers = "<name_servers><name_server>192.0.2.53</name_server></name_servers>";
  await edit(wire, "ovirtmgmt", `<dns_resolver_configuration>${servers}</dns_resolver_configuration>`);
  await wire.simulator.settle();
  expect(wire.node1.running.networks.ovirtmgmt.dns).toEqual(["192.0.2.53"]);
});

test("unassigning in one cluster hides the attachments of another until a refresh", async () => {
  const wire = await simulate("4.5", { hostDefaults: STORAGE });
  expect(await wire.attachment("storage")).not.toBe("no storage");
  await remove(wire, assignment(wire, "storage", "gluster"));
  expect(await wire.attachment("storage")).toBe("no storage");
  await wire.act("refresh");
  expect(await wire.attachment("storage")).not.toBe("no storage");
});

test("the attachments that come back lack their custom properties and QoS, which the machine still runs", async () => {
  const own = { properties: { bridge_opts: "priority=1" }, qos: { outbound_average_linkshare: "10" } };
  const wire = await simulate("4.5", { hostDefaults: { networks: { vm100: { interface: "eth1", ...own } } } });
  const shown = async () => {
    const { text } = await wire.get(`${wire.host()}/networkattachments/${await wire.attachment("vm100")}`);
    return ["properties.property.name", "qos.outbound_average_linkshare", "in_sync"].flatMap((at) =>
      valuesAt(text, `network_attachment.${at}`),
    );
  };
  expect(await shown()).toEqual(["bridge_opts", "10", "true"]);
  await remove(wire, assignment(wire, "vm100", "gluster"));
  await wire.act("refresh");
  expect(await shown()).toEqual(["false"]);
  expect(wire.node1.running.networks.vm100).toMatchObject(own);
});

test("a network that is required before any host runs takes a new host out of service", async () => {
  const wire = await simulate("4.5", { hostCount: 0 });
  await put(wire, assignment(wire, "storage"), "<required>true</required>");
  await wire.add("new");
  await wire.simulator.settle();
  expect(wire.simulator.host("new").status).toBe("non_operational");
});

test("the management role moves in an empty cluster, and cannot be dropped", async () => {
  const wire = await simulate("4.5");
  expect([
    await put(wire, assignment(wire, "ovirtmgmt", "gluster"), usages("display")),
    await put(wire, assignment(wire, "backup", "gluster"), usages("management")),
    await put(wire, assignment(wire, "backup", "gluster"), `<required>true</required>${usages("management")}`),
  ]).toEqual([400, 400, 200]);
  expect(wire.simulator.clusters()[1].managementNetwork).toBe("backup");
});

test("a renamed network keeps its assignments, and renames its profile", async () => {
  const wire = await simulate("4.5");
  await edit(wire, "vm100", "<name>guests</name>");
  expect(Object.keys(wire.simulator.networks()[3].profiles)).toEqual(["guests"]);
  expect((await wire.act("setupnetworks", attach("guests", "eth1"))).status).toBe(200);
});

test("a provider's network is not for hosts, and holds the network below it", async () => {
  const wire = await simulate("4.5", {
    networks: { ovn: { provider: "ovirt-provider-ovn", physicalNetwork: "vm100" } },
  });
  expect((await wire.get(await networkPath(wire, "ovn"))).text).toContain("<external_provider ");
  expect([
    (await wire.act("setupnetworks", attach("ovn", "eth1"))).status,
    await put(wire, assignment(wire, "ovn"), "<required>true</required>"),
    await edit(wire, "ovn", '<vlan id="7"/>'),
    await remove(wire, networkPath(wire, "vm100")),
  ]).toEqual([400, 400, 400, 409]);
});

test("passthrough needs the filter cleared, and a profile's properties must be known", async () => {
  const wire = await simulate("4.5", { profileProperties: ["queues"] });
  const change = async (inside: string) =>
    (await wire.send("PUT", await profilePath(wire, "vm100"), `<vnic_profile>${inside}</vnic_profile>`)).status;
  const property = (name: string) =>
    `<custom_properties>${named("custom_property", name, "<value>4</value>")}</custom_properties>`;
  const direct = "<pass_through><mode>enabled</mode></pass_through>";
  expect([
    await change(direct),
    await change(`${direct}<network_filter/>`),
    await change(property("colour")),
    await change(property("queues")),
  ]).toEqual([400, 200, 400, 200]);
  expect(wire.simulator.networks()[3].profiles.vm100).toMatchObject({ passThrough: true, properties: { queues: "4" } });
});

test("follow reaches the profiles of VMs, but not the labels of a cluster's networks", async () => {
  const wire = await simulate("4.2", { vms: { db: { networks: ["vm100"] } } });
  const { text } = await wire.get("/vms?follow=nics.vnic_profile");
  expect(valuesAt(text, "vms.vm.nics.nic.vnic_profile.name")).toEqual(["vm100"]);
  expect(await wire.read("/vnicprofiles?follow=network", "vnic_profiles.vnic_profile.network.name")).toEqual([
    "ovirtmgmt",
    "vm100",
  ]);
  expect((await wire.get("/clusters?follow=networks.network_labels")).status).toBe(500);
});
