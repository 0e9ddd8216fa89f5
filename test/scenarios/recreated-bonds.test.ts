/** Hosts that run nmstate cannot return some bond options to their default, so the bond is made anew. */
import { expect, test } from "vitest";
import { applyUntilCut } from "../safety/cut.js";
import { codesOf, type Lab, NEWEST, node1, startLab } from "../support/lab.js";

const slaves = ["eth2", "eth3"];
const FAST = { mode: 4, miimon: 200, lacp_rate: 1, xmit_hash_policy: 2 };
const SLOW = node1({ bonds: { bond0: { options: { lacp_rate: "slow" } } } });

/** The files of these tests declare none of what the bond carries. */
const loaded = (options: object, more: object = {}) =>
  startLab(NEWEST, {
    hostCount: 1,
    networks: { web: { vlan: 8, vm: true, label: "front" } },
    ...node1({
      bonds: { bond0: { slaves, options } },
      networks: {
        storage: { interface: "bond0", ipv4: "192.0.2.11/24", ipv6: "2001:db8::1/64" },
        web: { interface: "bond0", properties: { bridge_opts: "forward_delay=0" } },
      },
      labels: { bond0: ["front"] },
      ...more,
    }),
  });

const underManagement = (options: object, more: object = {}) =>
  startLab(
    NEWEST,
    node1({ bonds: { bond0: { slaves, options } }, networks: { ovirtmgmt: { interface: "bond0" } }, ...more }),
  );

/** A fault that will not pass need not be waited out. */
const impatient = (host: object) => ({ rollout: { settle: "100ms" }, ...node1(host) });

const carriedBy = (lab: Lab) => ({ networks: lab.host().running.networks, labels: lab.host().labels });
const optionsOf = (lab: Lab, bond = "bond0") => lab.host().running.bonds[bond]?.options;

function expectSlow(lab: Lab, carried: object) {
  expect(Object.keys(lab.host().running.bonds)).toEqual(["bond0"]);
  expect(optionsOf(lab)).toMatchObject({ mode: "4", miimon: "200", xmit_hash_policy: "2" });
  expect(optionsOf(lab)?.lacp_rate ?? "0").toBe("0");
  expect(carriedBy(lab)).toEqual(carried);
}

test("the plan shows both calls and their hazard, and the bond keeps all else", async () => {
  const lab = await loaded(FAST);
  const carried = carriedBy(lab);
  const plan = await lab.converge(SLOW);
  expect(plan.summary).toMatchObject({ steps: 2, hazards: ["recreate-bond"] });
  expect(plan.notes.map(({ message }) => message)).toEqual([
    "bond0 keeps lacp_rate=fast until it is made anew, so its slaves and networks go to bond996615 and back.",
  ]);
  expectSlow(lab, carried);
});

test("a label that no network bears stays on a bond that is made anew", async () => {
  const lab = await startLab(
    NEWEST,
    node1({ bonds: { bond0: { slaves, options: FAST } }, labels: { bond0: ["spare"] } }),
  );
  const carried = carriedBy(lab);
  await lab.converge(SLOW);
  expectSlow(lab, carried);
});

test("an option that an earlier mode left behind is shown when that mode returns", async () => {
  const lab = await loaded(FAST);
  await lab.converge(node1({ bonds: { bond0: { mode: 1 } } }));
  const { hosts } = await lab.converge(node1({ bonds: { bond0: { mode: 4 } } }));
  expect(hosts[0]?.changes).toContainEqual(
    expect.objectContaining({ field: "bonds.bond0.options.lacp_rate", after: "fast" }),
  );
  expect(optionsOf(lab)?.lacp_rate).toBe("1");
});

test("a run that is killed between the calls is finished by one apply, which loses nothing", async () => {
  const lab = await loaded(FAST);
  const carried = carriedBy(lab);
  // A refresh and the two writes of the record of the check come first.
  expect(await applyUntilCut(lab, await lab.plan(SLOW), 3, "after")).toBe(true);
  expect(Object.keys(lab.host().running.bonds)).toEqual(["bond996615"]);
  expect(lab.host().saved).toBe(true);
  expect((await lab.converge(SLOW)).summary).toMatchObject({ steps: 1, hazards: [] });
  expectSlow(lab, carried);
});

test("the apply after such a run takes no old fault of the bond for a new one", async () => {
  const lab = await loaded(FAST, { nics: { eth2: { lacp: false }, eth3: { lacp: false } } });
  const carried = carriedBy(lab);
  await applyUntilCut(lab, await lab.plan(SLOW), 3, "after");
  await lab.converge(SLOW);
  expectSlow(lab, carried);
});

