/** A saved plan has one truth, whatever is done to it and however fresh its checksum is. */
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { parse } from "yaml";
import { formatPlan, type Hazard, HostformError, type HostPlan, type Plan, parsePlan } from "../../src/index.js";
import { FIRST_HAZARDS, inHazardOrder } from "../../src/model/hazard.js";
import { loginTo, runCli } from "../support/cli.js";
import { editsOf } from "../support/edits.js";
import { folderWith } from "../support/folder.js";
import { FIRST_PLANS, fixture, PLANS_WITH_LOSSES, resealed } from "../support/frozen.js";
import { NEWEST, node1, ROOT, startLab } from "../support/lab.js";

/** The edits that a plan may survive, and why it still tells the truth then. */
const HARMLESS: Readonly<Record<string, RegExp>> = {
  "says the same twice, or in another order": /^(?:swap|repeat) /,
  "is held against the engine before any write":
    /^(?:change|add) observed\.|^drop observed\.(?:status|hostedEngine)$|^\w+ aspects\./,
  "declares less of what stays as it is": /^drop desired\./,
  "declares what is so already, or is never used":
    /^add desired\.(?:hostedEngine|tags)$|^change desired\.(?:powerManagement\.agents\.\*\.password\.env|bonds\.\*\.options\.miimon)$/,
  "only warns of more": /^change interrupts$|^drop steps\.\*\.tentative$/,
  "puts a hazard off until the host is planned again": /^add steps\.\*\.tentative$/,
  "is a guess that apply replaces": /^\w+ steps\.\*\.operation\.layout\.nics\./,
  "spells out a default":
    /^drop steps\.\*\.operation\.(?:cluster|fields\.name|installation\.activate|layout\.attachments\.\*\.ipv[46])$/,
  "is shown as it will be sent":
    /^change steps\.\*\.operation\.(?:checkConnectivity|(?:agents\.\*|firstAgent)\.order)$|^drop steps\.\*\.operation\.(?:firstAgent|power\.agents)$/,
};

function opened(plan: Plan): Plan | undefined {
  try {
    return parsePlan(resealed(plan), "plan.json");
  } catch (error) {
    if (error instanceof HostformError) return undefined;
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
  return { ...plan, summary, hosts: [host] };
}

const UNKNOWN = "{management NIC}";
const callsOf = ({ steps }: HostPlan) => steps.map(({ reason, path, body }) => ({ reason, path, body }));
const withoutIds = (text = "") => text.replace(/[\da-f-]{36}|\{[^}]*\}|<port>\d+/g, "");

/** The edited words are gone again, or differ only in an id or the port, which apply takes from the engine. */
function isRestated(before: HostPlan, edited: HostPlan, after: HostPlan): boolean {
  const [was, is] = [callsOf(before), callsOf(after)];
  return callsOf(edited).every((call, index) =>
    (["reason", "path", "body"] as const).every(
      (part) =>
        call[part] === was[index]?.[part] ||
        is[index]?.[part] !== call[part] ||
        withoutIds(call[part]) === withoutIds(was[index]?.[part]),
    ),
  );
}

/** Edits that only the engine could expose. Apply finds each when it plans the host again. */
function isLeftToApply(what: string, before: HostPlan, edited: HostPlan): boolean {
  const lost = <T>(part: (host: HostPlan) => readonly T[]) => part(before).find((one) => !part(edited).includes(one));
  if (what === "drop steps.*") return lost(({ steps }) => steps)?.operation.kind === "create-tag";
  if (what === "drop changes.*") return /^networks\.vlan50\./.test(lost(({ changes }) => changes)?.field ?? "");
  return (
    /^\w+ steps\.\*\.operation\.layout\.attachments\.\*(?:\.network)?$/.test(what) &&
    JSON.stringify(before).includes(UNKNOWN)
  );
}

function unexplainedEdits(plan: Plan): string[] {
  return plan.hosts.flatMap((own) => {
    const host = { ...own, waitsFor: [] };
    expect(opened(alone(plan, host))).toBeDefined();
    return [...editsOf(host)].flatMap(({ what, result }) => {
      const after = opened(alone(plan, result))?.hosts[0];
      if (!after || Object.values(HARMLESS).some((edits) => edits.test(what))) return [];
      const isWording = /steps\.\*\.(?:reason|path|body)$/.test(what);
      return (isWording ? isRestated(host, result, after) : isLeftToApply(what, host, result))
        ? []
        : `${host.name}: ${what}`;
    });
  });
}

const frozenPlan = (name: string): Plan => JSON.parse(fixture(name));

