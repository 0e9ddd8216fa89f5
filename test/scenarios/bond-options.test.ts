/** What a bond runs after its options change: one link monitor, nothing left over, and nothing more to plan. */
import { describe, expect, test } from "vitest";
import type { Plan } from "../../src/index.js";
import { ENGINES, type Lab, NEWEST, node1, OLDEST, type Setup, startLab, V3, V4 } from "../support/lab.js";

type Options = Record<string, string | number>;

const slaves = ["eth2", "eth3"];
const MII = { mode: 1, miimon: 100 };
const ARP = { arp_interval: 1000, arp_ip_target: "192.0.2.1" };
const ACTOR = "02:00:5e:00:53:01";

const labWith = (setup: Setup, options?: Options) =>
  startLab(setup, options && node1({ bonds: { bond0: { slaves, options } } }));
const bond0 = (bond: object) => node1({ bonds: { bond0: bond } });

/** What the machine runs, without the options that are switched off. */
const running = (lab: Lab): string =>
  Object.entries(lab.host().running.bonds.bond0?.options ?? {})
    .filter(([name, value]) => name === "mode" || !["", "0"].includes(value))
    .map((option) => option.join("="))
    .sort()
    .join(" ");

const diffOf = (plan: Plan): string[] =>
  plan.hosts.flatMap(({ changes }) => changes.map(({ path, before, after }) => `${path.at(-1)}: ${before} > ${after}`));

const notesOf = (plan: Plan): string => plan.notes.map(({ message }) => message).join("\n");

interface Case {
  readonly name: string;
  readonly live?: Options;
  readonly declared: object;
  readonly runs: string;
  /** What the kernel keeps besides, to no effect, on a host that runs nmstate. */
  readonly leftover?: string;
  /** Lines that the diff must have. */
  readonly shows?: readonly string[];
  readonly note?: RegExp;
}

const CASES: readonly Case[] = [
  {
    name: "ARP monitoring turns miimon off, and the delays that need it",
    live: { ...MII, updelay: 200 },
    declared: { options: ARP },
    runs: "arp_interval=1000 arp_ip_target=192.0.2.1 mode=1",
    shows: ["miimon: 100 > 0", "updelay: 200 > null"],
  },
  {
    name: "ARP monitoring turns miimon off when the mode changes too",
    live: { mode: 4, miimon: 200 },
    declared: { mode: 1, options: ARP },
    runs: "arp_interval=1000 arp_ip_target=192.0.2.1 mode=1",
    shows: ["miimon: 200 > 0"],
  },
  {
    name: "miimon turns ARP monitoring off",
    live: { mode: 1, ...ARP, arp_validate: 3 },
    declared: { options: { miimon: 50 } },
    runs: "miimon=50 mode=1",
    shows: ["arp_interval: 1000 > null", "arp_ip_target: 192.0.2.1 > null"],
  },
  ...[0, "absent"].map((off) => ({
    name: `arp_interval: ${off} brings miimon back`,
    live: { mode: 1, ...ARP },
    declared: { options: { arp_interval: off } },
    runs: "miimon=100 mode=1",
    shows: ["miimon: null > 100"],
  })),
  {
    name: "a mode without ARP monitoring brings miimon back",
    live: { mode: 1, miimon: 0, ...ARP },
    declared: { mode: 4 },
    runs: "miimon=100 mode=4",
    leftover: "arp_ip_target=192.0.2.1 ",
  },
  {
    name: "a new bond with ARP monitoring switched off has miimon",
    declared: { slaves, mode: 1, options: { arp_interval: 0 } },
    runs: "miimon=100 mode=1",
    shows: ["miimon: null > 100"],
  },
  {
    name: "a new bond with ARP monitoring has no miimon",
    declared: { slaves, mode: 1, options: ARP },
    runs: "arp_interval=1000 arp_ip_target=192.0.2.1 mode=1",
  },
  {
    name: "the ARP interval changes alone",
    live: { mode: 1, ...ARP },
    declared: { options: { arp_interval: 500 } },
    runs: "arp_interval=500 arp_ip_target=192.0.2.1 mode=1",
  },
  {
    name: "miimon: absent goes back to the usual interval",
    live: { mode: 1, miimon: 200 },
    declared: { options: { miimon: "absent" } },
    runs: "miimon=100 mode=1",
    shows: ["miimon: 200 > 100"],
  },
  {
    name: "miimon: 0 is taken at its word",
    live: MII,
    declared: { options: { miimon: 0 } },
    runs: "mode=1",
    shows: ["miimon: 100 > 0"],
    note: /bond0 has no link monitor/,
  },
  {
    name: "a bond that had no monitor is not given one for a new slave",
    live: { mode: 1 },
    declared: { slaves: [...slaves, "eth4"] },
    runs: "mode=1",
    note: /bond0 has no link monitor/,
  },
  {
    name: "absent removes numbers and names",
    live: { mode: 4, miimon: 50, lacp_rate: 1, xmit_hash_policy: 2, updelay: 200 },
    declared: { options: { lacp_rate: "absent", updelay: "absent" } },
    runs: "miimon=50 mode=4 xmit_hash_policy=2",
  },
  {
    name: "absent removes the primary",
    live: { ...MII, primary: "eth2" },
    declared: { options: { primary: "absent" } },
    runs: "miimon=100 mode=1",
  },
  {
    name: "a delay that is to go is not sent because it rounds to nothing",
    live: { mode: 1, miimon: 80, downdelay: 80 },
    declared: { options: { miimon: 100, downdelay: "absent" } },
    runs: "miimon=100 mode=1",
    shows: ["downdelay: 80 > null"],
  },
  {
    name: "a delay is rounded down to whole intervals",
    live: MII,
    declared: { options: { updelay: 250 } },
    runs: "miimon=100 mode=1 updelay=200",
    note: /updelay of bond0 becomes 200/,
  },
  {
    name: "a delay is judged by the new interval",
    live: { ...MII, updelay: 200 },
    declared: { options: { updelay: 250, miimon: 50 } },
    runs: "miimon=50 mode=1 updelay=250",
  },
  {
    name: "an option with two names changes under both",
    live: { ...MII, num_grat_arp: 3, num_unsol_na: 3 },
    declared: { options: { num_grat_arp: 5 } },
    runs: "miimon=100 mode=1 num_grat_arp=5 num_unsol_na=5",
  },
];

