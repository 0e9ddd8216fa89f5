/** `rollout.drain` empties a host, changes it, checks it and activates it. */
import { describe, expect, test } from "vitest";
import { type Lab, NEWEST, node1, OLDEST, startLab } from "../support/lab.js";
import { DB, MOVE_GUESTS, WEB, workloadFleet } from "../support/workload.js";
import { applyAfterCut, applyUntilCut } from "./cut.js";

const WHEN_NEEDED = { rollout: { drain: "when-needed" } };
const EVERY_HOST = { ...WHEN_NEEDED, hosts: { "node[1:3]": MOVE_GUESTS } };
const WITHOUT_GUESTS = { networks: {} };

const actionsOf = (lab: Lab): string[] => lab.writes().map((write) => write.replace(/.*\{(.*)\}.*\//, "$1 "));

/** The status and the number of VMs that each host had when a call changed its networks. */
function watchNetworkCalls(lab: Lab): string[] {
  const seen: string[] = [];
  lab.simulator.afterRequest(({ namedPath }) => {
    const name = /\{(\w+)\}.*setupnetworks$/.exec(namedPath)?.[1];
    if (name) seen.push(`${lab.host(name).status} ${lab.host(name).vms.length}`);
  });
  return seen;
}

describe.each([OLDEST, NEWEST])("engine $name", (setup) => {
  test("no host has VMs when it is changed, not even one that was empty in the plan", async () => {
    const lab = await startLab(setup, workloadFleet());
    const seen = watchNetworkCalls(lab);
    const plan = await lab.converge(EVERY_HOST, { allow: [] });
    expect(plan.hosts.map(({ migrates }) => migrates)).toEqual([["db", "web"], undefined, undefined]);
    expect(seen).toEqual(["maintenance 0", "maintenance 0", "maintenance 0"]);
    expect(lab.simulator.hosts().map(({ status }) => status)).toEqual(["up", "up", "up"]);
    expect(lab.simulator.hosts().flatMap(({ vms }) => vms)).toHaveLength(2);
    expect(lab.simulator.safety().peakDisrupted).toEqual({ Default: 1 });
  });
});

test.each([
  ["when-needed", ["node1 setupnetworks"]],
  ["always", ["node1 deactivate", "node1 setupnetworks", "node1 activate"]],
])("%s, for a change that interrupts nothing", async (drain, actions) => {
  const lab = await startLab(NEWEST, workloadFleet());
  await lab.converge({
    rollout: { drain },
    ...node1({ unlisted: "keep", networks: { backup: { interface: "eth3" } } }),
  });
  expect(actionsOf(lab)).toEqual(actions);
});

test("a host in maintenance stays there, and a comment drains none", async () => {
  const lab = await startLab(NEWEST, workloadFleet({ node2: { status: "maintenance" } }));
  await lab.converge({ rollout: { drain: "always" }, hosts: { node1: { comment: "new" }, node2: MOVE_GUESTS } });
  expect(lab.writes().sort()).toEqual(["POST /hosts/{node2}/setupnetworks", "PUT /hosts/{node1}"]);
  expect(lab.host("node2").status).toBe("maintenance");
});

test("a VM that starts on an unused network after the plan stops its host", async () => {
  const lab = await startLab(NEWEST, workloadFleet({ node1: { vms: [DB] } }));
  const plan = await lab.plan({ ...WHEN_NEEDED, ...node1(MOVE_GUESTS) });
  expect(plan.hosts[0].steps).toHaveLength(1);
  lab.simulator.editHost("node1", { vms: [WEB] });
  expect((await lab.applySaved(plan)).hosts).toMatchObject([{ outcome: "failed", code: "stale-plan" }]);
  expect(lab.changes()).toEqual([]);
});

describe("VMs that have nowhere to go", () => {
  test("are refused when no other host has their network", async () => {
    const lab = await startLab(NEWEST, workloadFleet({ node2: WITHOUT_GUESTS, node3: WITHOUT_GUESTS }));
    const { diagnostics } = await lab.refused({ ...WHEN_NEEDED, ...node1(MOVE_GUESTS) });
    expect(diagnostics).toMatchObject([
      { code: "no-host-for-vms", message: expect.stringContaining("vm100 to take web.") },
    ]);
  });

  test("wait for the host that the same files give their network", async () => {
    const lab = await startLab(NEWEST, workloadFleet({ node2: WITHOUT_GUESTS, node3: WITHOUT_GUESTS }));
    const rollout = { drain: "when-needed", maxUnavailable: 3 };
    const plan = await lab.converge({ rollout, hosts: { node1: MOVE_GUESTS, node3: MOVE_GUESTS } });
    expect(plan.hosts.map(({ name, waitsFor }) => [name, waitsFor])).toEqual([
      ["node3", []],
      ["node1", ["node3"]],
    ]);
    expect(lab.host("node3").vms).toContain("web");
  });

  test.each([
    ["gives up their network", { unlisted: "keep", networks: { vm100: "absent" } }],
    ["enters maintenance", { state: "maintenance" }],
  ])("are refused when every host %s", async (_, host) => {
    const lab = await startLab(NEWEST, workloadFleet());
    expect(await lab.refusalCodes({ ...WHEN_NEEDED, hosts: { "node[1:3]": host } })).toEqual(["no-host-for-vms"]);
  });

  test("are refused when one is pinned", async () => {
    const lab = await startLab(NEWEST, workloadFleet({ node1: { vms: [{ ...WEB, pinned: true }] } }));
    expect(await lab.refusalCodes(EVERY_HOST)).toEqual(["pinned-vms"]);
  });

  test("stop their host before any write when the last other place has gone since the plan", async () => {
    const lab = await startLab(NEWEST, workloadFleet({ node3: WITHOUT_GUESTS }));
    const plan = await lab.plan({ ...WHEN_NEEDED, ...node1(MOVE_GUESTS) });
    lab.simulator.editHost("node2", { status: "maintenance" });
    expect((await lab.applySaved(plan)).hosts).toMatchObject([{ outcome: "failed", code: "no-host-for-vms" }]);
    expect(lab.changes()).toEqual([]);
  });

  test("keep two hosts from going at once, although maxUnavailable would let them", async () => {
    const lab = await startLab(
      NEWEST,
      workloadFleet({ node1: { ...WITHOUT_GUESTS, vms: [] }, node2: { vms: [WEB] } }),
      { transitionMs: 10 },
    );
    const backup = { unlisted: "keep", networks: { backup: { interface: "eth3" } } };
    await lab.converge(
      { rollout: { drain: "always", maxUnavailable: 3 }, hosts: { "node[1:3]": backup } },
      { timeoutMs: 2000 },
    );
    expect(lab.simulator.safety().peakDisrupted).toEqual({ Default: 1 });
  });
});

test("a bond without an LACP partner is undone before the host takes VMs again", async () => {
  const nics = { eth3: { lacp: false }, eth4: { lacp: false } };
  const lab = await startLab(NEWEST, workloadFleet({ node1: { nics } }));
  const seen = watchNetworkCalls(lab);
  const bonds = { bond0: { slaves: ["eth3", "eth4"], mode: "802.3ad" } };
  const { hosts } = await lab.apply({
    rollout: { drain: "when-needed", settle: "20ms" },
    ...node1({ unlisted: "keep", bonds, networks: { vm100: { interface: "bond0" } } }),
  });
  expect(hosts).toMatchObject([{ outcome: "failed", code: "link-fault" }]);
  expect(seen).toEqual(["maintenance 0", "maintenance 0"]);
  expect(lab.host()).toMatchObject({ status: "up", tags: [], running: { networks: { vm100: { interface: "eth1" } } } });
});

test("a dead link is found once the host is activated, and no further host is drained", async () => {
  const lab = await startLab(NEWEST, workloadFleet({ node1: { nics: { eth3: { link: "down" } } } }));
  const { hosts } = await lab.apply({ ...EVERY_HOST, rollout: { drain: "when-needed", settle: "200ms" } });
  expect(hosts.map(({ code }) => code)).toEqual(["link-fault", "run-stopped", "run-stopped"]);
  expect(lab.host()).toMatchObject({ status: "up", vms: [], running: { networks: { vm100: { interface: "eth1" } } } });
});

test("the engine's own host is drained last, and only with its hazard", async () => {
  const fleet = workloadFleet({ node1: { runsEngine: true }, node2: { hostedEngine: true } });
  const lab = await startLab(NEWEST, fleet);
  const plan = await lab.converge(EVERY_HOST);
  expect(plan.summary.hazards).toEqual(["hosted-engine"]);
  expect(plan.hosts.at(-1)?.name).toBe("node1");
});

test("one apply finishes a drain that is cut after any write", async () => {
  const files = { ...WHEN_NEEDED, ...node1(MOVE_GUESTS) };
  let write = 0;
  for (let wasCut = true; wasCut; write++) {
    const lab = await startLab(NEWEST, workloadFleet(), { transitionMs: 5 });
    const seen = watchNetworkCalls(lab);
    wasCut = await applyUntilCut(lab, await lab.plan(files), write, "after");
    expect((await applyAfterCut(lab, files, { allow: [] })).ok, `cut after write ${write}`).toBe(true);
    expect([lab.host().status, seen], `cut after write ${write}`).toEqual(["up", ["maintenance 0"]]);
    await lab.expectConverged(files);
  }
  expect(write).toBeGreaterThan(5);
});

test("a storage domain waits for the SPM that its data center lost with its only host", async () => {
  const lab = await startLab(NEWEST, { hostCount: 1 });
  const withDomain = (name: string) => ({
    dataCenters: { Default: { storageDomains: { [name]: { nfs: { address: "nas.example.com", path: `/${name}` } } } } },
  });
  await lab.apply(withDomain("first"));
  const files = { ...withDomain("second"), rollout: { drain: "always" }, ...node1(MOVE_GUESTS) };
  const plan = await lab.plan(files);
  // The simulator elects an SPM at once, so the first readings after the drain are given the engine's status.
  let readings = 0;
  const result = await lab.withEngine((engine) => {
    const readStorageDomains: typeof engine.readStorageDomains = async () => {
      const domains = await engine.readStorageDomains();
      if (!actionsOf(lab).includes("node1 activate") || ++readings > 3) return domains;
      return domains.map((domain) => ({
        ...domain,
        attachments: domain.attachments.map((one) => ({ ...one, status: "unknown" })),
      }));
    };
    return lab.applyOn({ ...engine, readStorageDomains }, plan);
  });
  expect(result.definitions).toMatchObject([{ name: "second", outcome: "changed" }]);
  await lab.expectConverged(files);
});
