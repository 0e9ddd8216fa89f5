/** Random hosts with things that files do not mention: all that differs after an apply must be a line of the plan. */
import { expect, test } from "vitest";
import { stringify } from "yaml";
import { HostformError, type Plan } from "../../src/index.js";
import type { HostSnapshot } from "../../src/simulator/index.js";
import { codesOf, EVERY_ENGINE, PER_NIC, startLab } from "../support/lab.js";
import { limitsOf } from "./generators/layouts.js";
import { lossCases } from "./generators/losses.js";
import { checkProperty, UNHURRIED } from "./runs.js";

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
    comment,
    cluster,
    status,
    tags,
    "powerManagement.enabled": powerManagement.enabled,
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
  const old = factsOf(before);
  const next = factsOf(after);
  return [...new Set([...old.keys(), ...next.keys()])].filter((field) => old.get(field) !== next.get(field));
}

const isShown = (field: string, { hosts }: Plan): boolean =>
  hosts.some(({ changes }) => changes.some((change) => `${change.field}.`.startsWith(`${field}.`)));

/** The host's label may be in the way of the new layout. */
const REFUSALS = [
  "interface-is-slave",
  "cannot-share-interface",
  "loses-management-address",
  "needs-two-applies",
  "unremovable-fence-agent",
];

test.for([...EVERY_ENGINE, PER_NIC])("on engine $name nothing changes unseen", UNHURRIED, async (setup) => {
  let losses = 0;
  await checkProperty(setup, {
    cases: lossCases(setup),
    refusals: () => [...REFUSALS, ...limitsOf(setup)],
    refusedAtMost: setup.perNic ? 0.8 : 0.4,
    async holds(lab, { declared }) {
      const before = lab.host();
      const plan = await lab.converge(declared);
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
    },
  });
  expect(losses).toBeGreaterThan(0);
});

const agent = (last: number) => ({ type: "ipmilan", address: `192.0.2.${last}`, username: "ops" });

const LABELLED = {
  networks: { red: { vlan: 40, label: "prod" }, blue: { vlan: 41, label: "prod" } },
  clusters: { Default: { networks: { blue: null } }, gluster: { networks: { red: null } } },
};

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
  const refusals = new Set<unknown>();
  const verdicts = new Set<string>();
  for (const cut of lines.keys()) {
    const plan = await lab.plan(lines.slice(0, cut + 1).join("\n")).catch((error) => {
      if (!(error instanceof HostformError)) throw error;
      for (const code of codesOf(error)) refusals.add(code);
    });
    for (const verdict of !plan ? ["refused"] : plan.hosts.length === 0 ? ["harmless"] : plan.summary.hazards)
      verdicts.add(verdict);
    if (plan?.hosts.length) expect(plan.summary.hazards, `cut after ${lines[cut]}`).not.toEqual([]);
  }
  // 3.4 cannot remove an agent, so it refuses that cut.
  const ofAgents = setup.engine === "3.4" ? [] : ["remove-fence-agent"];
  const ofEngine = setup.engine === "3.4" ? ["unremovable-fence-agent"] : [];
  expect([...refusals].sort()).toEqual(["invalid-value", "missing-key", "missing-value", ...ofEngine]);
  expect([...verdicts].sort()).toEqual(["detach-network", "harmless", "lose-address", "refused", ...ofAgents]);
});
