/** A simulator that serves a snapshot. */
import fc from "fast-check";
import { expect, test } from "vitest";
import schema from "../../schemas/snapshot.schema.json" with { type: "json" };
import type { Snapshot } from "../../src/index.js";
import { FleetError, startSimulator } from "../../src/simulator/index.js";
import type { Case } from "../safety/generators/case.js";
import { definitionCases } from "../safety/generators/definitions.js";
import { fleetCases } from "../safety/generators/fleets.js";
import { layoutCases } from "../safety/generators/layouts.js";
import { numRuns, seedFor, UNHURRIED } from "../safety/runs.js";
import { Lab, NEWEST, newHost, OLDEST, openLab, type Setup, startLab, V3_6, V4, wiringOf } from "../support/lab.js";
import { unnamedDifferences } from "./differences.js";
import { richFleet } from "./fleet.js";
import { forged, richSnapshot, snapshotOf } from "./support.js";

async function rehearsing<T>(snapshot: Snapshot, setup: Setup, use: (lab: Lab) => Promise<T>): Promise<T> {
  const lab = new Lab(await startSimulator({ snapshot, transitionMs: 2 }), setup);
  try {
    return await use(lab);
  } finally {
    await lab.close();
  }
}

/** Gives the paths of what the simulator named, once it is seen that nothing else differs. */
const roundTrip = (snapshot: Snapshot, setup: Setup): Promise<string[]> =>
  rehearsing(snapshot, setup, async (lab) => {
    const { notReproduced } = lab.simulator;
    expect(unnamedDifferences(snapshot.facts, (await snapshotOf(lab)).facts, notReproduced)).toEqual([]);
    return notReproduced.map(({ path }) => path);
  });

/** A machine's make follows from its place among the hosts, which a snapshot has in another order. */
const isOfTheMake = (path: string): boolean => path === "fleet.hosts.hardware";

test.for([OLDEST, V3_6, V4[0] as Setup, NEWEST])("every fact comes back from engine $name", async (setup) => {
  const snapshot = await richSnapshot(await startLab(setup, richFleet(setup.engine)));
  const isEmpty = (fact: string): boolean => Object.keys(snapshot.facts[fact]).length === 0;
  if (setup === NEWEST) expect(Object.keys(schema.properties.facts.properties).filter(isEmpty)).toEqual([]);
  expect((await roundTrip(snapshot, setup)).filter((path) => !isOfTheMake(path))).toEqual([]);
});

test.for([OLDEST, V3_6, NEWEST])("any fleet comes back from engine $name", UNHURRIED, async (setup) => {
  const cases = fc.oneof<fc.Arbitrary<Case>[]>(layoutCases(setup), fleetCases(setup), definitionCases(setup));
  const property = fc.asyncProperty(cases, async ({ fleet }) => {
    const lab = await openLab(setup, fleet);
    const snapshot = await snapshotOf(lab).finally(() => lab.close());
    expect((await roundTrip(snapshot, setup)).filter((path) => !isOfTheMake(path))).toEqual([]);
  });
  await fc.assert(property, { seed: seedFor(setup), numRuns: Math.ceil(numRuns / 8), endOnFailure: true });
});

const IMAGES = {
  id: "072fbaa1-08f3-4a40-9f34-a5ca22dd1d74",
  name: "images",
  description: "",
  comment: "",
  type: "image",
  storageType: "glance",
  master: false,
  attachments: [],
  luns: [],
};

test("what it cannot serve, it names", async () => {
  const snapshot = await snapshotOf(await startLab(NEWEST, { hostCount: 2 }));
  const odd = forged(snapshot, ({ facts }) => {
    const [first, second] = facts.fleet.hosts;
    first.status = "kdumping";
    second.runningVms = 3;
    second.networking.devices[1].mtu = 1280;
    facts.storageDomains.push(IMAGES);
    delete facts.jobEvents;
  });
  expect(await roundTrip(JSON.parse(odd), NEWEST)).toEqual([
    "fleet.hosts.status",
    "fleet.hosts.networking.devices.mtu",
    "fleet.hosts.runningVms",
    "storageDomains",
    "jobEvents",
  ]);
});

test("a change is rehearsed to its end, and the engine hears nothing of it", async () => {
  const real = await startLab(NEWEST, richFleet("4.5"));
  const declared = {
    dataCenters: { Default: { networks: { dmz: { vlan: 50 } } } },
    clusters: { gluster: { networks: { dmz: {} } } },
    hosts: { gs1: { networks: { dmz: { interface: "eth0", ipv4: "10.0.50.1/24" } } }, node3: newHost("node3") },
  };
  await rehearsing(await snapshotOf(real), NEWEST, async (lab) => {
    await lab.converge(declared);
    expect(wiringOf(lab.host("gs1"))).toMatchObject({ dmz: "eth0 10.0.50.1/255.255.255.0" });
    expect(lab.host("node3").status).toBe("up");
    expect(new Set(lab.simulator.hosts().map(({ id }) => id)).size).toBe(5);
  });
  expect(real.simulator.writes()).toEqual([]);
});

test("a snapshot that makes no sense is refused", async () => {
  const snapshot = await snapshotOf(await startLab(NEWEST, { hostCount: 1 }));
  const dangling = forged(snapshot, ({ facts }) => Object.assign(facts.definitions, { dataCenters: [] }));
  await expect(startSimulator({ snapshot: JSON.parse(dangling) })).rejects.toThrow(/links to a data center/);
  await expect(startSimulator({ snapshot: { formatVersion: 1 } })).rejects.toThrow(/does not fit its schema/);
  await expect(startSimulator({ snapshot, hosts: 2 })).rejects.toThrow(FleetError);
});
