import { describe, expect, test } from "vitest";
import { formatStatus, readStatus } from "../../src/index.js";
import { codesOf, ENGINES, EVERY_ENGINE, NEWEST, newHost, node1, OLDEST, startLab, V4 } from "../support/lab.js";

const THREE = { hosts: { "node[1:3]": {} } };
const GLUSTER = {
  hostCount: 3,
  hostDefaults: { cluster: "gluster", updateAvailable: true, behaviour: { slowRebootMs: 250, brickReturnMs: 40 } },
  volumes: { data: { replica: 3, bricks: ["node1", "node2", "node3"] } },
};

describe.each(ENGINES.slice(1))("engine $name", (setup) => {
  test("an upgrade takes one host at a time through maintenance, its reboot and its bricks", async () => {
    const lab = await startLab(setup, GLUSTER);
    const plan = await lab.converge({ ...THREE, rollout: { maxUnavailable: 3 } }, { upgrade: ["node*"] });
    expect(plan.summary.hazards).toEqual(["maintenance"]);
    expect(lab.simulator.hosts().map(({ status, history }) => [status, history.upgrades])).toEqual(
      Array(3).fill(["up", 1]),
    );
    expect(lab.simulator.safety()).toMatchObject({ peakDisrupted: { gluster: 1 }, quorumLosses: [] });

    const again = await lab.plan(THREE, { upgrade: ["node1"] });
    expect([again.hosts, again.notes]).toEqual([
      [],
      [
        {
          host: "node1",
          message: expect.stringMatching(setup.engine < "4" ? /no update.*by itself/ : /no update.*upgradecheck/),
        },
      ],
    ]);
  });

  test("a certificate is enrolled once for each plan, and a parked host stays parked", async () => {
    const lab = await startLab(setup, { hostCount: 3, hosts: { node2: { status: "maintenance" } } });
    const plan = await lab.converge(THREE, { enrollCertificate: ["node1", "node2"] });
    expect(lab.simulator.hosts().map(({ status, history }) => [status, history.enrollments])).toEqual([
      ["up", 1],
      ["maintenance", 1],
      ["up", 0],
    ]);
    await expect(lab.applySaved(plan)).rejects.toThrow(/the last enrolment was none/);
  });

  test("a failed upgrade stops the rollout, with the engine's word", async () => {
    const lab = await startLab(setup, { ...GLUSTER, ...node1({ behaviour: { upgradeFailures: 1 } }) });
    const { hosts } = await lab.apply(THREE, { upgrade: ["*"] });
    expect(hosts.map(({ code }) => code)).toEqual(["job-failed", "run-stopped", "run-stopped"]);
    expect(hosts[0]?.events?.at(-1)?.description).toMatch(/Failed to upgrade/);
    await lab.converge({ hosts: { "node[1:3]": { ssh: { authentication: "publickey" } } } }, { upgrade: ["*"] });
    expect(lab.simulator.hosts().map(({ updateAvailable }) => updateAvailable)).toEqual([false, false, false]);
  });

  test("pinned VMs are named beforehand", async () => {
    const lab = await startLab(
      setup,
      node1({ updateAvailable: true, vms: [{ name: "db", pinned: true }, { name: "web" }] }),
    );
    expect(await lab.refusal(THREE, { upgrade: ["node1"] })).toMatch(
      /while it runs db, which the engine will not migrate.*stops no VM/,
    );
  });

  test.each(["drop-after", "fail-after"] as const)("an upgrade is not sent again after %s", async (effect) => {
    const lab = await startLab(setup, node1({ updateAvailable: true }));
    lab.simulator.inject({ effect, match: { path: /upgrade$/ } });
    expect((await lab.apply(THREE, { upgrade: ["node1"] })).ok).toBe(true);
    expect(lab.host().history.upgrades).toBe(1);
    await lab.expectConverged(THREE);
  });
});

