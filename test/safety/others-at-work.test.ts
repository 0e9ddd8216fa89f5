/** What a person or the engine's own cluster upgrade does during a run is neither undone nor overrun. */
import { describe, expect, test } from "vitest";
import type { FleetDescription } from "../../src/simulator/index.js";
import { type Lab, NEWEST, node1, startLab } from "../support/lab.js";
import { MOVE_GUESTS, workloadFleet } from "../support/workload.js";

const BOTH = { hosts: { "node[1:2]": MOVE_GUESTS } };

async function request({ simulator }: Lab, method: string, path: string, body: string): Promise<void> {
  const authorization = `Basic ${btoa(`${simulator.username}:${simulator.password}`)}`;
  const answer = await fetch(simulator.url + path, {
    method,
    body,
    headers: { authorization, "content-type": "application/xml" },
  });
  expect(answer.status, await answer.text()).toBe(200);
}

/** Applies the files, and lets somebody else act as soon as the run's first call of this kind has been answered. */
async function applyBeside(lab: Lab, files: Record<string, unknown>, kind: string, act: () => unknown) {
  const plan = await lab.plan(files);
  let hasActed = false;
  return lab.withEngine((engine) => {
    const send: typeof engine.send = async (...call) => {
      const reply = await engine.send(...call);
      if (call[0].kind !== kind || hasActed) return reply;
      hasActed = true;
      await act();
      return reply;
    };
    return lab.applyOn({ ...engine, send }, plan);
  });
}

const clusterPath = ({ simulator }: Lab): string => `/clusters/${simulator.clusters()[0].id}`;

describe("the engine's own upgrade of a cluster", () => {
  const upgrade = (lab: Lab, action: string) =>
    request(lab, "POST", `${clusterPath(lab)}/upgrade`, `<action><upgrade_action>${action}</upgrade_action></action>`);

  test.each([
    ["a network change", node1(MOVE_GUESTS), {}],
    ["an upgrade", node1({}), { upgrade: ["node1"] }],
    ["the activation of the host that it works on", { hosts: { node3: { state: "up" } } }, {}],
    ["an edit that the engine pushes", { dataCenters: { Default: { networks: { vm100: { vlan: 101 } } } } }, {}],
  ])("stands against %s, until it is over", async (_, files, options) => {
    const lab = await startLab(
      NEWEST,
      workloadFleet({ node1: { updateAvailable: true }, node3: { status: "maintenance" } }),
    );
    const saved = await lab.plan(files, options);
    await upgrade(lab, "start");
    expect(await lab.refusalCodes(files, options)).toEqual(["cluster-upgrading"]);
    await expect(lab.applySaved(saved)).rejects.toThrow("is upgrading cluster Default");
    await upgrade(lab, "finish");
    await lab.converge(files, options);
  });

  test("lets a comment be changed", async () => {
    const lab = await startLab(NEWEST);
    await upgrade(lab, "start");
    await lab.converge(node1({ comment: "new" }));
    expect(lab.host().comment).toBe("new");
  });

  test("stops a run before its next host", async () => {
    const lab = await startLab(NEWEST, workloadFleet());
    const { hosts } = await applyBeside(lab, BOTH, "set-networks", () => upgrade(lab, "start"));
    expect(hosts).toMatchObject([{ outcome: "changed" }, { outcome: "failed", code: "cluster-upgrading" }]);
    expect(lab.host("node2").running.networks.vm100.interface).toBe("eth1");
  });
});

describe("a host that somebody takes out of service during the run", () => {
  test.each([
    [1, { outcome: "failed", code: "max-unavailable" }],
    [2, { outcome: "changed" }],
  ])("counts against a maxUnavailable of %i", async (maxUnavailable, second) => {
    const lab = await startLab(NEWEST, workloadFleet());
    const files = { ...BOTH, rollout: { maxUnavailable } };
    const park = () => lab.simulator.editHost("node3", { status: "maintenance" });
    expect((await applyBeside(lab, files, "set-networks", park)).hosts).toMatchObject([{ outcome: "changed" }, second]);
    expect(lab.host("node3").status).toBe("maintenance");
    await lab.converge(files);
  });

  test("is waited for if it only reconnects", async () => {
    const lab = await startLab(NEWEST, workloadFleet());
    let looks = 0;
    lab.simulator.afterRequest(({ path }) => {
      const isLook = path.endsWith("/hosts") && lab.host("node3").status === "connecting";
      if (isLook && ++looks === 3) lab.simulator.editHost("node3", { status: "up" });
    });
    const blip = () => lab.simulator.editHost("node3", { status: "connecting" });
    expect((await applyBeside(lab, BOTH, "set-networks", blip)).ok).toBe(true);
    expect(looks).toBe(3);
  });
});

