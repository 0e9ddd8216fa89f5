/** Engine 3.6 stores an attachment beside what a host runs, and applies it at the network's next edit. */
import { describe, expect, test } from "vitest";
import { codesOf, type Lab, NEWEST, node1, OLDEST, PER_NIC_3_6, startLab, V3_6, wiringOf } from "../support/lab.js";

const backup = (settings: object) => node1({ unlisted: "keep", networks: { backup: settings } });
const at = (last: number) => `192.0.2.${last}/24`;
const FLEET = node1({ networks: { backup: { interface: "eth1", ipv4: at(11) } } });
const DRIFTED = node1({ networks: { backup: { interface: "eth1", ipv4: at(11), running: { ipv4: at(99) } } } });
const JUMBO = { dataCenters: { Default: { networks: { backup: { mtu: 9000 } } } } };

/** An edit of the network is what puts a stale attachment on the machine. */
async function expectToSurviveAnEdit(lab: Lab, last: number): Promise<void> {
  await lab.converge(JUMBO);
  expect(wiringOf(lab.host()).backup).toBe(`eth1 192.0.2.${last}/255.255.255.0`);
}

describe.each([V3_6, PER_NIC_3_6])("on engine $name", (setup) => {
  test("a new address reaches the attachment, with no maintenance", async () => {
    const lab = await startLab(setup, FLEET);
    const plan = await lab.converge(backup({ ipv4: at(12) }));
    expect(plan.summary.hazards).toEqual([]);
    await expectToSurviveAnEdit(lab, 12);
  });

  test("so does the address of a network that is new to the host", async () => {
    const lab = await startLab(setup);
    await lab.converge(backup({ interface: "eth1", ipv4: at(12) }));
    await expectToSurviveAnEdit(lab, 12);
  });

  test("a call whose answer is lost is finished", async () => {
    const lab = await startLab(setup, FLEET);
    lab.simulator.inject({ effect: "fail-after", match: { write: true, path: /setupnetworks$/ } });
    expect(await lab.apply(backup({ ipv4: at(12) }))).toMatchObject({ ok: true });
    await expectToSurviveAnEdit(lab, 12);
  });

  test.each([11, 99])("of an address that the machine changed, the declared one is kept: .%i", async (last) => {
    const lab = await startLab(setup, DRIFTED);
    await lab.converge(backup({ ipv4: at(last) }));
    await expectToSurviveAnEdit(lab, last);
  });
});

describe("on engine 3.6", () => {
  test("an edit of a network shows the address that it would put back", async () => {
    const plan = await (await startLab(V3_6, DRIFTED)).plan(JUMBO);
    expect(plan.summary.hazards).toContain("lose-address");
    expect(plan.definitions?.flatMap(({ changes }) => changes)).toContainEqual(
      expect.objectContaining({ field: "hosts.node1.networks.backup.ipv4", before: at(99), after: at(11) }),
    );
  });

  test("an edit of a network beside the host's declaration ends with the declared address", async () => {
    const lab = await startLab(V3_6, DRIFTED);
    await lab.converge({ ...JUMBO, ...backup({ ipv4: at(99) }) });
    expect(wiringOf(lab.host()).backup).toBe("eth1 192.0.2.99/255.255.255.0");
  });

  test("a change to another network leaves both the machine's address and the attachment's", async () => {
    const lab = await startLab(V3_6, DRIFTED);
    await lab.converge(node1({ unlisted: "keep", networks: { vm100: { interface: "eth2" } } }));
    expect(wiringOf(lab.host()).backup).toBe("eth1 192.0.2.99/255.255.255.0");
    await expectToSurviveAnEdit(lab, 11);
  });

  test.each([
    ["alone", {}],
    ["beside another change", { backup: { interface: "eth2" } }],
  ])("the last custom property leaves the machine, %s", async (_, others) => {
    const properties = { bridge_opts: "forward_delay=1500" };
    const lab = await startLab(V3_6, node1({ networks: { vm100: { interface: "eth1", properties } } }));
    await lab.converge(node1({ networks: { vm100: { properties: {} }, ...others } }));
    expect(lab.host().running.networks.vm100?.properties).toEqual({});
  });

  test("fence status is refused with its cause, and the engine is not asked", async () => {
    const lab = await startLab(V3_6);
    const refusal = await lab.action({ action: "fence", host: "node1" }).catch((error) => error);
    expect(codesOf(refusal)).toEqual(["unsupported-by-engine"]);
    expect(refusal.message).toContain("404");
    expect(lab.writes()).toEqual([]);
  });
});

test.each([
  { ...OLDEST, applies: false },
  { ...V3_6, applies: true },
  { ...NEWEST, applies: false },
])("an edit of a Gluster cluster's network warns only where it clears the hidden role: $name", async (setup) => {
  const lab = await startLab(setup, { clusters: { Default: { gluster: true } }, hostCount: 1, ...FLEET });
  const { notes } = await lab.plan({ clusters: { Default: { networks: { backup: { required: true } } } } });
  expect(notes.some(({ message }) => message.includes("Gluster role"))).toBe(setup.applies);
});

test.each([
  { ...V3_6, applies: false },
  { ...NEWEST, applies: true },
])("a plan names upgradecheck and the LACP check only where they exist: $name", async (setup) => {
  const lab = await startLab(setup, FLEET);
  const { notes, checks } = await lab.plan(backup({ ipv4: at(12) }), { upgrade: ["node1"] });
  expect(notes.some(({ message }) => message.includes("upgradecheck"))).toBe(setup.applies);
  expect(checks).toMatchObject({ link: true, lacp: setup.applies });
});
