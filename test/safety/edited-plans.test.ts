/** An edit of a saved plan cannot hide a call, however fresh its checksum is. */
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { parse } from "yaml";
import { type Hazard, HostformError, type HostPlan, type Plan, parsePlan } from "../../src/index.js";
import { inHazardOrder } from "../../src/model/hazard.js";
import { loginTo, runCli } from "../support/cli.js";
import { editsOf } from "../support/edits.js";
import { folderWith } from "../support/folder.js";
import { FIRST_PLANS, fixture, PLANS_WITH_LOSSES, resealed } from "../support/frozen.js";
import { codesOf, type Lab, NEWEST, node1, openLab, ROOT, type Setup, startLab } from "../support/lab.js";

/** Every edit is tried in a full sweep, and one in five otherwise. */
const STRIDE = process.env.HOSTFORM_SWEEP === "full" ? 1 : 5;

/** The plan as `show` and `apply` open it, or the codes of its refusal. */
function open(plan: Plan): Plan | ReturnType<typeof codesOf> {
  try {
    return parsePlan(resealed(plan), "plan.json");
  } catch (error) {
    if (error instanceof HostformError) return codesOf(error);
    throw error;
  }
}

/** With a summary to match, so that the summary is not what gives an edit away. */
function alone(plan: Plan, host: HostPlan): Plan {
  const counts = (...actions: string[]) => Number(actions.includes(host.action));
  const steps = host.steps ?? [];
  const summary = {
    add: counts("add", "replace"),
    change: counts("change"),
    remove: counts("remove", "replace"),
    unchanged: 0,
    steps: steps.length,
    hazards: inHazardOrder(steps.flatMap(({ hazards = [] }) => hazards)),
  };
  return { ...plan, summary, hosts: [{ ...host, waitsFor: [] }] };
}

/** As release 0.2.0 wrote it, so that opening it makes only the checks that need no state. */
const stateless = (plan: Plan): Plan => ({
  ...plan,
  writtenBy: undefined,
  hosts: plan.hosts.map((host) => ({ ...host, before: undefined })),
});

/** Applies the plan, and gives the writes that it sent, less those of marker tags. */
async function writesOf(lab: Lab, plan: Plan): Promise<string[]> {
  const opened = open({ ...plan, checks: undefined, engine: { ...plan.engine, url: lab.simulator.url } });
  if (Array.isArray(opened)) return [];
  await lab.applySaved(opened, { settleMs: 0, timeoutMs: 300 }).catch((error) => {
    if (!(error instanceof HostformError)) throw error;
    expect(lab.changes()).toEqual([]);
  });
  return lab
    .changes()
    .map(({ method, namedPath, body = "" }) => `${method} ${namedPath}\n${body}`.replace(/[\da-f-]{36}/g, ""))
    .filter((write) => !/hostform-/.test(write));
}

/** The edits that may change a request, and why the diff still tells the truth then. */
const HARMLESS: Readonly<Record<string, RegExp>> = {
  "lists the same things in another order": /^swap \S*\.(?:slaves|bonds|attachments|networks|labels|agents)\.\*:/,
  "approves a host for the cluster that it is in": /^drop steps\.\*\.operation\.cluster: POST \S+\/approve/,
  "leaves the first agent to the next call, which sets both": /^drop steps\.\*\.operation\.firstAgent:/,
  "makes the run fail, and clear its marker": /^drop steps\.\*: DELETE \S+\/tags\/\s*$/,
  "makes the run fail, and bring the host back": /^swap steps\.\*: POST \S+\/activate\n<action\/>\s*$/,
};

interface Scene {
  readonly name: string;
  readonly setup: Setup;
  readonly fleet: object;
  readonly file: string | Record<string, unknown>;
  readonly options?: object;
}

const SCENES: Scene[] = [
  ...[...FIRST_PLANS, ...PLANS_WITH_LOSSES].map(({ plan, setup, fleet, file }) => ({
    name: plan,
    setup,
    fleet: parse(fixture(fleet)),
    file: fixture(file),
  })),
  {
    name: "a replacement and a reinstallation",
    setup: NEWEST,
    fleet: node1({ tags: ["rack4"], comment: "old" }),
    file: {
      hosts: {
        node1: {
          rootPassword: ROOT,
          comment: "new",
          networks: { storage: { interface: "eth1", ipv4: "192.0.2.11/24" } },
        },
        node2: { rootPassword: ROOT },
      },
    },
    options: { replace: ["node1"], reinstall: ["node2"] },
  },
];

