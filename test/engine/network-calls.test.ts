import { describe, expect, test } from "vitest";
import { staticAddress } from "../../src/model/address.js";
import type { Operation } from "../../src/model/operation.js";
import { failureOf } from "./mock-engine.js";
import {
  assignment,
  clusterNetworks,
  nic,
  type Sample,
  STORAGE_IPV6,
  sampleHost,
  setNetworks,
  V3_NICS,
} from "./sample-host.js";

const named = (name: string, inner = ""): string => `<host_nic><name>${name}</name>${inner}</host_nic>`;

async function expectNothingSent({ send, writes, engine, context }: Sample, operation: Operation, problem: RegExp) {
  expect(await failureOf(send(operation))).toMatchObject({
    failure: "refused",
    message: expect.stringMatching(problem),
  });
  expect(writes()).toEqual([]);
  expect(engine.describe(operation, context).path).toMatch(/^\/hosts\/id-gs1/);
}

describe("the whole-layout call of API v3", () => {
  const NONE = "<boot_protocol>none</boot_protocol>";
  const STATIC = "<boot_protocol>static</boot_protocol>";
  const slave = (name: string): string => named(name, `<network/><ip address="" netmask="" gateway=""/>${NONE}`);
  const MANAGEMENT =
    '<network id="id-ovirtmgmt"/><ip address="192.0.2.11" netmask="255.255.255.0" gateway="192.0.2.1"/>';
  const STORAGE = `<network id="id-storage"/><ip address="198.51.100.11" netmask="255.255.255.0" gateway=""/>${STATIC}`;
  const OPTIONS = '<options><option name="miimon" value="100"/><option name="mode" value="802.3ad"/></options>';

  test("repeats what stays letter for letter, with slaves only in their bond and no lease", async () => {
    const { requestFor, layout } = await sampleHost("3.4");
    const respelt = [{ name: "bond0", slaves: ["eth1", "eth2"], options: { mode: "4" } }];
    const entries = [
      named("eth0", MANAGEMENT + STATIC),
      named("eth3", NONE),
      named("eth4", `<network id="id-backup"/><ip address="203.0.113.5" netmask="255.255.255.128"/>${STATIC}`),
      named("eth5", NONE),
      named("bond0", `<bonding>${OPTIONS}<slaves>${slave("eth1")}${slave("eth2")}</slaves></bonding>${NONE}`),
      named("bond0.20", STORAGE),
      named("eth3.100", '<network id="id-vm100"/><boot_protocol>dhcp</boot_protocol>'),
    ];
    expect(
      await requestFor(
        setNetworks(
          layout,
          { backup: { interface: "eth4", ipv4: staticAddress("203.0.113.5", 25) } },
          { bonds: respelt },
        ),
      ),
    ).toBe(
      `POST /hosts/id-gs1/nics/setupnetworks <action><host_nics>${entries.join("")}</host_nics><check_connectivity>true</check_connectivity></action>`,
    );
  });

  test("moves the management network onto a new bond with its address", async () => {
    const { requestFor, layout } = await sampleHost("3.4");
    const bonds = [...layout.bonds, { name: "bond1", slaves: ["eth0", "eth4"], options: { miimon: "50", mode: "1" } }];
    const body = await requestFor(setNetworks(layout, { ovirtmgmt: { interface: "bond1" } }, { bonds }));
    const options = '<options><option name="mode" value="1"/><option name="miimon" value="50"/></options>';
    expect(body).toContain(
      named(
        "bond1",
        `${MANAGEMENT}<bonding>${options}<slaves>${slave("eth0")}${slave("eth4")}</slaves></bonding>${STATIC}`,
      ),
    );
    expect(body.split("<name>eth0</name>")).toHaveLength(2);
  });

  test("lists the slaves of a removed bond at the top, and renames the VLAN entry that moves", async () => {
    const { requestFor, layout } = await sampleHost("3.4");
    const body = await requestFor(setNetworks(layout, { storage: { interface: "eth1" } }, { bonds: [] }));
    expect(body).toContain(named("eth1", NONE) + named("eth2", NONE));
    expect(body).toContain(named("eth1.20", STORAGE));
    expect(body).not.toContain("bond0");
  });

  test("leaves a network on a wrong tag until it is to be synchronised", async () => {
    const { requestFor, layout } = await sampleHost("3.4", {
      "/hosts/id-gs1/nics": V3_NICS.replaceAll("bond0.20", "bond0.21"),
    });
    expect(await requestFor(setNetworks(layout, {}))).toContain(named("bond0.21", STORAGE));
    expect(await requestFor({ ...setNetworks(layout, {}), sync: ["storage"] })).toContain(
      named("bond0.20", `${STORAGE}<override_configuration>true</override_configuration>`),
    );
  });

  test("keeps properties, and an unmanaged network by name until it is to be removed", async () => {
    const properties = "<properties><property><name>bridge_opts</name><value>a=1</value></property></properties>";
    const stray = "<network><name>old_san</name></network>";
    const nics = V3_NICS.replace("</host_nic>", `${properties}$&`).replace("<name>eth5</name>", `$&${stray}`);
    const { requestFor, layout } = await sampleHost("3.5", { "/hosts/id-gs1/nics": nics });
    const body = await requestFor(setNetworks(layout, {}));
    expect(body).toContain(named("eth0", MANAGEMENT + STATIC + properties));
    expect(body).toContain(named("eth5", stray + NONE));
    expect(await requestFor({ kind: "remove-unmanaged", network: "old_san" })).toBe(body.replace(stray, ""));
  });

  test.each([
    [{ vm100: { interface: "eth9" } }, /has no interface eth9/],
    [{ vm100: { interface: "eth1" } }, /would be on a slave/],
    [{ backup: { interface: "eth0" } }, /would both be on eth0/],
    [{ nowhere: { interface: "eth4" } }, /network nowhere was not found/],
  ])("does not send %j", async (changes, problem) => {
    const sample = await sampleHost("3.4");
    await expectNothingSent(sample, setNetworks(sample.layout, changes), problem);
  });

  test("is not sent for a host whose NICs are unknown, or to the v3 API of a 4.x engine", async () => {
    const known = await sampleHost("3.4");
    const operation = setNetworks(known.layout, {});
    await expectNothingSent(
      await sampleHost("3.4", { "/hosts/id-gs1/nics": { status: 404 } }),
      operation,
      /are not known/,
    );
    const entryPoint = '<api><product_info><version major="4" minor="1"/></product_info></api>';
    await expectNothingSent(await sampleHost("3.6", { "": entryPoint }), operation, /only through API v4/);
  });
});

