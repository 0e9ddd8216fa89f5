/** Hosts of engine 4.5, against what VDSM, nmstate, NetworkManager and Linux bonding did. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import type { HostDescription } from "../../src/simulator/index.js";
import { request } from "./by-name.js";
import { DATA } from "./replay/transcript.js";
import { attach, bond, detach, ipv4, ipv6, nameServers, removeBond, synchronize } from "./requests.js";
import { simulate, type Wire } from "./wire.js";

const SLAVES = ["eth2", "eth3"];

const start = (node1: HostDescription = {}) => simulate("4.5", { hostCount: 0, hosts: { node1 } });
const setUp = async (wire: Wire, change: string) => (await wire.act("setupnetworks", change)).status;

async function reported(wire: Wire) {
  const nic = await wire.nic("bond0");
  const names = await wire.read(nic, "host_nic.bonding.options.option.name");
  const values = await wire.read(nic, "host_nic.bonding.options.option.value");
  return Object.fromEntries(names.map((name, index) => [name, values[index]]));
}

describe.skipIf(DATA === "")("recorded bond edits", () => {
  /** The edit before each of these was not recorded, so the bond is given the state that it had. */
  const RESUMED = ["ab02", "ab06", "misc03", "misc01"];

  test.each([
    ["active-backup and ARP", /^(ab|arp)\d/, []],
    ["other modes", /^(misc|lacp)\d/, []],
    ["resets", /^reset\d/, []],
    ["a newer NetworkManager", /^clean\d/, ["arp_missed_max"]],
  ])("%s", async (_, series, extraBondOptions) => {
    const lines = readFileSync(join(DATA, "live-0.2.0", "hosts", "bond-options.jsonl"), "utf8").trim();
    const edits = lines.split("\n").map((line) => JSON.parse(line));
    const sent = edits.filter((edit) => series.test(edit.name) && edit.sent);
    expect(sent.length).toBeGreaterThan(5);
    const wire = await start({ behaviour: { extraBondOptions } });
    for (const { name, before, declared, sent: text, after, verdict } of sent) {
      if (RESUMED.includes(name.split("-")[0]))
        wire.simulator.editHost("node1", { bonds: { bond0: { slaves: before.slaves, options: before.options } } });
      if (before) expect([name, await reported(wire)]).toEqual([name, before.options]);
      else wire.simulator.editHost("node1", { bonds: { bond0: null } });
      const options = Object.fromEntries(text.split(" ").map((option: string) => option.split("=")));
      const status = await setUp(wire, bond("bond0", declared.slaves, options));
      const expected = verdict.startsWith("HOST ERROR") ? 400 : 200;
      expect([name, status, await reported(wire)]).toEqual([name, expected, after.options]);
    }
  });
});

describe("an option that outlived its mode", () => {
  async function leftBehind() {
    const wire = await start({ bonds: { bond0: { slaves: SLAVES, options: { mode: 4, lacp_rate: 1 } } } });
    await setUp(wire, bond("bond0", SLAVES, { mode: 1 }));
    return wire;
  }

  test("is refused when it is sent back, and stays when it is left out", async () => {
    const wire = await leftBehind();
    expect(await setUp(wire, bond("bond0", SLAVES, { mode: 1, miimon: 200, lacp_rate: 1 }))).toBe(400);
    expect(await setUp(wire, bond("bond0", SLAVES, { mode: 1, miimon: 200 }))).toBe(200);
    expect(await reported(wire)).toEqual({ mode: "1", miimon: "200", lacp_rate: "1" });
  });

  test("goes with the bond", async () => {
    const wire = await leftBehind();
    await setUp(wire, removeBond("bond0"));
    await setUp(wire, bond("bond0", SLAVES, { mode: 1 }));
    expect(await reported(wire)).toEqual({ mode: "1" });
  });

  test("goes with a reboot", async () => {
    const wire = await leftBehind();
    await wire.act("commitnetconfig");
    wire.simulator.reboot("node1");
    await wire.simulator.settle();
    expect(await reported(wire)).toEqual({ mode: "1" });
  });
});

const ARP = { mode: 1, arp_interval: 1000, arp_ip_target: "192.0.2.1,192.0.2.2" };

