/** Random hosts with things that files do not mention: all that differs after an apply must be a line of the plan. */
import fc from "fast-check";
import { expect, test } from "vitest";
import { stringify } from "yaml";
import { HostformError, type Plan } from "../../src/index.js";
import type { HostDescription, HostSnapshot } from "../../src/simulator/index.js";
import { EVERY_ENGINE, openLab, PER_NIC, startLab } from "../support/lab.js";
import { asLiveHost, type LayoutPair, layoutPairs } from "./layouts.js";
import { numRuns, seedFor } from "./runs.js";

/** The simulator's own account of a host, by the fields of a plan. */
function factsOf({
  running,
  powerManagement,
  labels,
  tags,
  comment,
  cluster,
  status,
}: HostSnapshot): Map<string, string> {
  const facts = {
    ...{ comment, cluster, status, tags, "powerManagement.enabled": powerManagement.enabled },
    ...Object.fromEntries(Object.entries(labels).map(([device, names]) => [`labels.${device}`, names])),
    ...Object.fromEntries(
      powerManagement.agents.map(({ type, address, username, password }) => [
        `powerManagement.agents.${type} ${address}`,
        [username, password],
      ]),
    ),
    ...Object.fromEntries(Object.entries(running.bonds).map(([name, bond]) => [`bonds.${name}`, bond])),
  };
  const ofNetworks = Object.entries(running.networks).flatMap(([name, network]) =>
    (["interface", "ipv4", "ipv6", "dns", "properties", "qos"] as const).map((key) => [
      `networks.${name}.${key}`,
      network[key],
    ]),
  );
  const ofDevices = Object.entries(running.outside ?? {}).flatMap(([device, addresses]) =>
    Object.entries(addresses).map(([family, ip]) => [`interfaces.${device}.${family}`, ip]),
  );
  const written = [...Object.entries(facts), ...ofNetworks, ...ofDevices].map(
    ([field, value]) => [field, JSON.stringify(value)] as [string, string],
  );
  return new Map(written.filter(([, value]) => !/^(undefined|\[\]|\{\}|.*"method":"none".*)$/.test(value)));
}

function differences(before: HostSnapshot, after: HostSnapshot): string[] {
  const [old, next] = [factsOf(before), factsOf(after)];
  return [...new Set([...old.keys(), ...next.keys()])].filter((field) => old.get(field) !== next.get(field));
}

const isShown = (field: string, { hosts }: Plan): boolean =>
  hosts.some(({ changes }) => changes.some((change) => `${change.field}.`.startsWith(`${field}.`)));

const agent = (last: number) => ({ type: "ipmilan", address: `192.0.2.${last}`, username: "ops" });

const extras = fc.record({
  outside: fc.subarray([
    "eth1",
    "eth2",
    "eth3",
    "eth4",
    "eth5",
    "bond0",
    "bond1",
    "eth4.30",
    "eth5.77",
    "bond0.20",
    "bond1.77",
  ]),
  enabled: fc.boolean(),
  keptAgents: fc.option(fc.subarray([201, 202], { minLength: 1 }), { nil: undefined, freq: 2 }),
  moves: fc.nat(3).map((dice) => dice === 0),
  labelled: fc.boolean(),
});
type Extras = typeof extras extends fc.Arbitrary<infer T> ? T : never;

/** Puts the addresses, and the label, wherever the layout has room for them. */
function liveHostOf({ live }: LayoutPair, { outside, enabled, labelled }: Extras, dualStack: boolean): HostDescription {
  const host = { nics: {}, vlans: {}, labels: {}, ...asLiveHost(live) };
  const isSlave = (nic: string) => Object.values(live.bonds).some(({ slaves }) => slaves.includes(nic));
  const carries = (device: string, names: string[]) => names.some((name) => live.networks[name]?.interface === device);
  for (const [index, device] of outside.entries()) {
    const [base = "", tag] = device.split(".");
    const rivals = tag ? { 20: ["storage"], 30: ["migration"] }[tag] : ["ovirtmgmt", "backup"];
    if (isSlave(base) || (/bond/.test(base) && !live.bonds[base]) || carries(base, rivals ?? [])) continue;
    const addresses = {
      ipv4: `198.51.100.${index + 1}/32`,
      ...(dualStack && index % 2 && { ipv6: `2001:db8:f::${index + 1}/128` }),
    };
    const section = tag ? host.vlans : /bond/.test(base) ? host.bonds : host.nics;
    Object.assign(section, { [device]: { ...section[device], ...addresses } });
  }
  if (labelled && !isSlave("eth5") && !carries("eth5", ["ovirtmgmt", "backup"])) host.labels = { eth5: ["prod"] };
  return {
    ...host,
    comment: "theirs",
    tags: ["theirs"],
    powerManagement: { enabled, agents: [201, 202].map((last) => ({ ...agent(last), password: "f3nce" })) },
  };
}