test.each(V4)("on engine $name, a check finds updates, and status shows them", async (setup) => {
  const lab = await startLab(setup, {
    hosts: { node1: { updatesPending: true }, node2: { behaviour: { upgradeCheckFails: true } } },
  });
  expect(await lab.action({ action: "upgradecheck", host: "node1" })).toMatchObject({ updateAvailable: true });
  expect(formatStatus(await lab.withEngine(readStatus))).toMatch(/node1 .*\n *\* updates are pending/);
  await expect(lab.action({ action: "upgradecheck", host: "node2" })).rejects.toThrow(
    /Failed to check for available updates/,
  );
});

test("a check that finds another under way fails at once", async () => {
  const lab = await startLab(NEWEST);
  const body = `<events><event id="9999"><code>886</code><host id="${lab.host().id}"/></event></events>`;
  lab.simulator.inject({
    effect: { status: 200, body },
    match: ({ path, parameters }) => path === "/events" && "search" in parameters,
    times: Infinity,
  });
  const check = lab.action({ action: "upgradecheck", host: "node1" }, { timeoutMs: 1000 });
  expect(await check.catch(codesOf)).toContain("job-failed");
});

test.each([
  ["upgrade", { upgrade: ["node1"] }],
  ["enrollcertificate", { enrollCertificate: ["node1"] }],
])("a run that is stopped before the engine has begun its %s leaves the host to it", async (call, options) => {
  const lab = await startLab(NEWEST, node1({ updateAvailable: true }));
  // The engine has answered, and shows nothing yet.
  const body = "<action><status>complete</status></action>";
  const effect = { status: 200, body, headers: { "content-type": "application/xml" } };
  lab.simulator.inject({ effect, match: { path: new RegExp(`/${call}$`) } });
  const stop = new AbortController();
  const { hosts } = await lab.apply(THREE, {
    ...options,
    signal: stop.signal,
    onEvent: (event) => event.type === "progress" && /waiting for the (upg|enr)/.test(event.message) && stop.abort(),
  });
  expect(hosts[0]?.leftAs).toMatch(/^It is maintenance. The next apply goes on/);
  expect(lab.host()).toMatchObject({ status: "maintenance", tags: ["hostform-activate"] });
  await lab.converge(THREE, options);
  expect(lab.host().status).toBe("up");
});

test("status shows a needed reinstall", async () => {
  const lab = await startLab(NEWEST, node1({ reinstallationRequired: true }));
  expect(formatStatus(await lab.withEngine(readStatus))).toMatch(/node1 .*\n *! needs a reinstall/);
});

test("what an old engine lacks, and a name that matches nothing, are refused", async () => {
  const lab = await startLab(OLDEST);
  expect(await lab.refusalCodes(THREE, { enrollCertificate: ["node1"] })).toEqual(["unsupported-by-engine"]);
  expect(await lab.refusalCodes(THREE, { upgrade: ["nod1"] })).toEqual(["unknown-host"]);
  expect(await lab.action({ action: "upgradecheck", host: "node1" }).catch(codesOf)).toContain("unsupported-by-engine");
  expect(lab.simulator.writes()).toEqual([]);
});

test.each(EVERY_ENGINE)("on engine $name, a console address is set, kept, imported and cleared", async (setup) => {
  const lab = await startLab(setup, { hostCount: 1 });
  await lab.converge({
    hosts: { node1: { consoleAddress: "a.example.com" }, gs1: { ...newHost("gs1"), consoleAddress: "192.0.2.9" } },
  });
  await lab.converge(node1({ comment: "c", rootPassword: { env: "ROOT_PASSWORD" } }), { replace: ["node1"] });
  expect([lab.host().consoleAddress, lab.host("gs1").consoleAddress]).toEqual(["a.example.com", "192.0.2.9"]);
  expect(await lab.import()).toContain("consoleAddress: a.example.com");
  await lab.converge(node1({ consoleAddress: "" }));
  expect(lab.host().consoleAddress).toBeUndefined();
});
