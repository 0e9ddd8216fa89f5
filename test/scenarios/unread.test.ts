/** A rule never takes a part that was not read for an empty one. The planner runs here without its reading shell. */
import { expect, test } from "vitest";
import { stringify } from "yaml";
import { type PlanOptions, parseConfig } from "../../src/index.js";
import { Unread } from "../../src/model/unread.js";
import { BARE_HOSTS } from "../../src/operations/defined-fleet.js";
import { readContext, withReads } from "../../src/operations/read-context.js";
import { planChanges } from "../../src/plan/plan-changes.js";
import type { FleetDescription } from "../../src/simulator/index.js";
import { NEWEST, node1, OLDEST, ROOT, startLab } from "../support/lab.js";

const AGENT = { type: "ipmilan", address: "192.0.2.200", username: "fence" };
const FLEET: FleetDescription = {
  hostCount: 3,
  hostDefaults: { cluster: "gluster", powerManagement: { enabled: true, agents: [{ ...AGENT, password: "f3nce" }] } },
  hosts: { node1: { vms: [{ name: "web" }] } },
};

const desiredOf = (host: object) => parseConfig(stringify({ version: 1, ...node1(host) }), "hostform.yaml").desired;

/** All that the rules ask for, one round after the other, starting from the bare list of hosts. */
async function askedFor(host: object, options: PlanOptions = {}): Promise<string[]> {
  const lab = await startLab(NEWEST, FLEET);
  return lab.withEngine(async (engine) => {
    const asked = new Set<string>();
    let fleet = await engine.readFleet(BARE_HOSTS);
    for (;;) {
      try {
        planChanges(desiredOf(host), fleet, options);
        return [...asked].sort();
      } catch (error) {
        if (!(error instanceof Unread)) throw error;
        for (const { aspectsOf = [], ...others } of error.needs) {
          for (const name of [...Object.keys(others), ...aspectsOf.map(({ aspect }) => `host ${aspect}`)])
            asked.add(name);
        }
        fleet = await readContext(engine, fleet, error.needs);
      }
    }
  });
}

test.each([
  ["a host that is as declared", { state: "up" }, []],
  ["an edit while power management is on", { comment: "new" }, ["host fenceAgents"]],
  ["maintenance", { state: "maintenance" }, ["deployments", "vms", "volumesOf"]],
  ["a new tag", { tags: ["rack4"] }, ["host tags", "tags"]],
  ["a grant", { permissions: [{ role: "HostAdmin", user: "admin@internal" }] }, ["directory", "host permissions"]],
  [
    "a new kind of fence agent",
    { powerManagement: { agents: [{ ...AGENT, type: "apc", password: ROOT }] } },
    ["choicesOf", "host fenceAgents"],
  ],
  [
    "a new bond",
    { bonds: { bond0: { slaves: ["eth2", "eth3"] } } },
    ["deployments", "host labels", "host networks", "labelsOf"],
  ],
])("the planner throws for each part that %s needs, and for no other", async (_, host, parts) => {
  expect(await askedFor(host)).toEqual(parts);
});

test("a replacement asks for all that the engine would forget", async () => {
  expect(await askedFor({ rootPassword: ROOT }, { replace: ["node1"] })).toEqual(
    expect.arrayContaining(["host networks", "host tags", "host fenceAgents", "host permissions", "permissionsOf"]),
  );
});

test("a list that the engine does not have is refused, and not asked for again", async () => {
  const lab = await startLab(OLDEST);
  const fault = lab.simulator.inject({
    effect: { status: 404 },
    match: { path: /^\/hosts\/.+\/permissions$/ },
    times: 9,
  });
  const permissions = [{ role: "HostAdmin", user: "admin@internal" }];
  expect(await lab.refusalCodes(node1({ permissions }))).toEqual(["not-listed-by-engine"]);
  expect(fault.hits).toBe(1);
});

test("a rule that asks for what no read can bring fails, and does not loop", async () => {
  const lab = await startLab(NEWEST);
  const stranger = new Unread([{ aspectsOf: [{ hostId: "none", aspect: "tags" }] }]);
  const judge = () => {
    throw stranger;
  };
  await expect(lab.withEngine((engine) => withReads(engine, { hosts: [], clusters: [] }, judge))).rejects.toBe(
    stranger,
  );
});
