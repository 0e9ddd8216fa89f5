/** Each host action waits for its real outcome. */
import { describe, expect, test } from "vitest";
import type { FleetDescription, HostDescription } from "../../src/simulator/index.js";
import { codesOf, ENGINES, ROOT, startLab } from "../support/lab.js";

const powerManagement = { enabled: true, agents: [{ type: "ipmilan", address: "192.0.2.201" }] };
const host = "node1";

describe.each(ENGINES)("engine $name", (setup) => {
  const labWith = (node1: HostDescription, fleet?: FleetDescription) =>
    startLab(setup, { ...fleet, hosts: { ...fleet?.hosts, node1 } }, { transitionMs: 15 });

  test("deactivate and activate, each twice", async () => {
    const lab = await labWith({});
    for (const [action, status] of [
      ["deactivate", "maintenance"],
      ["activate", "up"],
    ] as const) {
      expect(await lab.action({ action, host })).toEqual({ formatVersion: 1, action, host, status });
      expect(lab.host().status).toBe(status);
      expect((await lab.action({ action, host })).status).toBe(status);
    }
    expect(lab.writes()).toHaveLength(2);
  });

  test("activate fails when the host does not come up, with the engine's reason", async () => {
    const others = { node2: { networks: { backup: { interface: "eth1" } } }, node3: null };
    const lab = await labWith(
      { status: "maintenance" },
      { clusters: { Default: { networks: { backup: { required: true } } } }, hosts: others },
    );
    await expect(lab.action({ action: "activate", host })).rejects.toThrow(
      /activate on node1 failed. It is non_operational \(network_unreachable\).*backup/s,
    );
  });

  test("deactivate keeps Gluster quorum", async () => {
    const fleet = {
      hostDefaults: { cluster: "gluster" },
      volumes: { data: { replica: 3, bricks: ["node1", "node2", "node3"] } },
    };
    const lab = await labWith({}, fleet);
    await lab.action({ action: "deactivate", host: "node2" });
    expect(await lab.action({ action: "deactivate", host }).catch(codesOf)).toContain("loses-quorum");
    expect(lab.host().status).toBe("up");
  });

  test("approve", async () => {
    const lab = await labWith({ status: "pending_approval" });
    expect((await lab.action({ action: "approve", host, toCluster: "gluster" })).status).toBe("up");
    expect(lab.host()).toMatchObject({ status: "up", cluster: "gluster" });
  });

  test("install, and its failure with the engine's events", async () => {
    const lab = await labWith({ status: "maintenance", behaviour: { rootPassword: "r00t-<&>" } });
    const { installs } = lab.host().history;
    expect((await lab.action({ action: "install", host, rootPassword: ROOT })).status).toBe("maintenance");
    expect(lab.host()).toMatchObject({ status: "maintenance", history: { installs: installs + 1 } });
    lab.simulator.setBehaviour(host, { installFailures: 1 });
    const codes = await lab.action({ action: "install", host, rootPassword: ROOT }).catch(codesOf);
    expect(codes).toEqual(["installation-failed", "engine-event"]);
  });

  test("fence: status, stop, start and restart", async () => {
    const lab = await labWith({ status: "maintenance", powerManagement });
    const fence = (fenceType?: "stop" | "start" | "restart") => lab.action({ action: "fence", host, fenceType });
    const tellsPower = setup.engine !== "3.6";
    if (tellsPower) expect((await fence()).power).toBe("on");
    expect((await fence("stop")).status).toBe("down");
    if (tellsPower) expect((await fence()).power).toBe("off");
    expect(["up", "maintenance"]).toContain((await fence("start")).status);
    const { reboots } = lab.host().history;
    expect(["up", "maintenance"]).toContain((await fence("restart")).status);
    expect(lab.host()).toMatchObject({ reachable: true, history: { reboots: reboots + 1 } });
  });

  test("fence: manual, and a device that does not answer", async () => {
    const lab = await labWith({ status: "non_responsive", powerManagement, behaviour: { fenceFails: true } });
    await lab.action({ action: "fence", host, fenceType: "manual" });
    expect(lab.simulator.writes().map(({ status }) => status)).toEqual([200]);
    await expect(lab.action({ action: "fence", host })).rejects.toThrow(
      setup.engine === "3.6" ? /answers 404/ : /fence on node1 failed/,
    );
  });

  test("commitnetconfig", async () => {
    const lab = await labWith({ networks: { backup: { interface: "eth1" } }, saved: false });
    expect(lab.host().saved).toBe(false);
    await lab.action({ action: "commitnetconfig", host });
    expect(lab.host().saved).toBe(true);
  });

  test("forceselectspm", async () => {
    const lab = await labWith({}, { storage: true });
    expect(lab.host("node3").spm).toBe(false);
    await lab.action({ action: "forceselectspm", host: "node3" });
    expect(lab.host("node3").spm).toBe(true);
  });

  test("iscsidiscover and iscsilogin", async () => {
    const lab = await labWith({});
    const portal = { address: "192.0.2.50", username: "chap", password: ROOT };
    const { targets: [target] = [] } = await lab.action({ action: "iscsidiscover", host, portal });
    expect(target).toMatch(/^iqn\./);
    await lab.action({ action: "iscsilogin", host, portal: { ...portal, target } });
    expect(lab.host().history.iscsiLogins.join()).toContain(target);
  });

  test("refresh", async () => {
    const lab = await labWith({});
    await lab.action({ action: "refresh", host });
    const refreshes = lab.simulator.requests(
      ({ path, parameters }) => path.endsWith("/refresh") || "force" in parameters,
    );
    expect(refreshes.map(({ status }) => status)).toEqual([200]);
  });

  test("an unknown host", async () => {
    await expect((await labWith({})).action({ action: "refresh", host: "nod1" })).rejects.toThrow(
      /no host named nod1. Did you mean "node1"/,
    );
  });
});
