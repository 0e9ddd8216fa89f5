/** Fence agents on engines that hide, drop or renumber them. */
import { describe, expect, test } from "vitest";
import {
  EVERY_ENGINE,
  fieldsOf,
  type Lab,
  NEWEST,
  node1,
  OLDEST,
  ROOT,
  startLab,
  V3_5,
  V4,
  V4_3,
} from "../support/lab.js";

const password = { env: "FENCE" };
const [bmc, strip] = [
  { type: "ipmilan", address: "192.0.2.6", username: "fence" },
  { type: "apc", address: "192.0.2.250", username: "fence" },
];
const declared = (...agents: object[]) => agents.map((agent) => ({ ...agent, password }));
const power = <T>(powerManagement: T) => node1({ powerManagement });
const agentsOf = (lab: Lab) => lab.host().powerManagement.agents.map(({ type, order }) => `${order} ${type}`);

describe.each(EVERY_ENGINE)("engine $name", (setup) => {
  test.each([true, false])("a move keeps the agents, with power management enabled: %s", async (enabled) => {
    const lab = await startLab(setup, power({ enabled, agents: [{ ...bmc, password: "old" }, strip] }));
    await lab.converge(node1({ cluster: "gluster" }), { allow: ["maintenance"] });
    expect(lab.host()).toMatchObject({
      cluster: "gluster",
      status: "up",
      powerManagement: { enabled, agents: [{ ...bmc, password: "old" }, strip] },
    });
  });

  test("so does an approval for another cluster", async () => {
    const lab = await startLab(setup, node1({ status: "pending_approval", powerManagement: { agents: [bmc] } }));
    await lab.converge(node1({ cluster: "gluster" }), { allow: [] });
    expect([lab.host().cluster, agentsOf(lab)]).toEqual(["gluster", ["1 ipmilan"]]);
  });

  test.each([true, false])("and the action, with power management enabled: %s", async (enabled) => {
    const powerManagement = { enabled, agents: [bmc] };
    const lab = await startLab(setup, node1({ status: "pending_approval", powerManagement }));
    await lab.action({ action: "approve", host: "node1", toCluster: "gluster" });
    expect(lab.host()).toMatchObject({ cluster: "gluster", status: "up", powerManagement });
  });

  test("switching power management off and on keeps both agents", async () => {
    const lab = await startLab(setup);
    const agents = declared(bmc, strip);
    for (const step of [
      { enabled: true, agents },
      { enabled: false },
      { enabled: true },
      { enabled: false, agents },
      { enabled: true, agents },
    ]) {
      await lab.converge(power(step), { allow: [] });
      expect(agentsOf(lab)).toEqual(["1 ipmilan", "2 apc"]);
    }
  });

  test("an agent goes only under its hazard", async () => {
    const lab = await startLab(setup, power({ enabled: true, agents: [bmc] }));
    await expect(lab.apply(power({ agents: declared(strip) }), { allow: [] })).rejects.toThrow(/remove-fence-agent/);
    await lab.converge(power({ agents: declared(strip) }), { allow: ["remove-fence-agent"] });
    expect(agentsOf(lab)).toEqual(["1 apc"]);
  });

  test.each([{ username: "root" }, { options: { lanplus: 0 } }])(
    "an option with no value outlives %j",
    async (edit) => {
      const lab = await startLab(
        setup,
        power({ enabled: true, agents: [{ ...bmc, options: { lanplus: 1, verbose: "" } }] }),
      );
      await lab.converge(power({ agents: declared({ ...bmc, ...edit }) }));
      expect(lab.host().powerManagement.agents[0]?.options).toEqual({
        lanplus: "options" in edit ? "0" : "1",
        verbose: "",
      });
    },
  );

  test("two outlets of one power strip are two agents", async () => {
    const lab = await startLab(setup);
    const outlets = (...ports: number[]) =>
      power({ enabled: true, agents: declared(...ports.map((port) => ({ ...strip, order: 1, options: { port } }))) });
    await lab.converge(outlets(1, 2));
    expect(fieldsOf(await lab.converge(outlets(1, 3)))).toEqual([
      "powerManagement.agents.apc 192.0.2.250 (port=2).options.port",
    ]);
    expect(lab.host().powerManagement.agents.map(({ options }) => options.port)).toEqual(["1", "3"]);
    expect((await lab.plan(await lab.import())).hosts).toEqual([]);
  });
});

