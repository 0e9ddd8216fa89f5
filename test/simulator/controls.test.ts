import { once } from "node:events";
import { mkdtemp, readFile, rm, writeFile } from "node:fs/promises";
import { get } from "node:https";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { type FaultEffect, FleetError, type SimulatorOptions, startSimulator } from "../../src/simulator/index.js";
import { certificateFor } from "../support/certificate.js";
import { folderWith } from "../support/folder.js";
import { BASIC, BONDED, FROZEN, simulate } from "./wire.js";

test.each<[FaultEffect, boolean, number | "dropped"]>([
  ["drop-before", false, "dropped"],
  ["drop-after", true, "dropped"],
  ["unavailable", false, 503],
  ["unavailable-after", true, 503],
  ["busy", false, 409],
  [{ status: 502 }, false, 502],
])("the fault %j strikes the chosen request once", async (effect, executed, outcome) => {
  const wire = await simulate("4.5");
  const fault = wire.simulator.inject({ effect, match: { method: "PUT", path: "/hosts/{node1}" }, skip: 1 });
  const comment = (text: string) =>
    wire.edit(`<comment>${text}</comment>`).then(
      ({ status }) => status,
      () => "dropped",
    );
  await wire.get(wire.host());
  expect([await comment("first"), await comment("second"), wire.node1.comment]).toEqual([
    200,
    outcome,
    executed ? "second" : "first",
  ]);
  expect([await comment("third"), fault.hits]).toEqual([200, 1]);
});

test.each(["hang", "hang-after"] as const)("closing ends a request that is made to %s", async (effect) => {
  const wire = await simulate("3.6");
  wire.simulator.inject({ effect });
  const outcome = wire.edit("<comment>x</comment>").catch(() => "dropped");
  await wire.writesBegun(1);
  await wire.simulator.close();
  expect([await outcome, wire.node1.comment]).toEqual(["dropped", effect === "hang" ? "" : "x"]);
});

test("a truncated body is the first half", async () => {
  const wire = await simulate("3.4");
  const whole = (await wire.get("/hosts")).text;
  wire.simulator.inject({ effect: "truncate" });
  expect((await wire.get("/hosts")).text).toBe(whole.slice(0, whole.length / 2));
});

test("a hook runs between execution and reply, and the log names what was written", async () => {
  const wire = await simulate("3.4");
  const path = `${await wire.nic("eth1")}/attach`;
  const stop = wire.simulator.afterRequest(({ status }) =>
    wire.simulator.editHost("node1", { comment: `after ${status}` }),
  );
  await wire.send("POST", path, "<action/>");
  stop();
  expect(await wire.read(wire.host(), "host.comment")).toEqual(["after 400"]);
  expect(wire.simulator.writes()).toMatchObject([
    { method: "POST", path, namedPath: "/hosts/{node1}/nics/{eth1}/attach", body: "<action/>", status: 400 },
  ]);
});

test("a busy host and a failing save refuse as often as they are told", async () => {
  const wire = await simulate("4.5", {
    hosts: { node1: { ...BONDED, saved: false, behaviour: { busyWrites: 1, commitFails: true } } },
  });
  expect([
    (await wire.act("commitnetconfig")).status,
    (await wire.act("commitnetconfig")).status,
    wire.node1.saved,
  ]).toEqual([409, 400, false]);
});

test("an edit behind the client's back leaves an unsaved layout unsaved, and a bad one changes nothing", async () => {
  const wire = await simulate("4.5", undefined, FROZEN);
  wire.simulator.editHost("node1", { ...BONDED, saved: false });
  wire.simulator.editHost("node1", { comment: "x" });
  const before = wire.node1;
  expect(before.saved).toBe(false);
  expect(() => wire.simulator.editHost("node1", { cluster: "gluster", bonds: { bond0: null } })).toThrow(
    "storage is on bond0, which the host lacks",
  );
  expect(wire.node1).toEqual(before);
  wire.simulator.addHost("extra");
  wire.simulator.removeHost("node2");
  expect(await wire.read("/hosts", "hosts.host.name")).toEqual(["extra", "node1", "node3"]);
});

test.each<[unknown, string]>([
  [{ engine: "5.0" }, "Choose one of 3.4, 3.5, 3.6, 4.2, 4.3, 4.5"],
  [{ hosts: -1 }, "whole number"],
  [{ fleet: { hosts: { node1: { bond: {} } } } }, 'hosts.node1 has the unknown key "bond"'],
  [{ fleet: { hosts: { node1: { cluster: "lab" } } } }, "Host node1: there is no cluster lab."],
  [{ fleet: { volumes: { data: { replica: 3, bricks: ["node1"] } } } }, "Gluster service"],
  [{ fleetFile: "no-such-fleet.yaml" }, "no-such-fleet.yaml"],
])("%j is refused", async (options, message) => {
  const starting = startSimulator(options as SimulatorOptions);
  await expect(starting).rejects.toThrow(FleetError);
  await expect(starting).rejects.toThrow(message);
});

test("the fleet file of the manual starts as it says", async () => {
  const folder = await mkdtemp(join(tmpdir(), "fleet-"));
  onTestFinished(() => rm(folder, { recursive: true }));
  const fleetFile = join(folder, "fleet.yaml");
  await writeFile(
    fleetFile,
    /```yaml\n(.*?)```/s.exec(await readFile("docs/reference/simulator.md", "utf8"))?.[1] ?? "",
  );
  const wire = await simulate("4.5", undefined, { fleetFile });
  expect(wire.simulator.hosts().map(({ running }) => running.networks)).toMatchObject([
    { storage: { interface: "bond0", ipv4: { address: "10.20.0.1" } } },
    { storage: { inSync: false }, old_san: { managed: false } },
    { vlan40: { interface: "eth1" } },
  ]);
  await wire.add("spare");
  expect(wire.simulator.host("spare").nics).toEqual(["eth0", "eth1", "eth2", "eth3", "eth4"]);
});

test("it serves HTTPS with the given certificate", async () => {
  const { cert, key } = certificateFor("IP:127.0.0.1", folderWith());
  const { simulator } = await simulate("4.5", undefined, { tls: { cert, key } });
  const [response] = await once(get(simulator.url, { ca: cert, headers: BASIC }), "response");
  response.resume();
  expect(response.statusCode).toBe(200);
});