describe.each(ENGINES)("engine $name", (setup) => {
  test("ARP targets that the kernel keeps in another order are met", async () => {
    const lab = await labWith(setup, { mode: 1, ...ARP, arp_ip_target: "192.0.2.9" });
    await lab.converge(bond0({ options: { arp_ip_target: "192.0.2.1,192.0.2.9" } }));
    expect(lab.host().running.bonds.bond0?.options.arp_ip_target?.split(",").sort()).toEqual([
      "192.0.2.1",
      "192.0.2.9",
    ]);
  });

  test.each(CASES)("$name", async ({ live, declared, runs, leftover = "", shows = [], note }) => {
    const lab = await labWith(setup, live);
    const plan = await lab.converge(bond0(declared));
    expect(diffOf(plan)).toEqual(expect.arrayContaining([...shows]));
    if (note) expect(notesOf(plan)).toMatch(note);
    expect(running(lab)).toBe((setup === NEWEST ? leftover : "") + runs);
  });

  test("an option that is never reported is no drift, and the plan says so", async () => {
    const lab = await labWith(setup, { mode: 4, miimon: 100 });
    const plan = await lab.plan(bond0({ options: { ad_actor_system: ACTOR } }));
    expect(plan.hosts).toEqual([]);
    expect(notesOf(plan)).toMatch(/does not report ad_actor_system of bond0/);
  });

  test.each<[Options, Options]>([
    [{ mode: 1, ...ARP, arp_ip_target: "192.0.2.2,192.0.2.1" }, { arp_ip_target: "192.0.2.1,192.0.2.2" }],
    [{ mode: 1, ...ARP }, { arp_ip_target: "+192.0.2.1,192.0.2.1" }],
    [{ ...MII, downdelay: 200 }, { downdelay: 250 }],
    [{ ...MII, num_unsol_na: 3 }, { num_grat_arp: 3 }],
    [MII, { peer_notif_delay: 0, arp_missed_max: 2, miimon: "absent" }],
    [{ mode: 4 }, { lacp_active: "on" }],
  ])("%j already is %j", async (live, options) => {
    expect((await (await labWith(setup, live)).plan(bond0({ options }))).hosts).toEqual([]);
  });
});

describe.each(V3)("on engine $name, an option that is never reported", (setup) => {
  test("goes along with another", async () => {
    const lab = await labWith(setup, { mode: 4, miimon: 100 });
    await lab.converge(bond0({ options: { miimon: 50, ad_actor_system: ACTOR } }));
    expect(running(lab)).toBe(`ad_actor_system=${ACTOR} miimon=50 mode=4`);
  });

  test("does not keep a slave from leaving", async () => {
    const lab = await startLab(setup, node1({ bonds: { bond0: { slaves: [...slaves, "eth4"], options: MII } } }));
    await lab.converge(bond0({ slaves, options: { active_slave: "eth2" } }));
    expect(lab.host().running.bonds.bond0?.slaves).toEqual(slaves);
  });
});

