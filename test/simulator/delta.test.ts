import { describe, expect, test } from "vitest";
import type { EngineVersion, HostDescription } from "../../src/simulator/index.js";
import { BONDED, FROZEN, named, simulate, type Wire } from "./wire.js";

const nic = (name: string, inside = "") => named("host_nic", name, inside);
const modify = (...items: string[]) => `<modified_network_attachments>${items.join("")}</modified_network_attachments>`;
const remove = (id: string) => `<removed_network_attachments>${update(id, "")}</removed_network_attachments>`;
const attach = (network: string, device: string, inside = "") =>
  `<network_attachment>${named("network", network)}${nic(device)}${inside}</network_attachment>`;
const update = (id: string, inside: string) => `<network_attachment id="${id}">${inside}</network_attachment>`;
const assign = (method: string, ip = "") =>
  `<ip_address_assignments><ip_address_assignment><assignment_method>${method}</assignment_method><ip>${ip}</ip></ip_address_assignment></ip_address_assignments>`;
const fixed = (address: string, netmask = "24", more = "") =>
  assign("static", `<address>${address}</address><netmask>${netmask}</netmask>${more}`);
const option = (name: string, value: string) => named("option", name, `<value>${value}</value>`);
const bond = (name: string, slaves: string[], options?: string) =>
  `<modified_bonds>${nic(name, `<bonding>${options === undefined ? "" : `<options>${options}</options>`}<slaves>${slaves.map((slave) => nic(slave)).join("")}</slaves></bonding>`)}</modified_bonds>`;
const label = (device: string) =>
  `<modified_labels><network_label id="prod">${nic(device)}</network_label></modified_labels>`;

const start = (engine: EngineVersion, node1: HostDescription = BONDED) =>
  simulate(engine, { networks: { vm100: { label: "prod" } }, hosts: { node1 } });
const setUp = (wire: Wire, inside: string) => wire.act("setupnetworks", inside);

