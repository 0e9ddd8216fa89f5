/** What a host does with routes, leases and name servers, which the engine's record does not tell. */
import { expect, test } from "vitest";
import type { Plan } from "../../src/index.js";
import { applyUntilCut } from "../safety/cut.js";
import { NEWEST, node1, startLab } from "../support/lab.js";

const notesOf = (plan: Plan): string => plan.notes.map(({ message }) => message).join("\n");
const storage = (network: object) => node1({ networks: { storage: { interface: "eth1", ...network } } });

const STATIC = { ipv4: { address: "198.51.100.11/24", gateway: "198.51.100.1" } };
const ROUTED = { clusters: { Default: { roles: { defaultRoute: "storage" } } } };

test.each([
  ["uses DHCP until this apply", ["dhcp"], 4],
  ["once used DHCP", ["dhcp", STATIC.ipv4], 3],
  ["never used DHCP", [STATIC.ipv4], 1],
])("the default route moves to a static network that %s", async (_, history, calls) => {
  const lab = await startLab(NEWEST, { hostCount: 1 });
  for (const ipv4 of history) await lab.converge(storage({ ipv4 }));
  const declared = { ...storage(STATIC), ...ROUTED };
  const before = lab.writes().length;
  expect((await lab.apply(declared)).ok).toBe(true);
  expect(
    lab
      .writes()
      .slice(before)
      .filter((write) => write.endsWith("setupnetworks")),
  ).toHaveLength(calls);
  expect(lab.host().defaultRoute).toBe("storage");
  expect(lab.host().running.networks.storage?.ipv4).toMatchObject({ method: "static", address: "198.51.100.11" });
  await lab.expectConverged(declared);
});

test("wherever a run dies as it moves the route to a network that once used DHCP, one apply finishes it", async () => {
  const declared = { ...storage(STATIC), ...ROUTED };
  const routesLeft = new Set();
  for (let write = 0, isCut = true; isCut; write++) {
    const lab = await startLab(NEWEST, { hostCount: 1 });
    await lab.converge(storage({ ipv4: "dhcp" }));
    await lab.converge(storage(STATIC));
    isCut = await applyUntilCut(lab, await lab.plan(declared), write, "after");
    routesLeft.add(lab.host().defaultRoute);
    expect((await lab.apply(declared)).hosts.filter(({ outcome }) => outcome !== "changed")).toEqual([]);
    await lab.expectConverged(declared);
    expect(lab.host().defaultRoute).toBe("storage");
  }
  expect(routesLeft).toEqual(new Set(["ovirtmgmt", undefined, "storage"]));
});

test("a route that a router advertises is explained, and the network is applied only when it changes", async () => {
  const lab = await startLab(NEWEST, { hostCount: 1, ...node1({ behaviour: { routerAdvertisements: ["storage"] } }) });
  const declared = storage({ ipv6: "poly_dhcp_autoconf", sync: true });
  const { ok, warnings } = await lab.apply(declared);
  expect([ok, warnings]).toEqual([true, [expect.stringContaining("an IPv6 router advertises")]]);
  await lab.expectConverged({ ...declared, clusters: { Default: { roles: { defaultRoute: "ovirtmgmt" } } } });
  expect(await lab.drift(declared)).toMatchObject({ hosts: [{ drifted: false }] });
  await lab.converge(storage({ ipv4: "198.51.100.11/24" }));
  await lab.converge(storage({ ipv6: "2001:db8::1/64" }));
  expect(lab.host().recorded.networks.storage?.inSync).toBe(true);
});

test("DHCP without a lease draws a warning from apply, and a note from later plans", async () => {
  const lab = await startLab(NEWEST, node1({ networks: { storage: { interface: "eth1", lease: "none" } } }));
  const declared = storage({ ipv4: "dhcp" });
  expect((await lab.apply(declared)).warnings).toEqual([expect.stringContaining("storage uses DHCP and has no lease")]);
  expect(notesOf(await lab.plan(declared))).toContain("storage uses DHCP and has no lease");
});

test("the plan says that a static host keeps the name servers that the engine forgets", async () => {
  const dns = ["192.0.2.53"];
  const lab = await startLab(NEWEST, node1({ networks: { ovirtmgmt: { ipv4: "192.0.2.11/24", dns } } }));
  const plan = await lab.converge(node1({ networks: { ovirtmgmt: { dns: [] } } }));
  expect(notesOf(plan)).toContain("The host goes on using 192.0.2.53");
  expect(lab.host().running.networks.ovirtmgmt?.dns).toEqual(dns);
});