describe("each edit of a host's plan is refused, harmless or shown as it will be sent", () => {
  test.each([...FIRST_PLANS, ...PLANS_WITH_LOSSES])("in $plan", ({ plan }) => {
    expect(unexplainedEdits(frozenPlan(plan))).toEqual([]);
  });

  test("in a replacement and a reinstallation on engine 3.6", async () => {
    const lab = await startLab({ name: "3.6", engine: "3.6" }, node1({ tags: ["rack4"], comment: "old" }));
    const networks = { storage: { interface: "eth1", ipv4: "192.0.2.11/24" } };
    const hosts = { node1: { rootPassword: ROOT, comment: "new", networks }, node2: { rootPassword: ROOT } };
    expect(unexplainedEdits(await lab.plan({ hosts }, { replace: ["node1"], reinstall: ["node2"] }))).toEqual([]);
  });
});

test("of the edits around the hosts, only those pass that are obeyed as they are shown", () => {
  const { hosts, checksum, ...frame } = frozenPlan("v1-losses/plan-4.5.json");
  const passed = [...editsOf(frame)].filter(({ result }) => opened({ ...result, hosts, checksum }));
  const obeyed = /^\w+ (?:engine\.|notes|knownHazards\.|summary\.unchanged|rollout\.\*\.maxUnavailable)/;
  expect(passed.map(({ what }) => what).filter((what) => !obeyed.test(what))).toEqual([]);
});

describe("a plan is refused", () => {
  const plan = frozenPlan("v1-losses/plan-4.5.json");
  const [added, rewired, undeployed] = plan.hosts as [HostPlan, HostPlan, HostPlan];
  const open = (edited: Plan) => () => parsePlan(resealed(edited), "plan.json");

  test.each<[Hazard, HostPlan]>([
    ["management-network", added],
    ["lose-address", rewired],
    ["remove-fence-agent", rewired],
    ["maintenance", undeployed],
    ["hosted-engine", undeployed],
  ])("when %s is struck out everywhere", (hazard, host) => {
    const steps = host.steps.map((step) => ({ ...step, hazards: step.hazards.filter((one) => one !== hazard) }));
    expect(open(alone(plan, { ...host, steps }))).toThrow(`lacks the hazard ${hazard}`);
    expect(open({ ...plan, knownHazards: plan.knownHazards?.filter((one) => one !== hazard) })).toThrow(hazard);
  });

  test("when it passes itself off as one of the first release, which knew fewer hazards", () => {
    const steps = rewired.steps.map((step) => ({
      ...step,
      hazards: step.hazards.filter((one) => FIRST_HAZARDS.includes(one)),
    }));
    const edited = { ...alone(plan, { ...rewired, steps }), knownHazards: undefined };
    expect(open(edited)).toThrow("does not say which hazards it knows");
    expect(
      open({ ...edited, hosts: [], summary: { ...edited.summary, change: 0, steps: 0, hazards: [] }, definitions: [] }),
    ).toThrow("does not say which hazards it knows");
  });

  test("when a certain step is called tentative", () => {
    const steps = rewired.steps.map((step) => ({ ...step, tentative: true as const }));
    expect(open(alone(plan, { ...rewired, steps }))).toThrow("step 1 is called tentative, and is certain");
  });

  test("when a host waits for a later one, or is there twice", () => {
    expect(open({ ...plan, hosts: [{ ...added, waitsFor: ["node1"] }, rewired, undeployed] })).toThrow(
      "waits for node1",
    );
    const twice = alone(plan, rewired);
    expect(open({ ...twice, summary: { ...twice.summary, change: 2, steps: 4 }, hosts: [rewired, rewired] })).toThrow(
      "node1 twice",
    );
  });
});

test("a body that names another secret than its operation is not shown", () => {
  const edited = fixture("v1-losses/plan-4.5.json").replaceAll("(secret: env FENCE)", "(secret: env OTHER)");
  const shown = formatPlan(parsePlan(resealed(JSON.parse(edited)), "plan.json"), { verbose: true });
  expect(shown).toContain("(secret: env FENCE)");
  expect(shown).not.toContain("OTHER");
});

test("values that look like the lists of what was observed are no cause to refuse", async () => {
  const storage = (value: string) => ({ storage: { interface: "eth1", properties: { ethtool_opts: value } } });
  const lab = await startLab(NEWEST, node1({ tags: ["none"], networks: storage("a, b=c") }));
  const plan = await lab.plan(node1({ tags: [], networks: { ...storage("a, b=c"), backup: { interface: "eth2" } } }));
  expect(plan.hosts).toHaveLength(1);
});

test("apply refuses a plan whose facts were edited along with its diff", async () => {
  const [{ setup, fleet, file }] = PLANS_WITH_LOSSES as [(typeof PLANS_WITH_LOSSES)[number]];
  const lab = await startLab(setup, parse(fixture(fleet)));
  const edited = JSON.stringify(await lab.plan(fixture(file))).replaceAll("198.51.100.7/24", "198.51.100.8/24");
  await expect(lab.applySaved(parsePlan(resealed(JSON.parse(edited)), "plan.json"))).rejects.toThrow(
    "is stale for node1",
  );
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