describe.each(["4.2", "4.3", "4.5"] as const)("setupnetworks on %s", (engine) => {
  test.each<[string, (ids: { storage: string; management: string }) => string, number, string]>([
    ["a timeout out of range", () => "<connectivity_timeout>121</connectivity_timeout>", 400, "timeout"],
    ["an unknown network", () => modify(attach("nowhere", "eth1")), 400, "does not exist"],
    ["an unknown NIC", () => modify(attach("backup", "eth9")), 400, "does not exist"],
    ["a VLAN device as target", () => modify(attach("backup", "bond0.20")), 400, "VLAN device"],
    ["a slave as target", () => modify(attach("backup", "eth2")), 400, "already in use"],
    ["two untagged networks", () => modify(attach("backup", "eth0")), 409, "one untagged"],
    ["an untagged network beside another MTU", () => modify(attach("backup", "bond0")), 409, "same MTU"],
    [
      "static without a mask",
      () => modify(attach("backup", "eth1", assign("static", "<address>192.0.2.5</address>"))),
      400,
      "lacks",
    ],
    [
      "an address under DHCP",
      () => modify(attach("backup", "eth1", assign("dhcp", "<address>192.0.2.5</address>"))),
      400,
      "incompatible",
    ],
    [
      "autoconf without a family",
      () => modify(attach("backup", "eth1", assign("autoconf"))),
      400,
      "not valid for IPv4",
    ],
    ["a mask with holes", () => modify(attach("backup", "eth1", fixed("192.0.2.5", "255.0.255.0"))), 400, "mask"],
    [
      "an unknown property",
      () =>
        modify(attach("backup", "eth1", `<properties>${named("property", "fcoe", "<value>x</value>")}</properties>`)),
      400,
      "fcoe",
    ],
    [
      "a role network without an address",
      ({ management }) => modify(update(management, assign("none"))),
      409,
      "Role network",
    ],
    [
      "another management address, by rolling back",
      ({ management }) => modify(update(management, fixed("192.0.2.99"))),
      400,
      "Could not connect",
    ],
    ["removing the management network", ({ management }) => remove(management), 400, "management"],
    [
      "modifying and removing at once",
      ({ storage }) => modify(update(storage, nic("eth1"))) + remove(storage),
      400,
      "both",
    ],
    ["a bond of one", () => bond("bond1", ["eth4"]), 400, "less than two"],
    ["a slave of another bond", () => bond("bond1", ["eth3", "eth4"]), 409, "already in bond"],
    ["a slave that keeps a network", () => bond("bond1", ["eth0", "eth1"]), 409, "cannot be a slave"],
    ["removing a bond in use", () => `<removed_bonds>${nic("bond0")}</removed_bonds>`, 409, "still used"],
    [
      "a VM network on options without a mode",
      () => bond("bond1", ["eth4", "eth5"], option("miimon", "100")) + modify(attach("vm100", "bond1")),
      400,
      "mode 0",
    ],
    ["a label on a slave", () => label("eth2"), 400, "slave"],
    [
      "removing an absent label",
      () => '<removed_labels><network_label id="prod"/></removed_labels>',
      400,
      "does not exist",
    ],
  ])("refuses %s with a bare fault", async (_, body, status, text) => {
    const wire = await start(engine);
    const before = wire.node1.running;
    const answer = await setUp(
      wire,
      body({ storage: await wire.attachment("storage"), management: await wire.attachment("ovirtmgmt") }),
    );
    expect(answer).toMatchObject({ status, text: expect.stringContaining(text) });
    expect(answer.text).toMatch(/\?>\n<fault>/);
    expect(wire.node1.running).toEqual(before);
  });

  test("a move keeps id and address, and naming one family clears the other", async () => {
    const wire = await start(engine, {
      networks: { storage: { interface: "eth1", ipv4: "192.0.2.11/24", ipv6: "2001:db8::11/64" } },
    });
    const id = await wire.attachment("storage");
    await setUp(wire, modify(update(id, nic("eth4"))));
    expect(wire.node1.running.networks.storage).toMatchObject({ interface: "eth4", ipv6: { address: "2001:db8::11" } });
    await setUp(wire, modify(update(id, fixed("192.0.2.12", "/25"))));
    expect(wire.node1.running.networks.storage).toMatchObject({
      ipv4: { netmask: "255.255.255.128" },
      ipv6: { method: "none" },
    });
    expect((await wire.get(`${wire.host()}/networkattachments/${id}`)).text).toContain("<netmask>/25</netmask>");
  });

  test("options come back as the kernel reports them, and v3 spelling carries nothing", async () => {
    const wire = await start(engine);
    const reported = async () => wire.read(await wire.nic("bond0"), "host_nic.bonding.options.option.value");
    await setUp(
      wire,
      bond("bond0", ["eth2", "eth3"], option("lacp_rate", "fast") + option("updelay", "0") + option("mode", "802.3ad")),
    );
    expect(await reported()).toEqual(["4", "1"]);
    await setUp(wire, bond("bond0", ["eth2", "eth3"], '<option name="mode" value="1"/>'));
    expect(await reported()).toEqual(engine === "4.5" ? ["4", "2", "1"] : ["4", "100", "2"]);
  });

  test("a label brings, holds, moves and takes its networks", async () => {
    const wire = await start(engine);
    await setUp(wire, label("eth1"));
    expect((await setUp(wire, remove(await wire.attachment("vm100")))).status).toBe(409);
    await setUp(wire, label("eth4"));
    expect(wire.node1).toMatchObject({
      labels: { eth4: ["prod"] },
      running: { networks: { vm100: { interface: "eth4" } } },
    });
    await wire.send("DELETE", `${await wire.nic("eth4")}/networklabels/prod`);
    expect(wire.node1.running.networks.vm100).toBeUndefined();
  });

  test("an out-of-sync attachment changes only together with a sync", async () => {
    const wire = await start(engine, { networks: { storage: { interface: "eth1", running: { mtu: 1500 } } } });
    const id = await wire.attachment("storage");
    const change = modify(update(id, fixed("192.0.2.12")));
    expect(await wire.read(`${wire.host()}/networkattachments/${id}`, "network_attachment.in_sync")).toEqual(["false"]);
    expect((await setUp(wire, change)).status).toBe(409);
    await setUp(
      wire,
      `${change}<synchronized_network_attachments>${update(id, "")}</synchronized_network_attachments>`,
    );
    expect(wire.node1.running.networks.storage.inSync).toBe(true);
    wire.simulator.editHost("node1", { networks: { storage: { running: { mtu: 1500 } } } });
    wire.simulator.setBehaviour("node1", { neverInSync: ["storage"] });
    expect((await wire.act("syncallnetworks")).status).toBe(200);
    expect(wire.node1.running.networks.storage.inSync).toBe(false);
  });

  test("an unmanaged network blocks its NIC until it is deleted", async () => {
    const wire = await start(engine, { networks: { old_san: { interface: "eth4" } } });
    expect((await setUp(wire, modify(attach("storage", "eth4")))).status).toBe(400);
    await wire.send("DELETE", `${wire.host()}/unmanagednetworks/${Buffer.from("old_san").toString("hex")}`);
    expect((await setUp(wire, modify(attach("storage", "eth4")))).status).toBe(200);
  });

  test("single attachment calls save nothing", async () => {
    const wire = await start(engine);
    const added = await wire.send("POST", `${wire.host()}/networkattachments`, attach("backup", "eth1"));
    const path = `${await wire.nic("eth1")}/networkattachments/${await wire.attachment("backup")}`;
    const changed = await wire.send("PUT", path, `<network_attachment>${assign("dhcp")}</network_attachment>`);
    expect([added.status, changed.status, wire.node1.saved, wire.node1.running.networks.backup.ipv4.method]).toEqual([
      201,
      200,
      false,
      "dhcp",
    ]);
    await wire.send("DELETE", path);
    expect(wire.node1.running.networks.backup).toBeUndefined();
  });
});

