/** A device with a dot in its name is a VLAN only if it is one. */
import { describe, expect, test } from "vitest";
import { readStatus } from "../../src/index.js";
import { ENGINES, NEWEST, newHost, node1, OLDEST, type Setup, startLab, wiringOf } from "../support/lab.js";

const backupOn = (device: string) => ({ networks: { backup: { interface: device } } });

const FIRST_WITH_TAGS: Setup = { name: "3.5", engine: "3.5" };

describe.each([...ENGINES.filter(({ engine }) => engine !== "3.5"), FIRST_WITH_TAGS])("engine $name", (setup) => {
  test.skipIf(setup === OLDEST).each([
    ["ib0", "ib0.8001"],
    ["port1", "port1.2"],
  ])("beside %s, %s is a NIC", async (base, dotted) => {
    const lab = await startLab(setup, node1({ nics: { [base]: {}, [dotted]: {} } }));
    await lab.converge(node1(backupOn(dotted)));
    expect(wiringOf(lab.host()).backup).toBe(dotted);
    const imported = await lab.import();
    expect(imported).toContain(`interface: ${dotted}`);
    expect((await lab.plan(imported)).hosts).toEqual([]);
    const { hosts } = await lab.withEngine((engine) => readStatus(engine, { targets: ["node1"] }));
    expect(hosts[0]?.interfaces.find(({ name }) => name === dotted)).toMatchObject({ kind: "nic" });
  });

  test("InfiniBand partitions make a bond", async () => {
    const slaves = ["ib0.8001", "ib1.8001"];
    const lab = await startLab(setup, node1({ nics: { ib0: {}, ib1: {}, "ib0.8001": {}, "ib1.8001": {} } }));
    await lab.converge(node1({ bonds: { bond0: { slaves, mode: 1 } } }));
    expect(lab.host().running.bonds.bond0?.slaves).toEqual(slaves);
  });

  test("a VLAN device carries no other network and is no slave, whether or not it exists yet", async () => {
    const lab = await startLab(setup, node1({ networks: { storage: { interface: "eth1" } } }));
    const refusal = (host: object) => lab.refusal(node1({ unlisted: "keep", ...host }));
    expect(await refusal(backupOn("eth1.20"))).toMatch(/eth1\.20, which is a VLAN device.*Write eth1;/s);
    expect(await refusal(backupOn("eth2.30"))).toMatch(/eth2\.30, which is a VLAN device.*Write eth2;/s);
    expect(await refusal({ bonds: { bond0: { slaves: ["eth2", "eth1.20"] } } })).toMatch(/is a VLAN device/);
  });
});

test("a name that reads as a VLAN is refused before its host is added", async () => {
  const lab = await startLab(NEWEST);
  const refusal = await lab.refusal({ hosts: { node9: { ...newHost("node9"), ...backupOn("eth1.20") } } });
  expect(refusal).toMatch(/eth1\.20, which is a VLAN device/);
});

test("a tagged network cannot take the name of a NIC", async () => {
  const lab = await startLab(NEWEST, node1({ nics: { "eth1.20": {} } }));
  expect(await lab.refusalCodes(node1({ networks: { storage: { interface: "eth1" } } }))).toEqual([
    "device-name-taken",
  ]);
});

test("engine 3.4, which would put the network on ib0, is not asked to use ib0.8001", async () => {
  const lab = await startLab(OLDEST, node1({ nics: { ib0: {}, "ib0.8001": {} } }));
  expect(await lab.refusalCodes(node1(backupOn("ib0.8001")))).toEqual(["dotted-nic"]);
});
