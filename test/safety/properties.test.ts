/** Random pairs of layouts for one host, beside a host that is not declared. */
import fc from "fast-check";
import { expect, test } from "vitest";
import { HostformError } from "../../src/index.js";
import type { HostSnapshot } from "../../src/simulator/index.js";
import { openLab, SETUPS, type Setup } from "../support/lab.js";
import { asLiveHost, type LayoutPair, layoutPairs, type Wiring } from "./layouts.js";
import { numRuns, seedFor } from "./runs.js";

const UNMANAGED = { comment: "theirs", spmPriority: 8, tags: ["theirs"] };

function declaredOf({ wanted, unwritten }: LayoutPair) {
  const networks = Object.entries(wanted.networks).map(([name, network]) => [
    name,
    unwritten.includes(name) ? { interface: network.interface } : network,
  ]);
  return { hosts: { node1: { bonds: wanted.bonds, networks: Object.fromEntries(networks) } } };
}

function expectedNetworks({ live, wanted, unwritten }: LayoutPair): Wiring["networks"] {
  const networks = Object.entries(wanted.networks).map(([name, network]) => {
    const { ipv4, ipv6 = "none" } = unwritten.includes(name) ? (live.networks[name] ?? { ipv4: "none" }) : network;
    return [name, { interface: network.interface, ipv4, ipv6 }];
  });
  return Object.fromEntries(networks);
}

function runningNetworks({ running }: HostSnapshot): Wiring["networks"] {
  const networks = Object.entries(running.networks).map(([name, { interface: carrier, ipv4, ipv6, inSync }]) => {
    expect(inSync).toBe(true);
    const address = `${ipv4.address}/${ipv4.netmask === "255.255.255.0" ? 24 : ipv4.netmask}`;
    const four = ipv4.method !== "static" ? ipv4.method : ipv4.gateway ? { address, gateway: ipv4.gateway } : address;
    const six = ipv6.method === "static" ? `${ipv6.address}/${ipv6.netmask}` : ipv6.method;
    return [name, { interface: carrier, ipv4: four, ipv6: six }];
  });
  return Object.fromEntries(networks);
}

function expectBonds({ running }: HostSnapshot, { bonds }: Wiring): void {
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

/** Short of a new management address, a delta reaches every layout, and a whole-layout call all but a few. */
function refusalFor(pair: LayoutPair, { engine, perNic }: Setup): RegExp {
  const [before, after] = [pair.live.networks, expectedNetworks(pair)].map(({ ovirtmgmt }) =>
    typeof ovirtmgmt?.ipv4 === "object" ? ovirtmgmt.ipv4.address : ovirtmgmt?.ipv4,
  );
  if (before !== after) return /ovirtmgmt on node1 would lose/;
  return engine >= "3.6" ? /^no refusal$/ : perNic ? /Per-NIC calls cannot/ : /in two applies/;
}

test.for(SETUPS)(
  "any two layouts on engine $name: apply converges, or the plan refuses",
  { timeout: 3_600_000 },
  async (setup) => {
    const counts = { converged: 0, unchanged: 0, refused: 0 };
    const property = fc.asyncProperty(layoutPairs(setup), async (pair) => {
      const hosts = { node1: { ...asLiveHost(pair.live), ...UNMANAGED }, node2: asLiveHost(pair.wanted) };
      const lab = await openLab(setup, { hostCount: 2, hosts }, { transitionMs: 0 });
      try {
        const [declared, bystander] = [declaredOf(pair), lab.host("node2")];
        // This also checks that no step is refused, that a second plan is empty, and that management is never lost.
        const outcome = await lab.converge(declared).catch((error) => error);
        if (outcome instanceof HostformError) {
          expect(lab.simulator.writes()).toEqual([]);
          expect(outcome.message).toMatch(refusalFor(pair, setup));
          counts.refused++;
        } else {
          if (outcome instanceof Error) throw outcome;
          expect(runningNetworks(lab.host())).toEqual(expectedNetworks(pair));
          expectBonds(lab.host(), pair.wanted);
          counts[outcome.hosts.length > 0 ? "converged" : "unchanged"]++;
        }
        expect(lab.host()).toMatchObject({ ...UNMANAGED, status: "up" });
        expect(lab.host("node2")).toEqual(bystander);
        expect((await lab.plan(await lab.import())).hosts).toEqual([]);
      } finally {
        await lab.close();
      }
    });
    await fc.assert(property, { seed: seedFor(setup), numRuns });
    if (process.env.HOSTFORM_PROPERTY_RUNS) console.log(setup.name, counts);
    expect(counts.converged).toBeGreaterThan(numRuns / 10);
  },
);
