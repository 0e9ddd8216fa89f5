/** What must be one host's alone is judged over all hosts, as the plan leaves them. */
import { describe, expect, test } from "vitest";
import { stringify } from "yaml";
import { formatPlanMarkdown, parseConfig } from "../../src/index.js";
import { NEWEST, newHost, node1, startLab } from "../support/lab.js";

const storage = (ip: object) => ({ networks: { storage: { interface: "eth1", ...ip } } });
const notesOf = ({ notes }) => notes.map(({ message }) => message);

describe.each([{ ipv4: "192.0.2.11/24" }, { ipv6: "2001:db8::11/64" }])("the address %o", (ip) => {
  const clusters = { second: { dataCenter: "Default", networks: { storage: {} } } };

  test("is not given to hosts of two clusters on one network", async () => {
    const lab = await startLab(NEWEST, { clusters, hosts: { node2: { cluster: "second" } } });
    const hosts = { node1: { cluster: "Default", ...storage(ip) }, node2: { cluster: "second", ...storage(ip) } };
    expect(await lab.refusal({ hosts })).toMatch(/The hosts node1 and node2 would share .* on storage/);
  });

  test("is not taken from an undeclared host, which a plan without changes does not read", async () => {
    const lab = await startLab(NEWEST, { clusters, hosts: { node2: { cluster: "second", ...storage(ip) } } });
    await lab.expectConverged({ hosts: { node2: storage(ip) } });
    expect(lab.simulator.requests({ path: /networkattachments$/ }).length).toBeLessThanOrEqual(1);
    expect(await lab.refusalCodes(node1(storage(ip)))).toEqual(["duplicate-address"]);
  });
});

test("a host's own address is taken neither in another cluster nor on the management network", async () => {
  const ovirtmgmt = { interface: "eth0", ipv4: "192.0.2.12/24" };
  const lab = await startLab(NEWEST, { clusters: { second: {} }, hosts: { node2: { networks: { ovirtmgmt } } } });
  for (const address of ["node2.example.com", "192.0.2.12"]) {
    const hosts = { fresh: { ...newHost("fresh", "second"), address } };
    expect(await lab.refusal({ hosts })).toMatch(/which node2 has.*renamedFrom: node2/);
  }
});

test("another host's lease is not taken", async () => {
  const lab = await startLab(NEWEST, { hosts: { node2: storage({ ipv4: "dhcp" }) } });
  const { hosts } = await lab.withEngine((engine) =>
    engine.readFleet({ aspects: ["networks"], aspectsOf: () => ["networks"] }),
  );
  const devices = hosts.flatMap(({ networking }) => networking?.devices ?? []);
  const leased = storage({ ipv4: `${devices.find(({ network }) => network === "storage")?.ipv4.address}/16` });
  expect(await lab.refusalCodes(node1(leased))).toEqual(["duplicate-address"]);
  await lab.converge({ hosts: { node2: leased } });
});

test("an address that is a gateway reaches the review comment, once", async () => {
  const via = (address: string) => storage({ ipv4: { address, gateway: "192.0.2.1" } });
  const lab = await startLab(NEWEST, { hosts: { node2: via("192.0.2.12/24") } });
  const own = await lab.plan(node1(via("192.0.2.1/24")));
  expect(formatPlanMarkdown(own).match(/its own gateway/g)).toHaveLength(1);
  expect(notesOf(await lab.plan(node1(storage({ ipv4: "192.0.2.1/24" }))))).toEqual([
    "node1 has 192.0.2.1 on storage, which is the gateway of node2.",
  ]);
});

test("a warning about the files is a note of the plan", async () => {
  const plan = await (await startLab(NEWEST)).plan(node1({ comment: "TODO" }));
  expect(notesOf(plan)).toEqual([expect.stringMatching(/^hostform.yaml:4: .*placeholder/)]);
});

describe("a fence device", () => {
  const pdu = { type: "apc_snmp", address: "192.0.2.250", username: "fence" };
  const live = (options: object) => ({ powerManagement: { agents: [{ ...pdu, options }] } });
  const fenced = (options: object, type = pdu.type) => ({
    powerManagement: { agents: [{ ...pdu, type, password: { env: "FENCE" }, options }] },
  });
  const warningsOf = (hosts: object) =>
    parseConfig(stringify({ version: 1, hosts }), "hostform.yaml").warnings?.map(({ code }) => code) ?? [];

  test("is shared only with an outlet for each host, which a pattern can give", async () => {
    const lab = await startLab(NEWEST);
    const shared = { "node[1:2]": fenced({}) };
    expect(warningsOf(shared)).toEqual(["duplicate-fence-device"]);
    expect(await lab.refusalCodes({ hosts: shared })).toEqual(["duplicate-fence-device"]);
    await lab.converge({ hosts: { "node[1:2]": fenced({ port: "{n}", udpport: "160+n" }) } });
    expect(lab.host("node2").powerManagement.agents[0]?.options).toEqual({ port: "2", udpport: "162" });
  });

  test("keeps the outlet of an undeclared host, however it is spelt", async () => {
    const lab = await startLab(NEWEST, { hosts: { node2: live({ port: 2 }) } });
    expect(await lab.refusalCodes(node1(fenced({ plug: "02", power_wait: 4 })))).toEqual(["duplicate-fence-device"]);
    expect(notesOf(await lab.plan(node1(fenced({ port: 2 }, "apc"))))).toEqual([expect.stringMatching(/would share/)]);
  });

  test("lets two hosts exchange their outlets", async () => {
    const lab = await startLab(NEWEST, { hosts: { node1: live({ port: 2 }), node2: live({ port: 1 }) } });
    await lab.converge({ hosts: { "node[1:2]": fenced({ port: "{n}" }) } });
    expect(lab.host().powerManagement.agents[0]?.options).toEqual({ port: "1" });
  });

  test("gets a warning for a pattern that is not filled in", () => {
    expect(warningsOf({ node1: fenced({ port: "{n:2}" }) })).toEqual(["placeholder"]);
  });
});
