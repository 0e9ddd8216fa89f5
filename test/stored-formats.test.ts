/** What users stored opens in every later release. The fixtures are frozen: a new format gets a folder of its own. */
import { describe, expect, test } from "vitest";
import { parse } from "yaml";
import { type Plan, parseConfig, parsePlan } from "../src/index.js";
import { runCli } from "./support/cli.js";
import {
  FIRST_PLANS,
  fixture,
  fixturePath,
  onThisPort,
  PLAN_WITH_DEFINITIONS,
  PLAN_WITH_INTERIM_BOND,
  PLANS_WITH_LOSSES,
  PLANS_WITH_OUTDATED_CALLS,
  PLANS_WITH_VMS,
} from "./support/frozen.js";
import { type Lab, startLab, wiringOf } from "./support/lab.js";

/** For a plan whose host ids are not the simulator's. */
async function readdressed(name: string, lab: Lab): Promise<Plan> {
  const { hosts } = await lab.withEngine((engine) => engine.readFleet({ aspects: [], aspectsOf: () => [] }));
  const saved: Plan = JSON.parse(fixture(name));
  const ids = new Map(saved.hosts.map(({ id, observed }) => [id, hosts.find((one) => one.name === observed.name)?.id]));
  return onThisPort(
    fixture(name).replace(/[\da-f-]{36}/g, (id) => ids.get(id) ?? id),
    name,
    lab,
  );
}

test("a version 1 configuration with every key means what it meant", () => {
  expect(parseConfig(fixture("v1/every-key.yaml"), "every-key.yaml")).toMatchObject(
    JSON.parse(fixture("v1/every-key.meaning.json")),
  );
});

test.each([...FIRST_PLANS, ...PLANS_WITH_LOSSES, PLAN_WITH_DEFINITIONS, PLAN_WITH_INTERIM_BOND])(
  "$plan opens whole, and is shown with every call",
  async (frozen) => {
    const plan = parsePlan(fixture(frozen.plan), frozen.plan);
    expect(plan).toMatchObject(JSON.parse(fixture(frozen.plan)));
    const { code, stdout } = await runCli(["show", "--verbose", fixturePath(frozen.plan)]);
    expect(code).toBe(0);
    for (const { method, path } of [...plan.hosts, ...(plan.definitions ?? [])].flatMap(({ steps }) => steps)) {
      expect(stdout).toContain(`${method} ${path}`);
    }
  },
);

describe("on the fleet that it was made for", () => {
  test.each(FIRST_PLANS)("$plan is applied", async ({ setup, plan, fleet, file }) => {
    const lab = await startLab(setup, parse(fixture(fleet)));
    const result = await lab.applySaved(onThisPort(fixture(plan), plan, lab), { allow: [] });
    expect(result.summary).toEqual({ changed: 6, failed: 0, notAttempted: 0 });
    expect(wiringOf(lab.host())).toMatchObject({ backup: "bond0 192.0.2.21/255.255.255.0", vlan50: "eth1" });
    await lab.expectConverged(fixture(file));
  });

  test.each(PLANS_WITH_LOSSES)("$plan demands its hazards, and is applied", async ({ setup, plan, fleet, file }) => {
    const lab = await startLab(setup, parse(fixture(fleet)));
    const saved = await readdressed(plan, lab);
    await expect(lab.applySaved(saved, { allow: [] })).rejects.toThrow(/--allow .*lose-address,remove-fence-agent/);
    const result = await lab.applySaved(saved, { allow: saved.summary.hazards });
    expect(result.summary).toEqual({ changed: 3, failed: 0, notAttempted: 0 });
    await lab.expectConverged(fixture(file));
  });

  test.each(PLANS_WITH_OUTDATED_CALLS)("$plan ends saved and in sync", async ({ setup, plan, fleet, file }) => {
    const lab = await startLab(setup, parse(fixture(fleet)));
    expect(await lab.applySaved(onThisPort(fixture(plan), plan, lab))).toMatchObject({ ok: true, warnings: [] });
    await lab.expectConverged(fixture(file));
  });

  test("a plan that makes a bond anew is applied", async () => {
    const { setup, plan, fleet, file } = PLAN_WITH_INTERIM_BOND;
    const lab = await startLab(setup, parse(fixture(fleet)));
    const saved = onThisPort(fixture(plan), plan, lab);
    expect(await lab.applySaved(saved, { allow: ["recreate-bond"] })).toMatchObject({ ok: true, warnings: [] });
    expect(wiringOf(lab.host()).bond0).not.toContain("lacp_rate=1");
    await lab.expectConverged(fixture(file));
  });

  test.each(PLANS_WITH_VMS)("$plan names its VMs, and is applied", async ({ setup, plan, fleet, file }) => {
    const lab = await startLab(setup, parse(fixture(fleet)));
    const saved = onThisPort(fixture(plan), plan, lab);
    expect(saved.hosts).toEqual(JSON.parse(fixture(plan)).hosts);
    expect(await lab.applySaved(saved, { allow: saved.summary.hazards })).toMatchObject({ ok: true, warnings: [] });
    await lab.expectConverged(fixture(file));
  });

  test("a plan with definitions, an upgrade and a new certificate is applied", async () => {
    const { setup, plan, fleet, file } = PLAN_WITH_DEFINITIONS;
    const lab = await startLab(setup, parse(fixture(fleet)));
    expect(await lab.applySaved(onThisPort(fixture(plan), plan, lab))).toMatchObject({ ok: true, warnings: [] });
    expect(lab.host().history).toMatchObject({ upgrades: 1, enrollments: 1 });
    expect(lab.host("node2").running.networks.storage?.mtu).toBe(4000);
    await lab.expectConverged(fixture(file));
  });
});