describe.each([OLDEST, V3_5])("an agent that engine $name hides", (setup) => {
  const hidden = power({ enabled: false, agents: [bmc, strip] });

  test("is not overwritten with the first", async () => {
    const lab = await startLab(setup, hidden);
    await lab.converge(power({ agents: declared({ ...bmc, username: "root" }) }), { allow: [] });
    expect(lab.host().powerManagement.agents).toMatchObject([{ username: "root" }, strip]);
  });

  test("keeps import from writing a list that may be short", async () => {
    expect(await (await startLab(setup, hidden)).import()).toMatch(
      /Not managed: powerManagement.agents.*hides a second/,
    );
  });

  test.each([[[bmc]], [[bmc, { ...strip, type: "wti" }]]])(
    "goes with its host only under its hazard",
    async (agents) => {
      const lab = await startLab(setup, hidden);
      const replaced = node1({ rootPassword: ROOT, powerManagement: { agents: declared(...agents) } });
      const plan = await lab.converge(replaced, { replace: ["node1"] });
      expect(plan.summary.hazards).toContain("remove-fence-agent");
      expect(fieldsOf(plan)).toContain("powerManagement.agents.second");
      expect(agentsOf(lab)).toEqual(agents.map(({ type }, place) => `${place + 1} ${type}`));
    },
  );

  test.each([undefined, { enabled: false }, { enabled: true, agents: declared(bmc) }])(
    "is named once when its host is replaced with %j",
    async (powerManagement) => {
      const lab = await startLab(setup, hidden);
      const plan = await lab.converge(node1({ rootPassword: ROOT, powerManagement }), { replace: ["node1"] });
      expect(JSON.stringify([plan.notes, plan.hosts[0]?.changes]).match(/hidden while power/g)).toHaveLength(1);
      expect(agentsOf(lab)).not.toContain("2 apc");
    },
  );

  test("is replaced under its hazard once it comes to light", async () => {
    const lab = await startLab(setup, hidden);
    const other = power({ enabled: true, agents: declared(bmc, { ...strip, type: "wti" }) });
    expect((await lab.apply(other, { allow: [] })).hosts[0]?.reason).toMatch(/--allow remove-fence-agent/);
    expect(agentsOf(lab)).toEqual(["1 ipmilan", "2 apc"]);
    await lab.converge(other);
    expect(agentsOf(lab)).toEqual(["1 ipmilan", "2 wti"]);
  });
});

test("on 3.4 the plan says that a hidden agent would come into use, and apply says what to do then", async () => {
  const one = power({ enabled: true, agents: declared(bmc) });
  const { notes } = await (await startLab(OLDEST, power({ agents: [bmc] }))).converge(one, { allow: [] });
  expect(notes[0]?.message).toMatch(/second fence agent.*cannot remove.*fails/);
  const lab = await startLab(OLDEST, power({ enabled: false, agents: [bmc, strip] }));
  expect((await lab.apply(one)).hosts[0]?.reason).toMatch(/apc 192.0.2.250.*cannot remove a fence agent.*portal/);
  expect(agentsOf(lab)).toEqual(["1 ipmilan", "2 apc"]);
  await lab.expectConverged(power({ enabled: true, agents: declared(bmc, strip) }));
});

test("on 3.5 the second agent, left alone, takes the first place", async () => {
  const lab = await startLab(V3_5, power({ enabled: true, agents: [bmc, strip] }));
  await lab.converge(power({ agents: declared(strip) }));
  expect(agentsOf(lab)).toEqual(["1 apc"]);
});

test("on 3.5 an agent that keeps its place keeps its password, written or not", async () => {
  const first = { ...bmc, password: "old" };
  const lab = await startLab(V3_5, power({ enabled: false, agents: [first, strip] }));
  await lab.converge(power({ enabled: true, agents: [bmc] }));
  await lab.converge(power({ agents: [{ ...bmc, username: "root" }, ...declared(strip)] }));
  expect(lab.host().powerManagement.agents).toMatchObject([{ username: "root", password: "old" }, strip]);
  const swapped = [
    { ...strip, order: 1 },
    { ...bmc, order: 2 },
  ];
  expect(await lab.refusalCodes(power({ agents: swapped }))).toEqual(["missing-fence-login"]);
});

test("where 3.5 does not list its fence types, a wrong one cannot keep a replaced host off the engine", async () => {
  const lab = await startLab(V3_5);
  lab.simulator.inject({ effect: { status: 500 }, match: { path: "/capabilities" }, times: Infinity });
  const replace = ["node1"];
  const typed = (type: string) =>
    node1({ rootPassword: ROOT, powerManagement: { enabled: true, agents: declared({ ...bmc, type }) } });
  const plan = await lab.plan(typed("ipmi"), { replace });
  expect((await lab.applySaved(plan)).hosts[0]?.reason).toMatch(/not supported/);
  expect(lab.host().status).toBe("up");
  expect(plan.notes.map(({ message }) => message)).toContain("Kdump detection takes effect after --reinstall node1.");
  await lab.converge(typed("ipmilan"), { replace });
  expect(lab.host().installed?.kdump).toBe(true);
});

test("a fence password that the engine would refuse stops the apply before its first write", async () => {
  const lab = await startLab(V3_5);
  const replaced = node1({ rootPassword: ROOT, powerManagement: { enabled: true, agents: declared(bmc) } });
  await expect(lab.apply(replaced, { replace: ["node1"], secrets: () => "p".repeat(51) })).rejects.toThrow(/too long/);
  expect(lab.changes()).toEqual([]);
});