test.each([
  [{ mode: 4, min_links: 2 }, "up"],
  [{ mode: 4, min_links: 3 }, "down"],
  [{ mode: 1, min_links: 3 }, "up"],
  [ARP, "up"],
  [{ ...ARP, arp_ip_target: "192.0.2.1" }, "down"],
  [{ ...ARP, arp_validate: "all", arp_all_targets: "all" }, "down"],
])("with %j a bond over live slaves is %s", async (options, status) => {
  const port = { silentAddresses: ["192.0.2.1"] };
  const wire = await start({ nics: { eth2: port, eth3: port } });
  await setUp(wire, bond("bond0", SLAVES, options) + attach("storage", "bond0"));
  await wire.simulator.settle();
  const statusOf = async (device: string) => (await wire.read(await wire.nic(device), "host_nic.status"))[0];
  expect(await Promise.all(["bond0", "bond0.20", "eth2"].map(statusOf))).toEqual([status, status, "up"]);
  expect(wire.node1.bondsDown).toEqual(status === "down" ? ["bond0"] : []);
});

const STATIC = ipv4("static", "<address>192.0.2.11</address><netmask>24</netmask><gateway>192.0.2.1</gateway>");

async function moveRouteToStorage(wire: Wire) {
  const usages = "<network><usages><usage>default_route</usage></usages></network>";
  await request(wire, `PUT /clusters/{cluster:Default}/networks/{network:storage} ${usages}`);
  await setUp(wire, synchronize(await wire.attachment("storage")));
}

test("a network that once used DHCP loses the default route, until it is attached anew", async () => {
  const wire = await start({ networks: { storage: { interface: "eth1", ipv4: "dhcp" } } });
  await setUp(wire, attach("storage", "eth1", STATIC));
  await moveRouteToStorage(wire);
  expect([wire.node1.defaultRoute, wire.node1.running.networks.storage.inSync]).toEqual([undefined, false]);
  await setUp(wire, detach(await wire.attachment("storage")));
  await setUp(wire, attach("storage", "eth1", STATIC));
  expect(wire.node1.defaultRoute).toBe("storage");
});

test("a static host keeps its name servers when the default route moves, and when none are sent", async () => {
  const dns = ["192.0.2.53"];
  const wire = await start({ networks: { ovirtmgmt: { dns }, storage: { interface: "eth1", ipv4: "192.0.2.11/24" } } });
  await moveRouteToStorage(wire);
  expect(wire.node1.running.networks.storage.dns).toEqual(dns);
  await setUp(wire, attach("storage", "eth1", nameServers("192.0.2.54")));
  await setUp(wire, attach("storage", "eth1", nameServers()));
  expect(wire.node1.running.networks.storage).toMatchObject({ dns: ["192.0.2.54"], inSync: true });
  expect(wire.node1.recorded.networks.storage.dns).toEqual([]);
});

test("an advertised router puts a network without the default route out of sync", async () => {
  const wire = await start({ behaviour: { routerAdvertisements: ["storage"] } });
  await setUp(wire, attach("storage", "eth1", ipv6("poly_dhcp_autoconf")));
  await setUp(wire, attach("backup", "eth2", ipv6("poly_dhcp_autoconf")));
  expect(wire.node1.recorded.networks).toMatchObject({ storage: { inSync: false }, backup: { inSync: true } });
});

test("DHCP without a lease is in sync, and has no address", async () => {
  const wire = await start({ networks: { storage: { lease: "none" } } });
  await setUp(wire, attach("storage", "eth1", ipv4("dhcp")));
  expect(await wire.read(await wire.nic("eth1.20"), "host_nic.ip")).toEqual([]);
  expect(wire.node1.recorded.networks.storage.inSync).toBe(true);
});

test("a second address is never shown, and goes when the network is applied", async () => {
  const running = { secondaryAddresses: ["192.0.2.40/24"] };
  const wire = await start({ networks: { storage: { interface: "eth1", ipv4: "192.0.2.11/24", running } } });
  expect(wire.node1.running.networks.storage).toMatchObject(running);
  expect((await wire.get(`${wire.host()}/nics`)).text).not.toContain("192.0.2.40");
  await setUp(wire, attach("storage", "eth1", STATIC));
  expect(wire.node1.running.networks.storage.secondaryAddresses).toBeUndefined();
});
