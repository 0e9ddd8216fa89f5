import { expect, test } from "vitest";
import type { FleetDescription, HostDescription } from "../../src/simulator/index.js";
import { FROZEN, GLUSTER, simulate, type Wire } from "./wire.js";

const start = (node1: HostDescription, fleet: FleetDescription = {}) =>
  simulate("4.5", { ...fleet, hosts: { ...fleet.hosts, node1: { updateAvailable: true, ...node1 } } }, FROZEN);

/** Runs an action to its end, and gives its status and the codes of the upkeep events, oldest first. */
async function finish(wire: Wire, action: string, inside?: string): Promise<number[]> {
  const [last] = await wire.read("/events?max=1", "events.event.@id");
  const { status } = await wire.act(action, inside);
  await wire.simulator.settle();
  const codes = await wire.codesAfter(last);
  return [status, ...codes.filter((code) => code >= 839)];
}

test("an upgrade needs a check that has found the updates", async () => {
  const wire = await start({ updateAvailable: false, updatesPending: true });
  expect(await finish(wire, "upgrade")).toEqual([409]);
  expect(await finish(wire, "upgradecheck")).toEqual([200, 884, 885]);
  expect(await wire.read(wire.host(), "host.update_available")).toEqual(["true"]);
  expect(await finish(wire, "upgrade")).toEqual([200, 840, 888]);
  expect(wire.node1).toMatchObject({ status: "up", updateAvailable: false, history: { upgrades: 1, reboots: 1 } });
  expect(wire.simulator.safety().peakDisrupted).toEqual({ Default: 1 });
});

test.each([
  ["up", false, 842],
  ["maintenance", false, 842],
  ["maintenance", true, 888],
] as const)("a host that was in %s returns to it, with reboot %s", async (status, reboot, code) => {
  const wire = await start({ status });
  expect(await finish(wire, "upgrade", `<reboot>${reboot}</reboot>`)).toEqual([200, 840, code]);
  expect(wire.node1).toMatchObject({ status, history: { reboots: Number(reboot) } });
});

test.each<[string, HostDescription, FleetDescription]>([
  ["a pinned VM", { vms: [{ name: "db", pinned: true }] }, {}],
  ["a VM that only a user may move", { vms: [{ name: "db", pinned: "user_migratable" }] }, {}],
  ["Gluster quorum", {}, { ...GLUSTER, hosts: { node2: { status: "maintenance" } } }],
])("%s fails an upgrade that was answered with 200", async (_, node1, fleet) => {
  const wire = await start(node1, fleet);
  expect(await finish(wire, "upgrade")).toEqual([200, 840, 841]);
  expect(wire.node1).toMatchObject({ status: "up", updateAvailable: true, history: { upgrades: 0 } });
});

test("a failed upgrade leaves install_failed, and its repetition brings the host up", async () => {
  const wire = await start({ status: "maintenance", behaviour: { upgradeFailures: 1, upgradeCheckFails: true } });
  expect(await finish(wire, "upgradecheck")).toEqual([200, 884, 839]);
  expect(await finish(wire, "upgrade")).toEqual([200, 840, 841]);
  expect(wire.node1).toMatchObject({ status: "install_failed", updateAvailable: true });
  expect(await finish(wire, "upgradecheck")).toEqual([200, 884, 887]);
  expect(await finish(wire, "upgrade")).toEqual([200, 840, 888]);
  expect(wire.node1.status).toBe("up");
});

test("an enrolment shows nothing at first, and ends in maintenance", async () => {
  const wire = await start({ status: "maintenance", behaviour: { enrollFailures: 1 } });
  await wire.act("enrollcertificate");
  expect(wire.node1.status).toBe("maintenance");
  await wire.simulator.settle();
  expect(wire.node1.status).toBe("install_failed");
  expect(await finish(wire, "enrollcertificate")).toEqual([200, 880, 881]);
  expect(wire.node1).toMatchObject({ status: "maintenance", history: { enrollments: 2 } });
});

test("a console address is checked, and an empty one removes it", async () => {
  const wire = await start({ consoleAddress: "console.example.com" });
  const set = async (address: string) => (await wire.edit(`<display><address>${address}</address></display>`)).status;
  expect(await wire.read(wire.host(), "host.display.address")).toEqual(["console.example.com"]);
  expect([await set("two words"), await set("")]).toEqual([400, 200]);
  expect((await wire.get(wire.host())).text).not.toContain("<display>");
});

test("the engine's clock can be set apart from this machine's", async () => {
  const wire = await start({});
  const aYear = 365 * 86_400_000;
  wire.simulator.setEngineBehaviour({ clockSkewMs: 2 * aYear });
  expect(Date.parse((await wire.read("", "api.time"))[0])).toBeGreaterThan(Date.now() + aYear);
});
