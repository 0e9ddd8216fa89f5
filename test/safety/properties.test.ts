/** Random pairs of layouts for one host, beside a host that is not declared. */
import { expect, test } from "vitest";
import type { HostSnapshot } from "../../src/simulator/index.js";
import { SETUPS, type Setup } from "../support/lab.js";
import { type HostLayout, type LayoutPair, layoutCases, limitsOf } from "./generators/layouts.js";
import { checkProperty, numRuns, UNHURRIED } from "./runs.js";

function expectedNetworks({ live, wanted, unwritten }: LayoutPair): HostLayout["networks"] {
  const networks = Object.entries(wanted.networks).map(([name, network]) => {
    const old = Object.hasOwn(live.networks, name) ? live.networks[name] : undefined;
    const { ipv4, ipv6 = "none" } = unwritten.includes(name) ? (old ?? { ipv4: "none" }) : network;
    return [name, { interface: network.interface, ipv4, ipv6 }];
  });
  return Object.fromEntries(networks);
}

function runningNetworks({ running }: HostSnapshot): HostLayout["networks"] {
  const networks = Object.entries(running.networks).map(([name, { interface: carrier, ipv4, ipv6, inSync }]) => {
    expect(inSync).toBe(true);
    const address = `${ipv4.address}/${ipv4.netmask === "255.255.255.0" ? 24 : ipv4.netmask}`;
    const four = ipv4.method !== "static" ? ipv4.method : ipv4.gateway ? { address, gateway: ipv4.gateway } : address;
    const six = ipv6.method === "static" ? `${ipv6.address}/${ipv6.netmask}` : ipv6.method;
    return [name, { interface: carrier, ipv4: four, ipv6: six }];
  });
  return Object.fromEntries(networks);
}

function expectBonds({ running }: HostSnapshot, { bonds }: HostLayout): void {
  expect(Object.keys(running.bonds).sort()).toEqual(Object.keys(bonds).sort());
  for (const [name, { slaves, mode, options }] of Object.entries(bonds)) {
    // A host leaves out what the kernel has by default.
    const defaults = { xmit_hash_policy: "0", miimon: mode >= 4 ? "100" : "0" };
    expect(running.bonds[name]?.slaves).toEqual(slaves);
    expect({ ...defaults, ...running.bonds[name]?.options }).toMatchObject(
      Object.fromEntries(Object.entries({ mode, ...options }).map(([key, value]) => [key, String(value)])),
    );
  }
}

function refusalsFor(pair: LayoutPair, setup: Setup): string[] {
  const [before, after] = [pair.live.networks, expectedNetworks(pair)].map(({ ovirtmgmt }) =>
    typeof ovirtmgmt?.ipv4 === "object" ? ovirtmgmt.ipv4.address : ovirtmgmt?.ipv4,
  );
  return before === after ? limitsOf(setup) : [...limitsOf(setup), "loses-management-address"];
}

test.for(SETUPS)("any two layouts on engine $name: apply converges, or the plan refuses", UNHURRIED, async (setup) => {
  let changed = 0;
  await checkProperty(setup, {
    cases: layoutCases(setup),
    refusals: (pair) => refusalsFor(pair, setup),
    refusedAtMost: setup.perNic ? 0.7 : 0.25,
    async holds(lab, pair) {
      const { comment, spmPriority, tags } = lab.host();
      const bystander = lab.host("node2");
      expect((await lab.plan(await lab.import())).hosts).toEqual([]);
      // This also checks that no step is refused, that a second plan is empty, and that management is never lost.
      const plan = await lab.converge(pair.declared);
      changed += plan.hosts.length;
      expect(runningNetworks(lab.host())).toEqual(expectedNetworks(pair));
      expectBonds(lab.host(), pair.wanted);
      expect(lab.host()).toMatchObject({ comment, spmPriority, tags, status: "up" });
      expect(lab.host("node2")).toEqual(bystander);
    },
  });
  expect(changed).toBeGreaterThan(numRuns / 10);
});