test.each<[string, string, number, number]>([
  ["commit_on_success", "<commit_on_success>true</commit_on_success>", 400, 200],
  ["an update without the attachment's id", modify(attach("storage", "eth1")), 400, 200],
  ["a bond name with letters", bond("bondsan", ["eth4", "eth5"]), 400, 200],
  ["IPv6 autoconf", modify(attach("backup", "eth1", assign("autoconf", "<version>v6</version>"))), 200, 400],
  [
    "an IPv6 gateway off the default route",
    modify(attach("backup", "eth1", fixed("2001:db8::5", "64", "<gateway>2001:db8::1</gateway>"))),
    200,
    400,
  ],
])("4.2 and 4.5 differ on %s", async (_, body, old, current) => {
  expect([(await setUp(await start("4.2"), body)).status, (await setUp(await start("4.5"), body)).status]).toEqual([
    old,
    current,
  ]);
});

test("commit_on_success saves only a call that changes something", async () => {
  const wire = await start("4.5");
  const commit = "<commit_on_success>true</commit_on_success>";
  await setUp(wire, modify(attach("backup", "eth1")));
  await setUp(wire, modify(attach("backup", "eth1")) + commit);
  expect(wire.node1.saved).toBe(false);
  await setUp(wire, modify(attach("backup", "eth4")) + commit);
  expect(wire.node1.saved).toBe(true);
});

test("a second call meets the network lock", async () => {
  const wire = await simulate("4.2", undefined, FROZEN);
  const first = setUp(wire, modify(attach("backup", "eth1")));
  await wire.writesBegun(1);
  expect(await setUp(wire, modify(attach("storage", "eth4")))).toMatchObject({
    status: 409,
    text: expect.stringContaining("Another Setup Networks or Host Refresh"),
  });
  await wire.simulator.settle();
  expect((await first).status).toBe(200);
});

test("async hides a refusal", async () => {
  const wire = await start("4.5");
  expect((await wire.act("setupnetworks?async=true", modify(attach("nowhere", "eth1")))).status).toBe(202);
});

test("engine 3.6 takes the delta in v3 spelling", async () => {
  const wire = await start("3.6");
  const ip = '<ip address="192.0.2.5" netmask="24"/><assignment_method>static</assignment_method>';
  await setUp(
    wire,
    modify(
      attach(
        "backup",
        "eth1",
        `<ip_address_assignments><ip_address_assignment>${ip}</ip_address_assignment></ip_address_assignments>`,
      ),
    ),
  );
  expect(wire.node1.running.networks.backup.ipv4).toEqual({
    method: "static",
    address: "192.0.2.5",
    netmask: "255.255.255.0",
  });
});