describe("an option that hosts refuse", () => {
  test.each<[Setup, Options]>([
    ...V4.map((setup): [Setup, Options] => [setup, { mode: 1, active_slave: "eth3" }]),
    [NEWEST, { mode: 4, ad_actor_system: ACTOR }],
    [NEWEST, { mode: 1, peer_notif_delay: 200 }],
  ])("is refused by the plan: %j %j", async (setup, { mode, ...options }) => {
    const lab = await labWith(setup);
    expect(await lab.refusalCodes(bond0({ slaves, mode, options }))).toEqual(["unsupported-bond-option"]);
  });

  test("draws a note if newer hosts take it", async () => {
    const plan = await (await labWith(NEWEST)).plan(bond0({ slaves, options: { lacp_active: "off" } }));
    expect(notesOf(plan)).toContain("may refuse lacp_active of bond0");
  });

  test("is not sent back to the host that reports it", async () => {
    const lab = await labWith(NEWEST, { ...MII, peer_notif_delay: 200 });
    await lab.converge(bond0({ options: { updelay: 200 } }));
    expect(running(lab)).toBe("miimon=100 mode=1 peer_notif_delay=200 updelay=200");
  });
});

describe("an option that the kernel keeps from an earlier mode", () => {
  test.each<[Options, Options]>([
    [{ mode: 4, lacp_rate: 1 }, { mode: 1 }],
    [{ mode: 1, ...ARP }, { mode: 4 }],
  ])("after %j goes to %j, stops no edit and is not imported", async (live, declared) => {
    const lab = await labWith(NEWEST, live);
    await lab.converge(bond0(declared));
    expect(running(lab)).toMatch(/lacp_rate|arp_ip_target/);
    await lab.converge(bond0({ options: { miimon: 200, lacp_rate: "absent", arp_ip_target: "absent" } }));
    await lab.converge(bond0({ slaves: [...slaves, "eth4"] }));
    expect(await lab.import()).not.toMatch(/lacp_rate|arp_ip_target/);
  });

  test("is shown when its mode comes back", async () => {
    const lab = await labWith(NEWEST, { ...MII, lacp_rate: 1 });
    expect(diffOf(await lab.converge(bond0({ mode: 4 })))).toContain("lacp_rate: null > fast");
  });
});

test("a delay that the host holds unseen does not stop ARP monitoring", async () => {
  const lab = await labWith(NEWEST, { ...MII, downdelay: 80 });
  await lab.converge(bond0({ options: ARP }));
  expect(running(lab)).toBe("arp_interval=1000 arp_ip_target=192.0.2.1 mode=1");
});

describe("the plan refuses", () => {
  test.each<[string, Options | undefined, object, RegExp]>([
    [
      "an ARP interval with no target",
      undefined,
      { slaves, mode: 1, options: { arp_interval: 1000 } },
      /no arp_ip_target/,
    ],
    ["the loss of the ARP target", { mode: 1, ...ARP }, { options: { arp_ip_target: "absent" } }, /no arp_ip_target/],
    ["a mode that needs miimon without it", MII, { mode: 4, options: { miimon: 0 } }, /mode that needs miimon/],
    ["a delay without miimon", { mode: 1, ...ARP }, { options: { updelay: 200 } }, /updelay .* needs miimon/],
    ["a target with no interval", MII, { options: { arp_ip_target: "192.0.2.1" } }, /needs arp_interval/],
    ["a primary that is no slave", MII, { options: { primary: "eth4" } }, /one of its slaves/],
    ["a min_links above the slaves", { mode: 4 }, { options: { min_links: 3 } }, /would never be up/],
  ])("%s", async (_, live, declared, reason) => {
    expect(await (await labWith(NEWEST, live)).refusal(bond0(declared))).toMatch(reason);
  });

  test("to guess which of two monitors a bond is to keep, but only when the bond changes", async () => {
    const lab = await labWith(OLDEST, { ...MII, ...ARP });
    expect((await lab.plan(await lab.import())).hosts).toEqual([]);
    expect(await lab.refusalCodes(bond0({ slaves: [...slaves, "eth4"] }))).toEqual(["invalid-link-monitor"]);
    await lab.converge(bond0({ options: { miimon: 0 } }));
    expect(running(lab)).toBe("arp_interval=1000 arp_ip_target=192.0.2.1 mode=1");
  });
});

test.each(["0.0.0.0", "255.255.255.255"])("the ARP target %s, which the kernel ignores, is none", async (target) => {
  const lab = await labWith(OLDEST, MII);
  expect(await lab.refusalCodes(bond0({ options: { ...ARP, arp_ip_target: target } }))).toEqual([
    "invalid-link-monitor",
  ]);
});

describe("a bond for which an old host reports no option", () => {
  const storage = { networks: { storage: { interface: "bond0" } } };

  test.each([
    ["gets another slave", { bonds: { bond0: { slaves: [...slaves, "eth4"] } } }],
    ["gets a network", storage],
  ])("must have its mode written when it %s", async (_, declared) => {
    const lab = await labWith(OLDEST, {});
    expect(await lab.refusalCodes(node1(declared))).toEqual(["unknown-bond-mode"]);
  });

  test("takes a network with its mode, and is no obstacle elsewhere", async () => {
    const lab = await labWith(OLDEST, {});
    await lab.converge(node1({ networks: { storage: { interface: "eth1" } } }));
    await lab.converge(node1({ ...storage, bonds: { bond0: { mode: 1 } } }));
    expect(running(lab)).toBe("miimon=100 mode=1");
  });
});