const LABELLED = {
  networks: { red: { vlan: 40, label: "prod" }, blue: { vlan: 41, label: "prod" } },
  clusters: { Default: { networks: { blue: null } }, gluster: { networks: { red: null } } },
};

test.for([...EVERY_ENGINE, PER_NIC])(
  "on engine $name nothing changes unseen",
  { timeout: 3_600_000 },
  async (setup) => {
    let losses = 0;
    const property = fc.asyncProperty(layoutPairs(setup), extras, async (pair, more) => {
      const fleet = { ...LABELLED, hostCount: 1, hosts: { node1: liveHostOf(pair, more, setup.engine > "4") } };
      const lab = await openLab(setup, fleet, { transitionMs: 0 });
      try {
        const agents = more.keptAgents?.map((last) => ({ ...agent(last), password: { env: "FENCE" } }));
        const node1 = {
          ...pair.wanted,
          cluster: more.moves ? "gluster" : undefined,
          powerManagement: agents && { agents },
        };
        const before = lab.host();
        const plan = await lab.converge({ hosts: { node1 } }).catch((error) => {
          if (!(error instanceof HostformError)) throw error;
          expect(lab.simulator.writes()).toEqual([]);
        });
        if (!plan) return;
        const changed = differences(before, lab.host());
        expect(changed.filter((field) => !isShown(field, plan))).toEqual([]);
        const gone = changed.filter((field) => !factsOf(lab.host()).has(field));
        const owed = [
          gone.some((field) => /^interfaces/.test(field)) && "lose-address",
          gone.some((field) => /^powerManagement.agents/.test(field)) && "remove-fence-agent",
          gone.some((field) => /^networks.*interface$/.test(field)) && "detach-network",
        ].filter(Boolean);
        expect(plan.summary.hazards).toEqual(expect.arrayContaining(owed));
        if (owed.includes("lose-address")) losses++;
      } finally {
        await lab.close();
      }
    });
    await fc.assert(property, { seed: seedFor(setup), numRuns });
    expect(losses).toBeGreaterThan(0);
  },
);

const WHOLE = {
  networks: {
    ovirtmgmt: { interface: "eth0" },
    storage: { interface: "bond0", ipv4: { address: "192.0.2.11/24", gateway: "192.0.2.1" } },
    backup: { interface: "eth1", ipv4: { address: "198.51.100.11/24", gateway: "198.51.100.1" } },
  },
  labels: { eth5: ["other", "prod"] },
  powerManagement: { enabled: true, agents: [agent(201), agent(202)] },
  bonds: { bond0: { slaves: ["eth2", "eth3"] }, bond1: { slaves: ["eth4", "eth6"] } },
};

test.for(EVERY_ENGINE)("a file cut at any line is refused, harmless or a hazard on engine $name", async (setup) => {
  const live = {
    ...WHOLE,
    nics: { eth6: {} },
    bonds: { ...WHOLE.bonds, bond1: { ...WHOLE.bonds.bond1, ipv4: "203.0.113.11/24" } },
  };
  const lines = stringify({ version: 1, hosts: { node1: WHOLE } }).split("\n");
  const lab = await startLab(setup, { ...LABELLED, hosts: { node1: live } });
  const verdicts = new Set<string>();
  for (const cut of lines.keys()) {
    const plan = await lab.plan(lines.slice(0, cut + 1).join("\n")).catch((error) => {
      if (!(error instanceof HostformError)) throw error;
    });
    for (const verdict of !plan ? ["refused"] : plan.hosts.length === 0 ? ["harmless"] : plan.summary.hazards)
      verdicts.add(verdict);
    if (plan?.hosts.length) expect(plan.summary.hazards, `cut after ${lines[cut]}`).not.toEqual([]);
  }
  // 3.4 cannot remove an agent, so it refuses that cut.
  const ofAgents = setup.engine === "3.4" ? [] : ["remove-fence-agent"];
  expect([...verdicts].sort()).toEqual(["detach-network", "harmless", "lose-address", "refused", ...ofAgents]);
});