test.each(SCENES)(
  "an edited plan sends no call that its honest original does not: $name",
  async (scene) => {
    let lab = await openLab(scene.setup, scene.fleet);
    const sentBy = async (plan: Plan) => {
      const writes = await writesOf(lab, plan);
      if (lab.simulator.writes().length > 0) {
        await lab.simulator.close();
        lab = await openLab(scene.setup, scene.fleet);
      }
      return writes;
    };
    const hidden: string[] = [];
    let tried = 0;
    try {
      const plan = stateless(await lab.plan(scene.file, scene.options));
      for (const host of plan.hosts) {
        const honest = await sentBy(alone(plan, host));
        // A host that needs a tag or an address from another one cannot be applied alone.
        if (honest.length === 0) continue;
        const edits = [...editsOf(host)].filter(({ what }) =>
          /^\w+ (?:id|aspects|desired|steps\.\*(?:$|\.operation))/.test(what),
        );
        for (const { what, result } of edits.filter((_, index) => index % STRIDE === 0)) {
          tried += 1;
          const others = (await sentBy(alone(plan, result))).filter((write) => !honest.includes(write));
          if (others.length > 0 && !Object.values(HARMLESS).some((edit) => edit.test(`${what}: ${others.join()}`)))
            hidden.push(`${host.name}: ${what}: ${others[0]}`);
        }
      }
    } finally {
      await lab.simulator.close();
    }
    expect(hidden).toEqual([]);
    expect(tried * STRIDE).toBeGreaterThan(100);
  },
  600_000,
);

test("of the edits around the hosts, only those pass that are obeyed as they are shown", () => {
  const { hosts, checksum, ...frame }: Plan = JSON.parse(fixture("v1-losses/plan-4.5.json"));
  const passed = [...editsOf(frame)].filter(({ result }) => !Array.isArray(open({ ...result, hosts, checksum })));
  const obeyed = /^\w+ (?:engine\.|notes|knownHazards|summary\.unchanged|rollout\.\*\.maxUnavailable)/;
  expect(passed.map(({ what }) => what).filter((what) => !obeyed.test(what))).toEqual([]);
});

describe("with losses in it", () => {
  const [, { setup, fleet, file }] = PLANS_WITH_LOSSES as [unknown, (typeof PLANS_WITH_LOSSES)[number]];
  const planned = async () => {
    const lab = await startLab(setup, parse(fixture(fleet)));
    const plan = await lab.plan(fixture(file));
    const [added, changed, undeployed] = plan.hosts as [HostPlan, HostPlan, HostPlan];
    return { lab, plan, added, changed, undeployed };
  };
  const expectRefused = async (lab: Lab, plan: Plan, code: string) => {
    expect(await lab.applySaved(open(plan) as Plan).catch(codesOf)).toEqual([code]);
    expect(lab.simulator.writes()).toEqual([]);
  };

  test.each<[Hazard, "changed" | "undeployed"]>([
    ["lose-address", "changed"],
    ["remove-fence-agent", "changed"],
    ["maintenance", "undeployed"],
    ["hosted-engine", "undeployed"],
  ])("a plan is refused when %s is struck out everywhere", async (hazard, which) => {
    const { lab, plan, [which]: host } = await planned();
    const steps = host.steps.map((step) => ({ ...step, hazards: step.hazards.filter((one) => one !== hazard) }));
    await expectRefused(lab, stateless(alone(plan, { ...host, steps })), "unreviewed-effect");
    expect(open({ ...plan, knownHazards: plan.knownHazards?.filter((one) => one !== hazard) })).toEqual([
      "contradictory-plan",
    ]);
  });

  test("a plan is refused when it says that it interrupts nothing", async () => {
    const { lab, plan, undeployed } = await planned();
    await expectRefused(lab, alone(plan, { ...undeployed, interrupts: false }), "unreviewed-effect");
  });

  test("a plan is refused when any line of a host's diff is struck out", async () => {
    const { lab, plan } = await planned();
    for (const host of stateless(plan).hosts) {
      for (const line of host.changes) {
        const changes = host.changes.filter((other) => other !== line);
        await expectRefused(lab, alone(stateless(plan), { ...host, changes }), "unreviewed-effect");
      }
    }
  });

  test("a plan is refused when its facts were edited along with its diff", async () => {
    const { lab, plan } = await planned();
    const edited = JSON.stringify(plan).replaceAll("198.51.100.7/24", "198.51.100.8/24");
    await expectRefused(lab, JSON.parse(edited), "stale-plan");
  });

  test("a plan does not open with a certain step called tentative, a wrong order, or no list of hazards", async () => {
    const { plan, added, changed, undeployed } = await planned();
    const twice = alone(plan, changed);
    for (const edited of [
      alone(plan, { ...changed, steps: changed.steps.map((step) => ({ ...step, tentative: true as const })) }),
      { ...plan, hosts: [{ ...added, waitsFor: ["node1"] }, changed, undeployed] },
      {
        ...twice,
        summary: { ...twice.summary, change: 2, steps: 2 * changed.steps.length },
        hosts: [changed, changed],
      },
      { ...plan, knownHazards: undefined },
    ]) {
      expect(open(edited)).toEqual(["contradictory-plan"]);
    }
  });
});

