/** Links, LACP and LLDP, and when the engine learns of each. */
import { expect, test } from "vitest";
import type { FleetDescription, HostDescription } from "../../src/simulator/index.js";
import { attach, bond } from "./requests.js";
import { simulate, valuesAt, type Wire } from "./wire.js";

const LACP = bond("bond0", ["eth2", "eth3"], { mode: 4, miimon: 100 });
const DEAD = { eth2: { link: "down" }, eth3: { link: "down" } } as const;

async function start(hostDefaults: HostDescription, fleet?: FleetDescription): Promise<Wire> {
  const wire = await simulate("4.5", { hostDefaults, ...fleet });
  wire.simulator.setEngineBehaviour({ statisticsPollMs: 3_600_000 });
  return wire;
}

const shown = async (wire: Wire, nic: string, at: string) =>
  (await wire.read(await wire.nic(nic), `host_nic.${at}`))[0];
const partner = (wire: Wire) => shown(wire, "bond0", "bonding.ad_partner_mac.address");

test("a bond on dead ports has no state until the poll, and is down after it", async () => {
  const wire = await start({ nics: DEAD });
  expect((await wire.act("setupnetworks", LACP + attach("storage", "bond0"))).status).toBe(200);
  await wire.act("refresh");
  expect(await shown(wire, "bond0", "status")).toBeUndefined();
  await wire.simulator.settle();
  expect([await shown(wire, "bond0", "status"), await shown(wire, "bond0.20", "status")]).toEqual(["down", "down"]);
  expect(wire.node1.status).toBe("up");
});

test("a host in maintenance is not polled", async () => {
  const wire = await start({ status: "maintenance" });
  wire.simulator.setPort("node1", "eth2", { link: "down" });
  await wire.simulator.settle();
  expect(await shown(wire, "eth2", "status")).toBe("up");
  await wire.act("activate");
  await wire.simulator.settle();
  expect(await shown(wire, "eth2", "status")).toBe("down");
});

test("a required network without link takes the host out of service at the poll", async () => {
  const wire = await start(
    { nics: DEAD, networks: { storage: { interface: "eth1" } } },
    { clusters: { Default: { networks: { storage: { required: true } } } } },
  );
  await wire.act("setupnetworks", LACP + attach("storage", "bond0"));
  expect(wire.node1.status).toBe("up");
  await wire.simulator.settle();
  expect(wire.node1).toMatchObject({ status: "non_operational", statusDetail: "network_interface_is_down" });
});

test("the management network on a dead port is rolled back", async () => {
  const wire = await start({ nics: DEAD });
  expect((await wire.act("setupnetworks", attach("ovirtmgmt", "eth2"))).status).toBe(400);
  expect(wire.node1.history.rollbacks).toBe(1);
});

test("the bond takes the aggregator that has a partner", async () => {
  const wire = await start({ nics: { eth2: { lacp: false } } });
  await wire.act("setupnetworks", LACP);
  const ids = await Promise.all(["eth2", "eth3", "bond0"].map((nic) => shown(wire, nic, "ad_aggregator_id")));
  expect([...ids, await partner(wire)]).toEqual(["1", "2", "2", "00:00:5e:00:53:01"]);
});

test("a partner that is slow to answer comes with a refresh, and not with the poll", async () => {
  const wire = await start({ behaviour: { slowLacp: true } });
  await wire.act("setupnetworks", LACP);
  await wire.simulator.settle();
  expect(await partner(wire)).toBe("00:00:00:00:00:00");
  await wire.act("refresh");
  expect(await partner(wire)).toBe("00:00:5e:00:53:01");
});

test("LLDP shows a port's group at once, and nothing without link", async () => {
  const wire = await start({});
  const values = async () => {
    const { text } = await wire.get(`${await wire.nic("eth2")}/linklayerdiscoveryprotocolelements`);
    const element = "link_layer_discovery_protocol_element";
    return valuesAt(text, `${element}s.${element}.properties.property.value`);
  };
  wire.simulator.setPort("node1", "eth2", { portGroup: 600, lldp: { switch: "<sw&1>" } });
  expect(await values()).toEqual(expect.arrayContaining(["600", "<sw&1>"]));
  wire.simulator.setPort("node1", "eth2", { link: "down" });
  expect(await values()).toEqual([]);
  expect(() => wire.simulator.setPort("node1", "eth9", {})).toThrow("has no NIC eth9");
});

test("a host's figures move again once it is back from maintenance", async () => {
  const wire = await simulate("4.5", { hostDefaults: { status: "maintenance" } });
  await wire.act("setupnetworks", LACP + attach("storage", "bond0"));
  await wire.simulator.settle();
  await wire.act("activate");
  await wire.simulator.settle();
  const figures = async () =>
    (await wire.read(`${wire.host()}/statistics`, "statistics.statistic.values.value.datum")).join();
  const first = await figures();
  await expect.poll(figures).not.toBe(first);
});