test("an address that was set outside the engine is shown as lost", async () => {
  const lab = await startLab(
    NEWEST,
    node1({ bonds: { bond0: { slaves, options: FAST } }, vlans: { "bond0.99": { ipv4: "198.51.100.9/24" } } }),
  );
  const plan = await lab.converge(SLOW);
  expect(plan.summary.hazards).toEqual(["recreate-bond", "lose-address"]);
});

test("an option whose default is unknown goes only when the file says so", async () => {
  const lab = await loaded({ ...FAST, coupled_control: 0 });
  expect(await lab.refusal(SLOW)).toContain('Write "coupled_control: absent"');
  await lab.converge(node1({ bonds: { bond0: { options: { lacp_rate: "slow", coupled_control: "absent" } } } }));
  expect(optionsOf(lab)).not.toHaveProperty("coupled_control");
});

test("a primary that the kernel holds unseen does not come back with its mode", async () => {
  const lab = await loaded({ mode: 1, miimon: 100, primary: "eth3" });
  await lab.converge(node1({ bonds: { bond0: { mode: 4 } } }));
  await lab.converge(node1({ bonds: { bond0: { mode: 1, options: { primary: "absent" } } } }));
  expect(optionsOf(lab)).not.toHaveProperty("primary");
});

test("the bond under the management network is refused, and the hint works", async () => {
  const lab = await underManagement(FAST);
  const refusal = await lab.refused(SLOW);
  expect(codesOf(refusal)).toEqual(["recreates-management-bond"]);
  expect(refusal.diagnostics[0]?.hint).toContain('Write "bond0: absent", declare bond1 with the same slaves');
  const bonds = { bond0: "absent", bond1: { slaves, mode: 4, options: { lacp_rate: "slow" } } };
  await lab.converge(node1({ bonds, networks: { ovirtmgmt: { interface: "bond1" } } }));
  expect(optionsOf(lab, "bond1")?.lacp_rate).toBe("0");
});

test("an option that only a change of mode would keep goes in a second call, also under the management network", async () => {
  const lab = await underManagement(FAST);
  const plan = await lab.converge(node1({ bonds: { bond0: { mode: 1, options: { xmit_hash_policy: "absent" } } } }));
  expect(plan.summary).toMatchObject({ steps: 2, hazards: ["management-network"] });
  expect(optionsOf(lab)?.xmit_hash_policy).toBe("0");
});

test("a rollback after a change of mode leaves a bond that is as it was, and can be edited", async () => {
  const lab = await loaded({ mode: 1, miimon: 100 }, { nics: { eth2: { lacp: false }, eth3: { lacp: false } } });
  const before = await lab.import();
  const options = { lacp_rate: "fast", ad_select: "count", xmit_hash_policy: "layer3+4" };
  const { hosts } = await lab.apply(impatient({ bonds: { bond0: { mode: 4, options } } }));
  expect(hosts).toMatchObject([{ code: "link-fault", leftAs: expect.stringMatching(/^Its previous layout is back/) }]);
  expect(await lab.import()).toBe(before);
  await lab.converge(node1({ bonds: { bond0: { options: { miimon: 50 } } } }));
});

test("a rollback under the management network says what it had to leave", async () => {
  const lab = await underManagement({ mode: 1, miimon: 100 }, { nics: { eth3: { portGroup: 2 } } });
  const { hosts } = await lab.apply(impatient({ bonds: { bond0: { mode: 4, options: { ad_select: "count" } } } }));
  expect(hosts).toMatchObject([{ code: "link-fault", leftAs: expect.stringContaining("bond0 keeps ad_select") }]);
  expect(optionsOf(lab)?.mode).toBe("1");
});

test("a bond that is down over live slaves is rolled back", async () => {
  const silent = { silentAddresses: ["192.0.2.1"] };
  const lab = await loaded({ mode: 1, miimon: 100 }, { nics: { eth2: silent, eth3: silent } });
  const { hosts } = await lab.apply(
    impatient({ bonds: { bond0: { options: { arp_interval: 10, arp_ip_target: "192.0.2.1" } } } }),
  );
  expect(hosts).toMatchObject([{ code: "link-fault", reason: expect.stringContaining("bond0 is down") }]);
  expect(lab.host().bondsDown).toEqual([]);
});