test("a drained host that somebody activates is not changed", async () => {
  const lab = await startLab(NEWEST, workloadFleet());
  const plan = await lab.plan({ rollout: { drain: "always" }, ...node1(MOVE_GUESTS) });
  const { hosts } = await lab.applySaved(plan, {
    onEvent: (event) => {
      const isDrained = event.type === "step-finished" && event.step.operation.kind === "deactivate";
      if (isDrained) lab.simulator.editHost("node1", { status: "up" });
    },
  });
  expect(hosts).toMatchObject([{ outcome: "failed", code: "stale-plan" }]);
  expect(lab.host()).toMatchObject({ status: "up", tags: [], running: { networks: { vm100: { interface: "eth1" } } } });
});

test("a host that somebody deactivates during its check is rolled back, and stays in maintenance", async () => {
  const lab = await startLab(
    NEWEST,
    workloadFleet({ node1: { vms: [], nics: { eth3: { lacp: false }, eth4: { lacp: false } } } }),
  );
  const bonds = { bond0: { slaves: ["eth3", "eth4"], mode: "802.3ad" } };
  const files = {
    rollout: { settle: "500ms" },
    ...node1({ unlisted: "keep", bonds, networks: { vm100: { interface: "bond0" } } }),
  };
  const { hosts } = await lab.apply(files, {
    onEvent: (event) => {
      const isChecking = event.type === "progress" && event.message.includes("no LACP partner");
      if (isChecking) lab.simulator.editHost("node1", { status: "maintenance" });
    },
  });
  expect(hosts).toMatchObject([{ code: "link-fault" }]);
  expect(lab.host()).toMatchObject({ status: "maintenance", running: { networks: { vm100: { interface: "eth1" } } } });
});

test("a role that somebody sets during the rollout is kept", async () => {
  const lab = await startLab(NEWEST, workloadFleet());
  const files = { clusters: { Default: { roles: { migration: "storage" } } }, ...node1({ comment: "changed" }) };
  const storage = lab.simulator.networks().find(({ name }) => name === "storage");
  const usages = "<network><usages><usage>display</usage></usages></network>";
  const setRole = () => request(lab, "PUT", `${clusterPath(lab)}/networks/${storage?.id}`, usages);
  const { definitions } = await applyBeside(lab, files, "update-host", setRole);
  expect(definitions).toMatchObject([{ outcome: "failed", code: "stale-plan" }]);
  await lab.converge(files);
  expect(lab.simulator.clusters()[0].networks.storage.roles).toEqual(expect.arrayContaining(["display", "migration"]));
});

describe("Gluster's heal figures", () => {
  const GLUSTER: FleetDescription = {
    hostDefaults: { cluster: "gluster", updateAvailable: true },
    volumes: { data: { replica: 3, bricks: ["node1", "node2", "node3"] } },
  };
  const HOSTS = { hosts: { "node[1:2]": {} } };

  test("are renewed, so that no host goes while it has what the last one missed", async () => {
    const lab = await startLab(NEWEST, GLUSTER);
    const plan = await lab.plan(HOSTS, { upgrade: ["*"] });
    const answers: (number | undefined)[] = [];
    lab.simulator.afterRequest(({ namedPath, status }) => {
      if (namedPath.endsWith("{node1}/activate")) lab.simulator.setBehaviour("node2", { healing: true });
      if (!namedPath.endsWith("{node2}/deactivate")) return;
      answers.push(status);
      lab.simulator.setBehaviour("node2", { healing: false });
    });
    expect((await lab.applySaved(plan)).ok).toBe(true);
    expect([answers[0], answers.at(-1)]).toEqual([409, 200]);
    await lab.expectConverged(HOSTS);
  });

  test("are taken as they are, with a warning, when the login may not renew them", async () => {
    const lab = await startLab(NEWEST, GLUSTER);
    lab.simulator.inject({ effect: { status: 403 }, match: { path: /refreshglusterhealstatus$/ }, times: Infinity });
    const result = await lab.apply(node1({ state: "maintenance" }));
    expect(result).toMatchObject({ ok: true, warnings: [expect.stringContaining("ten minutes old")] });
    expect(lab.host().status).toBe("maintenance");
  });
});