describe("an address that was changed in the operation and the declaration, and not in the diff", () => {
  const networks = { storage: { interface: "eth1", ipv4: "192.0.2.11/24" } };
  const edit = (plan: Plan): Plan =>
    JSON.parse(JSON.stringify(plan).replaceAll('"address":"192.0.2.11"', '"address":"192.0.2.66"'));

  test.each([
    ["a host that is there", { node1: { networks } }],
    ["a new host", { fresh: { address: "fresh.example.com", cluster: "Default", rootPassword: ROOT, networks } }],
  ])("is found on %s by opening the plan, and by apply where the plan has no state", async (_, hosts) => {
    const lab = await startLab(NEWEST);
    const edited = edit(await lab.plan({ hosts }));
    expect(open(edited)).toEqual(["contradictory-plan"]);
    expect(await lab.applySaved(open(stateless(edited)) as Plan).catch(codesOf)).toEqual(["unreviewed-effect"]);
    expect(lab.simulator.writes()).toEqual([]);
  });
});

test("a network that leaves a host and comes back within one plan is found", async () => {
  const lab = await startLab(NEWEST, node1({ networks: { storage: { interface: "eth1", ipv4: "192.0.2.11/24" } } }));
  const plan = await lab.plan(node1({ networks: { storage: {}, backup: { interface: "eth2" } } }));
  const [host] = plan.hosts as [HostPlan];
  const [step] = JSON.parse(JSON.stringify(host.steps));
  step.operation.layout.attachments = step.operation.layout.attachments.filter(
    (one: { network: string }) => one.network !== "storage",
  );
  const edited = alone(plan, { ...host, steps: [step, ...host.steps] });
  expect(open(edited)).toEqual(["contradictory-plan"]);
  expect(await lab.applySaved(open(stateless(edited)) as Plan).catch(codesOf)).toEqual(["unreviewed-effect"]);
  expect(lab.simulator.writes()).toEqual([]);
});

test("a comment that was turned into a removal is neither shown nor applied", async () => {
  const lab = await startLab(NEWEST, node1({ status: "maintenance" }));
  const plan = await lab.plan(node1({ comment: "harmless" }));
  const hosts = plan.hosts.map((host) => ({
    ...host,
    steps: host.steps.map((step) => ({ ...step, operation: { kind: "remove-host" as const } })),
  }));
  const file = join(folderWith({ "plan.json": resealed({ ...plan, hosts }) }), "plan.json");
  for (const command of ["show", "apply"]) {
    const { code, stdout, stderr } = await runCli([command, file], { env: loginTo(lab.simulator.url) });
    expect({ code, stdout }).toEqual({ code: 1, stdout: "" });
    expect(stderr).toMatch(/contradicts\s+itself/);
  }
  expect(lab.simulator.writes()).toEqual([]);
});
