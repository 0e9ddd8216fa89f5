/** `rollout.checks.reach`, against switch ports that carry less than they should. */
import { expect, test } from "vitest";
import { type Engine, formatPlan } from "../../src/index.js";
import type { FleetDescription } from "../../src/simulator/index.js";
import { type Lab, NEWEST, OLDEST, startLab, V3_6, wiringOf } from "../support/lab.js";

const rollout = { settle: 0, checks: { reach: true } };
const declare = (networks: object, checks = {}) => ({
  rollout: { ...rollout, checks: { ...rollout.checks, ...checks } },
  hosts: { node1: { networks } },
});
const MOVED = declare({ storage: { interface: "eth2", ipv4: "192.0.2.11/24" } });
const NO_VLAN = { nics: { eth2: { trunk: [30] } } };

const fleetOf = (hosts: FleetDescription["hosts"] = {}, hostCount = 2): FleetDescription => ({
  hostCount,
  hostDefaults: { networks: { storage: { interface: "eth1", ipv4: "192.0.2.10+n/24" } } },
  hosts,
});

const probed = ({ simulator }: Lab): string[] => [
  ...new Set(
    simulator
      .writes()
      .filter(({ path }) => path.endsWith("/iscsidiscover"))
      .map(({ body }) => body.replace(/.*<port>(\d+).*<address>(.*)<\/address>.*/s, "$2 $1")),
  ),
];

async function expectPass(lab: Lab, declared: Record<string, unknown>, warning?: RegExp): Promise<void> {
  const warnings = warning ? [expect.stringMatching(warning)] : [];
  expect(await lab.apply(declared)).toMatchObject({ ok: true, warnings });
  await lab.expectConverged(declared);
}

test("the plan says what is sent, and a host that reaches its peer passes on one probe", async () => {
  const lab = await startLab(NEWEST, fleetOf());
  expect(formatPlan(await lab.plan(MOVED))).toMatch(/iscsidiscover[^*]*port\s+22[^*]*error\s+event/);
  await expectPass(lab, MOVED);
  expect(lab.writes()).toEqual(["POST /hosts/{node1}/setupnetworks", "POST /hosts/{node1}/iscsidiscover"]);
  expect(probed(lab)).toEqual(["192.0.2.12 22"]);
});

test.each([V3_6, NEWEST])("on engine $name, a VLAN that the port lacks is rolled back", async (setup) => {
  const lab = await startLab(setup, fleetOf({ node1: NO_VLAN }));
  const before = wiringOf(lab.host());
  const both = { rollout, hosts: { ...MOVED.hosts, node2: { networks: { storage: { interface: "eth2" } } } } };
  const { hosts } = await lab.apply(both, { keepGoing: true });
  expect(hosts).toMatchObject([
    { code: "link-fault", reason: expect.stringMatching(/No traffic flows on storage: node2 at 192\.0\.2\.12/) },
    { outcome: "not-attempted" },
  ]);
  expect([wiringOf(lab.host()), lab.host().saved, lab.host().tags]).toEqual([before, true, []]);

  lab.simulator.setPort("node1", "eth2", { trunk: null });
  await expectPass(lab, both);
});

test("without the key nothing is probed, and with it alone a host is", async () => {
  const lab = await startLab(NEWEST, fleetOf({ node1: NO_VLAN }));
  const networks = { storage: { interface: "eth2" } };
  expect((await lab.apply(declare(networks, { link: false, lacp: false }))).hosts[0]?.code).toBe("link-fault");
  lab.simulator.clearRequests();
  await expectPass(lab, declare(networks, { reach: false }));
  expect(probed(lab)).toEqual([]);
});

test("a new address is probed from, and a changed property is not", async () => {
  const lab = await startLab(NEWEST, fleetOf());
  await expectPass(
    lab,
    declare({ ovirtmgmt: { interface: "eth0", properties: { bridge_opts: "forward_delay=1500" } } }),
  );
  expect(probed(lab)).toEqual([]);
  await expectPass(lab, declare({ storage: { interface: "eth1", ipv4: "192.0.2.99/24" } }));
  expect(probed(lab)).toEqual(["192.0.2.12 22"]);
});

test("a network with IPv6 alone is probed over that", async () => {
  const on = (nic: string, ipv6: string) => ({ networks: { storage: { interface: nic, ipv6 } } });
  const hosts = { node1: { ...on("eth1", "2001:db8::1/64"), ...NO_VLAN }, node2: on("eth1", "2001:db8::2/64") };
  const lab = await startLab(NEWEST, { hosts });
  expect((await lab.apply(declare({ storage: { interface: "eth2" } }))).hosts[0]?.code).toBe("link-fault");
  expect(probed(lab)).toEqual(["2001:db8::2 22"]);
});