describe("the management network is never removed", () => {
  test.each(["3.4", "3.6", "4.5"])("by a layout without it, on %s", async (release) => {
    const sample = await sampleHost(release);
    await expectNothingSent(sample, setNetworks(sample.layout, { ovirtmgmt: null }), /lose its management network/);
  });

  test("by a per-NIC call", async () => {
    const sample = await sampleHost("3.4");
    for (const kind of ["detach", "delete-bond"] as const) {
      await expectNothingSent(sample, { kind, device: "eth0", network: "ovirtmgmt" }, /lose its management network/);
    }
    await expectNothingSent(
      sample,
      { kind: "detach", device: "eth0", network: "backup" },
      /eth0 does not carry backup/,
    );
  });

  test("when only the host's address gives it away", async () => {
    const sample = await sampleHost("3.4", {
      "/clusters/id-main/networks": clusterNetworks(false).replace(">ovirtmgmt<", ">admin<"),
    });
    await expectNothingSent(sample, setNetworks(sample.layout, { admin: null }), /management network admin/);
  });

  test.each(["3.4", "4.5"])("as an unmanaged network, on %s", async (release) => {
    const nics = `<host_nics>${nic("eth4", "<network><name>rhevm</name></network>")}</host_nics>`;
    const sample = await sampleHost(release, { "/hosts/id-gs1/nics": nics });
    await expectNothingSent(sample, { kind: "remove-unmanaged", network: "rhevm" }, /management network rhevm/);
  });
});

describe("the per-NIC calls of API v3", () => {
  test.each<[Operation, string]>([
    [
      {
        kind: "create-bond",
        bond: { name: "bond1", slaves: ["eth4", "eth5"], options: { mode: "1" } },
        network: "backup",
      },
      `POST /hosts/id-gs1/nics ${named("bond1", `<network id="id-backup"/><bonding><options><option name="mode" value="1"/></options><slaves>${named("eth4")}${named("eth5")}</slaves></bonding>`)}`,
    ],
    [
      { kind: "attach", device: "eth4", network: "backup" },
      'POST /hosts/id-gs1/nics/id-eth4/attach <action><network id="id-backup"/></action>',
    ],
    [
      { kind: "detach", device: "eth3.100", network: "vm100" },
      'POST /hosts/id-gs1/nics/id-eth3.100/detach <action><network id="id-vm100"/></action>',
    ],
    [
      {
        kind: "update-nic",
        device: "eth0",
        network: "ovirtmgmt",
        ipv4: staticAddress("192.0.2.11", 23, "192.0.2.2"),
        checkConnectivity: true,
      },
      'PUT /hosts/id-gs1/nics/id-eth0 <host_nic><ip address="192.0.2.11" netmask="255.255.254.0" gateway="192.0.2.2"/><boot_protocol>static</boot_protocol><check_connectivity>true</check_connectivity></host_nic>',
    ],
    [
      { kind: "add-label", label: "prod", interface: "bond0" },
      'POST /hosts/id-gs1/nics/id-bond0/labels <label id="prod"/>',
    ],
    [{ kind: "save-networks" }, "POST /hosts/id-gs1/commitnetconfig <action/>"],
  ])("%j", async (operation, expected) => {
    expect(await (await sampleHost("3.4")).requestFor(operation)).toBe(expected);
  });
});