test("one of two outlets can go", async () => {
  const outlet = (port: number) => ({ ...strip, options: { port } });
  const lab = await startLab(NEWEST, power({ enabled: true, agents: [outlet(1), outlet(2)] }));
  await lab.converge(power({ agents: [outlet(2)] }));
  expect(lab.host().powerManagement.agents).toMatchObject([{ options: { port: "2" } }]);
});

test.each(V4)("engine $name is asked which types it knows", async (setup) => {
  const refusal = await (await startLab(setup)).refusal(power({ agents: declared({ ...bmc, type: "ipmilam" }) }));
  expect(refusal).toMatch(
    /hostform.yaml:\d+:\d+ Cluster Default has no fence agent of type ipmilam. Did you mean "ipmilan"/,
  );
});

describe.each([OLDEST, V3_5])("the fence types that engine $name lists", (setup) => {
  const typed = (type: string, enabled = true) => power({ enabled, agents: declared({ ...bmc, type }) });

  test("are read for a new agent alone, and refuse another type at its line", async () => {
    const lab = await startLab(setup);
    await lab.plan(node1({ comment: "x" }));
    expect(lab.simulator.requests().map(({ path }) => path)).not.toContain("/capabilities");
    expect(await lab.refusal(typed("ipmilam"))).toMatch(/yaml:7:\d+ .* of type ipmilam. Did you mean "ipmilan"/);
    await lab.converge(typed("drac7"));
    expect(agentsOf(lab)).toEqual(["1 drac7"]);
  });

  test("go by the cluster's level, which may take more than it lists", async () => {
    const lab = await startLab(setup, { clusters: { Default: { level: "3.1" } } });
    expect(await lab.refusalCodes(typed("drac7"))).toEqual(["unknown-fence-type"]);
    await lab.converge(typed("cisco_ucs"));
    expect(agentsOf(lab)).toEqual(["1 cisco_ucs"]);
  });

  test("give only a note where the engine does not check the type", async () => {
    const lab = await startLab(setup);
    const second = power({ enabled: true, agents: declared(bmc, { ...strip, type: "zz" }) });
    const plans = [await lab.plan(second), await lab.converge(typed("zz", false))];
    for (const { notes } of plans) expect(JSON.stringify(notes)).toMatch(/no fence agent of type zz/);
    expect(agentsOf(lab)).toEqual(["1 zz"]);
  });

  test.each([{ status: 404 }, { status: 200, body: '<capabilities><version major="3" minor="4"/></capabilities>' }])(
    "are unknown after the answer %j",
    async (effect) => {
      const lab = await startLab(setup);
      lab.simulator.inject({ effect, match: { path: "/capabilities" } });
      expect((await lab.plan(typed("zz"))).hosts).toHaveLength(1);
    },
  );
});

test("the fence types that 4.3 lists in API v3 are not its own", async () => {
  const lab = await startLab({ ...V4_3, apiVersion: 3 }, { clusters: { Default: { level: "4.2" } } });
  expect((await lab.plan(power({ enabled: true, agents: declared({ ...bmc, type: "redfish" }) }))).hosts).toHaveLength(
    1,
  );
});

describe("power management that is on with no agent", () => {
  const bare = power({ enabled: true, agents: [] });

  test.each([
    [{ comment: "x" }, {}, 4],
    [{ ssh: { port: 2222 } }, {}, 5],
    [{ powerManagement: { kdump: false } }, {}, 4],
    [{ rootPassword: ROOT }, { reinstall: ["node1"] }, 3],
  ])("refuses %j %j at its line", async (host, options, line) => {
    const refusal = await (await startLab(NEWEST, bare)).refusal(node1(host), options);
    expect(refusal).toMatch(new RegExp(`yaml:${line}:\\d+ .* while its power management is on with no fence agent`));
  });

  test.each([{ enabled: false }, { agents: declared(bmc) }])("is mended by %j before an edit", async (mend) => {
    const lab = await startLab(NEWEST, bare);
    await lab.converge(node1({ comment: "x", powerManagement: mend }), { allow: [] });
    expect(lab.host().comment).toBe("x");
  });

  test("does not keep a host from moving", async () => {
    const lab = await startLab(NEWEST, bare);
    expect((await lab.apply(node1({ cluster: "gluster" }))).ok).toBe(true);
    expect(lab.host()).toMatchObject({ cluster: "gluster", status: "up" });
    await lab.expectConverged(node1({ cluster: "gluster" }));
  });
});

test("an option with a comma is refused, since the engine would split it", async () => {
  const agents = declared({ ...strip, options: { port: "1,2" } });
  expect(await (await startLab(NEWEST)).refusalCodes(power({ agents }))).toEqual(["comma-in-fence-option"]);
});
