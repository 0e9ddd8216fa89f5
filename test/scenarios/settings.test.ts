/** Power management, tags and permissions. */
import { describe, expect, test } from "vitest";
import { ENGINES, fieldsOf, newHost, node1, OLDEST, startLab } from "../support/lab.js";

const bmc = { type: "ipmilan", address: "192.0.2.201", username: "ops" };
const pdu = { type: "apc", address: "192.0.2.202", username: "apc" };
const withPassword = (agent: object, env = "FENCE") => ({ ...agent, password: { env } });
const fenced = {
  hosts: {
    node1: { powerManagement: { enabled: true, agents: [{ ...bmc, password: "old", options: { lanplus: 1 } }] } },
  },
};

describe.each(ENGINES)("engine $name", (setup) => {
  test("two fence agents are created and enabled, on an old host and on a new one", async () => {
    const agents = [withPassword({ ...bmc, options: { lanplus: 1 } }), withPassword(pdu)];
    const powerManagement = { enabled: true, proxies: ["dc", "cluster"], agents };
    const hosts = { node1: { powerManagement }, hv4: { ...newHost("hv4"), powerManagement } };
    for (const [name, host] of Object.entries(hosts)) {
      const lab = await startLab(setup);
      await lab.converge({ hosts: { [name]: host } });
      expect(lab.host(name).powerManagement).toMatchObject({
        enabled: true,
        proxies: ["dc", "cluster"],
        agents: [
          { ...bmc, password: "f3nce", order: 1, options: { lanplus: "1" } },
          { ...pdu, password: "f3nce", order: 2 },
        ],
      });
    }
  });

  test("a password is never drift, and is sent again only on request", async () => {
    const lab = await startLab(setup, fenced);
    const declared = node1({ powerManagement: { enabled: true, agents: [withPassword(bmc, "NEW_FENCE")] } });
    expect((await lab.plan(declared)).hosts).toEqual([]);
    expect((await lab.drift(declared)).summary.drifted).toBe(0);
    await lab.converge(declared, { pushPasswords: true });
    expect(lab.host().powerManagement.agents).toMatchObject([{ password: "n3w", options: { lanplus: "1" } }]);
  });

  test("an edit keeps the password and the options that are not written", async () => {
    const lab = await startLab(setup, fenced);
    const plan = await lab.converge(node1({ powerManagement: { agents: [{ ...bmc, username: "root" }] } }));
    expect(fieldsOf(plan)).toEqual(["powerManagement.agents.ipmilan 192.0.2.201.username"]);
    expect(lab.host().powerManagement.agents).toMatchObject([
      { username: "root", password: "old", options: { lanplus: "1" } },
    ]);
  });

  test("an agent is exchanged while power management stays on", async () => {
    const lab = await startLab(setup, fenced);
    await lab.converge(node1({ powerManagement: { agents: [withPassword(pdu)] } }));
    expect(lab.host().powerManagement).toMatchObject({ enabled: true, agents: [{ ...pdu, password: "f3nce" }] });
    expect(lab.host().powerManagement.agents[0]?.options).toEqual({});
  });

  test("other edits leave the agents alone", async () => {
    const lab = await startLab(setup, fenced);
    const agents = lab.host().powerManagement.agents.map(({ id: _, ...agent }) => agent);
    await lab.converge(node1({ comment: "x", powerManagement: { enabled: false } }));
    expect(lab.host().powerManagement).toMatchObject({ enabled: false, agents });
  });

  test("the last agent goes once power management is off", async () => {
    const lab = await startLab(setup, fenced);
    expect(await lab.refusalCodes(node1({ powerManagement: { agents: [] } }))).toContain("no-fence-agent");
    const declared = node1({
      powerManagement: { enabled: false, agents: [], kdump: setup === OLDEST ? undefined : false },
    });
    if (setup === OLDEST) return expect(await lab.refusalCodes(declared)).toEqual(["unremovable-fence-agent"]);
    await lab.converge(declared);
    expect(lab.host().powerManagement).toMatchObject({ enabled: false, kdumpDetection: false, agents: [] });
  });

  test("a new agent needs its password, and enabling needs an agent", async () => {
    const lab = await startLab(setup);
    expect(await lab.refusalCodes(node1({ powerManagement: { agents: [bmc] } }))).toEqual(["missing-fence-login"]);
    expect(await lab.refusalCodes(node1({ powerManagement: { enabled: true } }))).toEqual(["no-fence-agent"]);
  });

  test("tags are complete, and a missing one is created once", async () => {
    const lab = await startLab(setup, { hosts: { node1: { tags: ["old", "kept"] } } });
    await lab.converge({
      hosts: {
        node1: { tags: ["kept", "rack4"] },
        node2: { tags: ["rack4"] },
        hv4: { ...newHost("hv4"), tags: ["rack4"] },
      },
    });
    expect(["node1", "node2", "hv4"].map((name) => lab.host(name).tags)).toEqual([
      ["kept", "rack4"],
      ["rack4"],
      ["rack4"],
    ]);
    expect(lab.simulator.requests({ method: "POST", path: "/tags" })).toHaveLength(1);
  });

  const access = {
    users: ["alice@internal", "bob@internal"],
    groups: ["operators"],
    clusters: { Default: { permissions: [{ role: "HostAdmin", user: "bob@internal" }] } },
  };
  const ownGrants = (host: { permissions: readonly { inherited: boolean }[] }) =>
    host.permissions.filter(({ inherited }) => !inherited);

  test("permissions are granted when missing, and never revoked", async () => {
    const lab = await startLab(setup, access);
    const permissions = [
      { role: "HostAdmin", user: "alice@internal" },
      { role: "HostAdmin", user: "bob@internal" },
      { role: "HostAdmin", group: "operators" },
    ];
    expect((await lab.converge(node1({ permissions }))).summary.steps).toBe(2);
    expect((await lab.plan(node1({ permissions: [] }))).hosts).toEqual([]);
    expect(ownGrants(lab.host())).toMatchObject([permissions[0], permissions[2]]);
    expect(await lab.refusal(node1({ permissions: [{ role: "HostAdmin", user: "alise@internal" }] }))).toMatch(
      /Did you mean "alice@internal"/,
    );
  });

  test("a declared permission that the old cluster gave follows a move", async () => {
    const lab = await startLab(setup, access);
    await lab.converge(node1({ cluster: "gluster", permissions: [{ role: "HostAdmin", user: "bob@internal" }] }));
    expect(ownGrants(lab.host())).toMatchObject([{ user: "bob@internal" }]);
  });
});

test("engine 3.4 keeps two agents at most", async () => {
  const lab = await startLab(OLDEST);
  const agents = [bmc, pdu, { ...pdu, address: "192.0.2.203" }].map((agent) => withPassword(agent));
  expect(await lab.refusalCodes(node1({ powerManagement: { agents } }))).toEqual(["fence-agent-order"]);
});
