/** Random definitions over random fleets: what is planned converges with no refused write, and the rest is refused. */
import fc from "fast-check";
import { expect, test } from "vitest";
import { HostformError } from "../../src/index.js";
import type { FleetDescription } from "../../src/simulator/index.js";
import { EVERY_ENGINE, type Lab, openLab } from "../support/lab.js";

const NAMES = ["red", "green", "blue"] as const;
const HOSTS = ["node1", "node2"] as const;
const RUNS = process.env.HOSTFORM_SWEEP === "full" ? 25 : 8;

const some = <T extends Record<string, fc.Arbitrary<unknown>>>(fields: T) =>
  fc.record(fields, { requiredKeys: [], noNullPrototype: true });
const each = <T>(keys: readonly string[], value: (index: number) => fc.Arbitrary<T>) =>
  fc.record(Object.fromEntries(keys.map((key, index) => [key, value(index)])), {
    requiredKeys: [],
    noNullPrototype: true,
  });
const orAbsent = <T>(entry: fc.Arbitrary<T>) =>
  fc.oneof({ arbitrary: entry, weight: 4 }, { arbitrary: fc.constant("absent"), weight: 1 });
const wiring = (host: number) =>
  each(NAMES, (index) =>
    fc.record(
      { interface: fc.constantFrom("eth1", "eth2"), ipv4: fc.constantFrom("dhcp", `10.${index}.0.${host + 1}/24`) },
      { noNullPrototype: true },
    ),
  );

const live = fc.record({
  networks: each(NAMES, (index) =>
    some({ vm: fc.boolean(), mtu: fc.constantFrom(0, 9000), label: fc.constant("l") }).map((one) => ({
      ...one,
      vlan: 10 + index,
    })),
  ),
  wirings: fc.tuple(wiring(0), wiring(1)),
  labelled: fc.boolean(),
});

const declared = fc.record({
  networks: each(NAMES, (index) =>
    orAbsent(
      some({
        vlan: fc.constantFrom(10 + index, 20 + index, "none"),
        vm: fc.boolean(),
        mtu: fc.constantFrom("default", 9000),
        label: fc.constantFrom("l", "none"),
        comment: fc.constant("c"),
      }),
    ),
  ),
  assigned: each(NAMES, () => orAbsent(some({ required: fc.boolean() }))),
  roles: some({ display: fc.constantFrom(...NAMES, "ovirtmgmt") }),
  hosts: each(HOSTS, (host) => some({ networks: wiring(host) })),
});

function fleetOf({
  networks,
  wirings,
  labelled,
}: typeof live extends fc.Arbitrary<infer T> ? T : never): FleetDescription {
  const hosts = HOSTS.map((name, index) => {
    const carried = Object.entries(wirings[index] ?? {}).filter(
      ([network]) => networks[network] && !(labelled && networks[network].label),
    );
    return [name, { networks: Object.fromEntries(carried), labels: labelled ? { eth3: ["l"] } : {} }];
  });
  return { empty: true, networks, hosts: Object.fromEntries(hosts) } as FleetDescription;
}

/** False when the plan is refused. */
async function converges(lab: Lab, file: Record<string, unknown>): Promise<boolean> {
  const refusal = await lab.plan(file).then(
    () => undefined,
    (error) => error,
  );
  if (refusal) {
    expect(refusal).toBeInstanceOf(HostformError);
    expect(refusal.message).toMatch(/^hostform.yaml:\d+:\d+ /);
    expect(lab.simulator.writes()).toEqual([]);
    return false;
  }
  await lab.converge(file);
  await lab.simulator.settle();
  for (const { name, status, running } of lab.simulator.hosts()) {
    const faulty = Object.entries(running.networks).filter(([, { inSync, managed }]) => !inSync || !managed);
    expect({ name, status, faulty }).toEqual({ name, status: "up", faulty: [] });
  }
  return true;
}

test.each(EVERY_ENGINE)("engine $name", { timeout: 600_000 }, async (setup) => {
  let applied = 0;
  const property = fc.asyncProperty(live, declared, async (start, { networks, assigned, roles, hosts }) => {
    const lab = await openLab(setup, fleetOf(start), { transitionMs: 0 });
    try {
      const file = {
        dataCenters: { Default: { networks } },
        clusters: { Default: { networks: assigned, roles } },
        hosts,
      };
      fc.pre(await converges(lab, file));
      applied++;
    } finally {
      await lab.close();
    }
  });
  await fc.assert(property, { seed: 12 + EVERY_ENGINE.indexOf(setup), numRuns: RUNS, endOnFailure: true });
  expect(applied).toBe(RUNS);
});