describe("the delta call of API v4", () => {
  const call = (lists: string, more = ""): string =>
    `POST /hosts/id-gs1/setupnetworks <action>${lists}<check_connectivity>true</check_connectivity>${more}</action>`;
  const modified = (network: string, device: string, inner = "", id = ` id="at-${network}"`): string =>
    `<modified_network_attachments><network_attachment${id}><network id="id-${network}"/>${named(device)}${inner}</network_attachment></modified_network_attachments>`;
  const addressing = (assignments: string): string => `<ip_address_assignments>${assignments}</ip_address_assignments>`;
  const option = (name: string, value: string): string =>
    `<option><name>${name}</name><value>${value}</value></option>`;

  test.each([
    ["a move goes by id and names nothing else", { storage: { interface: "eth4" } }, modified("storage", "eth4")],
    [
      "a family with no opinion is kept",
      { storage: { interface: "eth4", ipv4: undefined, ipv6: undefined } },
      modified("storage", "eth4"),
    ],
    [
      "a new IPv4 address takes the stored IPv6 one along, and leaves the properties out",
      { storage: { ipv4: staticAddress("198.51.100.21", 24), ipv6: undefined } },
      modified(
        "storage",
        "bond0",
        addressing(
          assignment("v4", "static", "<address>198.51.100.21</address><netmask>255.255.255.0</netmask>") + STORAGE_IPV6,
        ),
      ),
    ],
    [
      "a new attachment has no id, and says which family each method is for",
      { backup: { interface: "eth4", ipv6: { method: "dhcp" } } },
      modified("backup", "eth4", addressing(assignment("v4", "none") + assignment("v6", "dhcp")), ""),
    ],
    [
      "DNS servers are cleared by an empty element",
      { ovirtmgmt: { dns: [] } },
      modified("ovirtmgmt", "eth0", "<dns_resolver_configuration/>"),
    ],
    [
      "properties are cleared by an empty element",
      { storage: { properties: {} } },
      modified("storage", "bond0", "<properties/>"),
    ],
    [
      "a removal goes by id",
      { vm100: null },
      '<removed_network_attachments><network_attachment id="at-vm100"/></removed_network_attachments>',
    ],
  ] as const)("%s", async (_, changes, lists) => {
    const { requestFor, layout } = await sampleHost("4.5");
    expect(await requestFor(setNetworks(layout, changes))).toBe(call(lists));
  });

  test("a new slave goes with the bond's own options, and no attachment", async () => {
    const { requestFor, layout } = await sampleHost("4.5");
    const bonds = [
      { name: "bond0", slaves: ["eth1", "eth4"], options: { xmit_hash_policy: "layer2+3", mode: "802.3ad" } },
    ];
    const bonding = `<bonding><options>${option("mode", "4")}${option("xmit_hash_policy", "2")}</options><slaves>${named("eth1")}${named("eth4")}</slaves></bonding>`;
    expect(await requestFor(setNetworks(layout, {}, { bonds }))).toBe(
      call(`<modified_bonds>${named("bond0", bonding)}</modified_bonds>`),
    );
  });

  test("a bond is removed in the call that moves its network, which can also synchronise and save", async () => {
    const { requestFor, layout } = await sampleHost("4.5");
    const operation = {
      ...setNetworks(layout, { storage: { interface: "eth1" } }, { bonds: [] }),
      sync: ["storage"],
      save: true,
    };
    const synchronized =
      '<synchronized_network_attachments><network_attachment id="at-storage"/></synchronized_network_attachments>';
    expect(await requestFor(operation)).toBe(
      call(
        `<removed_bonds>${named("bond0")}</removed_bonds>${modified("storage", "eth1")}${synchronized}`,
        "<commit_on_success>true</commit_on_success>",
      ),
    );
  });

  test("a label takes its network along, unless that is listed to stay", async () => {
    const prod = '<network_labels><network_label id="prod"/></network_labels>';
    const { requestFor, layout } = await sampleHost("4.5", {
      "/hosts/id-gs1/nics/id-eth3/networklabels": prod,
      "/networks/id-vm100/networklabels": prod,
    });
    const removed = '<removed_labels><network_label id="prod"/></removed_labels>';
    expect(await requestFor(setNetworks(layout, { vm100: null }, { labels: [] }))).toBe(call(removed));
    expect(await requestFor(setNetworks(layout, {}, { labels: [] }))).toBe(call(modified("vm100", "eth3") + removed));
    expect(
      await requestFor(
        setNetworks(layout, { vm100: { interface: "eth4" } }, { labels: [{ name: "prod", interface: "eth4" }] }),
      ),
    ).toBe(
      call(
        `${modified("vm100", "eth4")}<modified_labels><network_label id="prod">${named("eth4")}</network_label></modified_labels>`,
      ),
    );
  });

  test("an unmanaged network is deleted by its name in hexadecimal", async () => {
    expect(await (await sampleHost("4.5")).requestFor({ kind: "remove-unmanaged", network: "san" })).toBe(
      "DELETE /hosts/id-gs1/unmanagednetworks/73616e",
    );
  });

  test("is not sent while the attachments are unknown", async () => {
    const sample = await sampleHost("4.5", { "/hosts/id-gs1/networkattachments": { status: 404 } });
    await expectNothingSent(
      sample,
      setNetworks(sample.layout, { vm100: null }),
      /does not list the network attachments/,
    );
  });
});