test.each([
  ["there is no other host", fleetOf({ node1: NO_VLAN }, 1)],
  ["the other is in maintenance", fleetOf({ node1: NO_VLAN, node2: { status: "maintenance" } })],
  ["the other is in another subnet", fleetOf({ node2: { networks: { storage: { ipv4: "198.51.100.2/24" } } } })],
])("nothing is probed and the result is unknown when %s", async (_, fleet) => {
  const lab = await startLab(NEWEST, fleet);
  await expectPass(lab, MOVED, /traffic flows on storage is unknown: no other host/);
  expect(probed(lab)).toEqual([]);
});

test("a peer whose own port is faulty does not fail the host, where there is a second", async () => {
  const lab = await startLab(NEWEST, fleetOf({ node2: { nics: { eth1: { trunk: [] } } } }, 3));
  lab.simulator.setEngineBehaviour({ eventFloodMs: 200 });
  await expectPass(lab, MOVED);
  expect(probed(lab)).toEqual(["192.0.2.12 22", "192.0.2.13 22"]);
});

test("a port that begins to forward within the settling time passes", async () => {
  const lab = await startLab(NEWEST, fleetOf({ node1: NO_VLAN }));
  let probes = 0;
  lab.simulator.afterRequest(({ path }) => {
    if (path.endsWith("/iscsidiscover") && ++probes === 3) lab.simulator.setPort("node1", "eth2", { trunk: [20] });
  });
  await expectPass(lab, { ...MOVED, rollout: { ...rollout, settle: "20s" } });
});

test("the event alone fails no host while its device receives traffic", async () => {
  const lab = await startLab(NEWEST, fleetOf({ node1: NO_VLAN }));
  const plan = await lab.plan(MOVED);
  let received = 0;
  const { ok, warnings } = await lab.withEngine((engine) => {
    const readStatistics: Engine["readStatistics"] = async (host, device) =>
      device
        ? [{ name: "data.total.rx", value: ++received, unit: "bytes", kind: "counter" }]
        : engine.readStatistics(host);
    return lab.applyOn({ ...engine, readStatistics }, plan);
  });
  expect([ok, warnings]).toEqual([true, [expect.stringMatching(/No route to host.*eth2\.20 receives traffic/)]]);
  await lab.expectConverged(MOVED);
});

test("a host whose own figures stand still is judged by those of its device", async () => {
  const lab = await startLab(NEWEST, fleetOf({ node1: NO_VLAN }));
  const effect = { status: 200, body: "<statistics/>", headers: { "content-type": "application/xml" } };
  lab.simulator.inject({ effect, match: { path: /^\/hosts\/[^/]+\/statistics/ }, times: Infinity });
  const { hosts } = await lab.apply(declare({ storage: { interface: "eth2" } }, { link: false }), { timeoutMs: 2000 });
  expect([hosts[0]?.code, wiringOf(lab.host()).storage]).toEqual(["link-fault", expect.stringMatching(/^eth1/)]);
});

test("a login that may not probe gets a note", async () => {
  const lab = await startLab(NEWEST, fleetOf({ node1: NO_VLAN }));
  const body =
    "<fault><reason>Operation Failed</reason><detail>query execution failed due to insufficient permissions.</detail></fault>";
  const effect = { status: 400, body, headers: { "content-type": "application/xml" } };
  lab.simulator.inject({ effect, match: { path: /iscsidiscover/ } });
  await expectPass(lab, MOVED, /unknown: the engine did not make the probe/);
});

test("an engine without the event is not probed, and its plan says so", async () => {
  const lab = await startLab(OLDEST, fleetOf({ node1: NO_VLAN }));
  const plan = await lab.converge(MOVED);
  expect(plan.checks?.reach).toBeUndefined();
  expect(plan.notes.map(({ message }) => message)).toContainEqual(expect.stringMatching(/checks\.reach/));
});

test("a run that dies before its probe owes it, even to an apply without the key", async () => {
  const lab = await startLab(NEWEST, fleetOf({ node1: NO_VLAN }));
  const before = wiringOf(lab.host());
  const plan = await lab.plan(MOVED);
  await lab.withEngine(
    (engine) =>
      new Promise((died) => {
        const send: Engine["send"] = (operation, ...rest) =>
          operation.kind === "iscsi-discover" ? new Promise(() => died(true)) : engine.send(operation, ...rest);
        void lab.applyOn({ ...engine, send }, plan);
      }),
  );
  expect((await lab.plan({ hosts: MOVED.hosts })).owed).toMatchObject([{ checks: expect.arrayContaining(["reach"]) }]);

  expect((await lab.apply({ hosts: MOVED.hosts })).hosts[0]?.code).toBe("link-fault");
  expect([wiringOf(lab.host()), lab.host().saved, lab.host().tags]).toEqual([before, true, []]);
});
