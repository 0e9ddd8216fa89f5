/** Edits that the engine carries to all hosts by itself. */
import { describe, expect, test } from "vitest";
import { defaultCluster, definitionLines, networkOf, networks } from "../support/definitions.js";
import { EVERY_ENGINE, type Lab, NEWEST, node1, startLab, wiringOf } from "../support/lab.js";

const CARRIERS = {
  hostCount: 3,
  hostDefaults: { networks: { storage: { interface: "eth1", ipv4: "192.0.2.10+n/24" } } },
};
const SMALLER = networks({ storage: { mtu: 4000 } });
const storageOf = (lab: Lab) =>
  lab.simulator
    .hosts()
    .map(({ running, saved }) => [running.networks.storage?.mtu, running.networks.storage?.inSync, saved]);

describe.each(EVERY_ENGINE)("engine $name", (setup) => {
  test("an edit lists its hosts, needs its hazard, and ends when all of them run it", async () => {
    const lab = await startLab(setup, CARRIERS);
    lab.simulator.setEngineBehaviour({ pushMs: 60 });
    const plan = await lab.plan(SMALLER);
    expect(plan.definitions?.[0]?.steps).toMatchObject([
      { reconfigures: ["node1", "node2", "node3"], hazards: ["all-hosts-at-once"] },
    ]);
    await expect(lab.applySaved(plan, { allow: [] })).rejects.toThrow(
      /all-hosts-at-once is not accepted.*network storage/,
    );

    await lab.converge(SMALLER);
    expect(storageOf(lab)).toEqual(Array(3).fill([4000, true, true]));
  });

  test("a host that the engine fails to change is named and mended", async () => {
    const lab = await startLab(setup, { ...CARRIERS, hosts: { node2: { behaviour: { pushFailures: 1 } } } });
    const result = await lab.apply(SMALLER, { allow: ["all-hosts-at-once"] });
    expect(result).toMatchObject({
      ok: true,
      warnings: [expect.stringMatching(/did not reconfigure node2.*Failed to apply/)],
    });
    expect(storageOf(lab)).toEqual(Array(3).fill([4000, true, true]));
    await lab.expectConverged(SMALLER);
  });

  test("one that cannot be mended fails the run, shows as drift, and is mended by the next apply", async () => {
    const lab = await startLab(setup, { ...CARRIERS, hosts: { node2: { behaviour: { networkFailures: 2 } } } });
    const { ok, definitions } = await lab.apply(SMALLER);
    expect([ok, definitions?.[0]?.reason]).toEqual([false, expect.stringMatching(/node2 is not in sync/)]);
    expect((await lab.drift(SMALLER)).hosts).toMatchObject([{ name: "node2", drifted: true }]);
    await lab.converge(SMALLER);
    expect(storageOf(lab)).toEqual(Array(3).fill([4000, true, true]));
  });

  test("a new VLAN and a new address on one host go in one apply", async () => {
    const lab = await startLab(setup, CARRIERS);
    await lab.converge({
      ...networks({ storage: { vlan: 21 } }),
      ...node1({ networks: { storage: { ipv4: "192.0.2.99/24" } } }),
    });
    expect(lab.host().running.networks.storage).toMatchObject({ vlan: 21, ipv4: { address: "192.0.2.99" } });
    expect(lab.host("node3").running.networks.storage?.vlan).toBe(21);
  });

  test("the plan shows what a label brings to each host, and takes from it", async () => {
    const lab = await startLab(setup, { hostCount: 2, ...node1({ labels: { eth2: ["prod"] } }) });
    const declared = (label: string) => ({
      ...networks({ web: { vlan: 8, label } }),
      ...defaultCluster({ networks: { web: {} } }),
    });
    expect(definitionLines(await lab.converge(declared("prod")))).toContain(
      "Default hosts.node1.networks.web.interface: null -> eth2",
    );
    expect(lab.simulator.hosts().map((host) => wiringOf(host).web)).toEqual(["eth2", undefined]);

    const plan = await lab.converge(declared("none"));
    expect(definitionLines(plan)).toContain("web hosts.node1.networks.web.interface: eth2 -> null");
    expect(plan.summary.hazards).toEqual(["detach-network", "all-hosts-at-once"]);
    expect(wiringOf(lab.host()).web).toBeUndefined();
  });

  test("a labelled network that goes leaves its hosts first", async () => {
    const lab = await startLab(setup, {
      hostCount: 2,
      networks: { web: { vlan: 8, label: "prod" } },
      hostDefaults: { labels: { eth2: ["prod"] } },
    });
    await lab.converge(networks({ web: "absent" }));
    expect([networkOf(lab, "web"), wiringOf(lab.host()).web]).toEqual([undefined, undefined]);
  });

  test("an edit is checked against the layout of every host", async () => {
    const both = { networks: { backup: { interface: "eth1" } } };
    const lab = await startLab(setup, { ...CARRIERS, hosts: { node3: both } });
    expect(await lab.refusal(networks({ storage: { vlan: "none" } }))).toMatch(/node3.*second network/s);
  });

  test("the management network in use gets no new VLAN", async () => {
    const lab = await startLab(setup, { hostCount: 2 });
    expect(await lab.refusal(networks({ ovirtmgmt: { vlan: 5 } }))).toMatch(/would cut off node1.*node2/);
  });

  test("an edit that would break Gluster quorum is refused, with the way round it", async () => {
    const hostDefaults = { ...CARRIERS.hostDefaults, cluster: "gluster" };
    const lab = await startLab(setup, {
      ...CARRIERS,
      hostDefaults,
      volumes: { data: { replica: 3, bricks: ["node1", "node2", "node3"] } },
    });
    expect(await lab.refusal(SMALLER)).toMatch(/all its hosts at once.*data.*host by host/s);
  });
});

test("an edit does not reach a host that --exclude spares", async () => {
  const lab = await startLab(NEWEST, CARRIERS);
  expect(await lab.refusal(SMALLER, { exclude: ["node2"] })).toMatch(
    /would reconfigure node2, which --exclude leaves out/,
  );
});

test("an address that only a refresh shows stops the edit that would wipe it", async () => {
  const lab = await startLab(NEWEST, CARRIERS);
  const declared = networks({ storage: { vlan: "none" } });
  const plan = await lab.plan(declared);
  lab.simulator.editMachine("node2", { nics: { eth1: { ipv4: "198.51.100.2/24" } } });
  await expect(lab.applySaved(plan)).rejects.toThrow(/lose-address.*198.51.100.2/);
  expect(lab.changes()).toEqual([]);
  expect((await lab.plan(declared)).summary.hazards).toContain("lose-address");
});
