/** One table of network changes, run on every engine and in both call styles of API v3. */
import { describe, expect, test } from "vitest";
import type { HostDescription } from "../../src/simulator/index.js";
import { ENGINES, PER_NIC, PER_NIC_3_6, type Setup, startLab, wiringOf } from "../support/lab.js";

interface Scenario {
  readonly name: string;
  readonly live?: HostDescription;
  readonly declared: object;
  /** Besides the management network, unless it is named. */
  readonly wiring: Record<string, string>;
  readonly hazards?: string[];
  /** The last word of each per-NIC call, or why those calls are refused. */
  readonly perNic: string[] | RegExp;
  /** Whole-layout calls, when one is not enough. */
  readonly calls?: number;
}

const MASK = "255.255.255.0";
const bond = (...slaves: string[]) => ({ slaves, options: { mode: 1, miimon: 100 } });
const inMaintenance = (...calls: string[]) => ["deactivate", ...calls, "commitnetconfig", "activate"];

const SCENARIOS: Scenario[] = [
  {
    name: "set a static address",
    live: { networks: { backup: { interface: "eth1" } } },
    declared: { networks: { backup: { ipv4: "192.0.2.11/24" } } },
    wiring: { backup: `eth1 192.0.2.11/${MASK}` },
    perNic: inMaintenance("PUT"),
  },
  {
    name: "set a static address with a gateway",
    live: { networks: { backup: { interface: "eth1" } } },
    declared: { networks: { backup: { ipv4: { address: "192.0.2.11/24", gateway: "192.0.2.1" } } } },
    wiring: { backup: `eth1 192.0.2.11/${MASK} via 192.0.2.1` },
    perNic: /lose its gateway/,
  },
  {
    name: "change the address of a network with its own MTU",
    live: { networks: { storage: { interface: "eth1", ipv4: "192.0.2.11/24" } } },
    declared: { networks: { storage: { ipv4: "192.0.2.21/25" } } },
    wiring: { storage: "eth1 192.0.2.21/255.255.255.128" },
    perNic: /lose its MTU of 9000/,
  },
  {
    name: "go from static to DHCP, and from DHCP to no address",
    live: {
      networks: {
        backup: { interface: "eth1", ipv4: "192.0.2.11/24" },
        migration: { interface: "eth2", ipv4: "dhcp" },
      },
    },
    declared: { networks: { backup: { ipv4: "dhcp" }, migration: { ipv4: "none" } } },
    wiring: { backup: "eth1 dhcp", migration: "eth2" },
    perNic: inMaintenance("PUT", "PUT"),
  },
  {
    name: "attach an untagged network",
    declared: { networks: { backup: { interface: "eth1" } } },
    wiring: { backup: "eth1" },
    perNic: ["attach", "commitnetconfig"],
  },
  {
    name: "attach to a NIC that has an address of its own",
    live: { nics: { eth1: { ipv4: "198.51.100.7/24" } } },
    declared: { networks: { backup: { interface: "eth1", ipv4: "none" } } },
    wiring: { backup: "eth1" },
    hazards: ["lose-address"],
    perNic: inMaintenance("attach", "PUT"),
  },
  {
    name: "attach a VLAN with an address",
    declared: { networks: { migration: { interface: "eth1", ipv4: "192.0.2.11/24" } } },
    wiring: { migration: `eth1 192.0.2.11/${MASK}` },
    perNic: inMaintenance("attach", "PUT"),
  },
  {
    name: "detach a network",
    live: { networks: { backup: { interface: "eth1" }, migration: { interface: "eth1" } } },
    declared: { networks: { backup: { interface: "eth1" } } },
    wiring: { backup: "eth1" },
    hazards: ["detach-network"],
    perNic: inMaintenance("detach"),
  },
  {
    name: "keep what is not listed",
    live: {
      bonds: { bond0: bond("eth2", "eth3") },
      networks: { migration: { interface: "bond0" }, vm100: { interface: "bond0" } },
    },
    declared: { unlisted: "keep", bonds: {}, networks: { backup: { interface: "eth1" }, vm100: "absent" } },
    wiring: { bond0: "eth2 eth3 miimon=100 mode=1", migration: "bond0", backup: "eth1" },
    hazards: ["detach-network"],
    perNic: inMaintenance("detach", "attach"),
  },
  {
    name: "detach the last network of a bond that stays",
    live: { bonds: { bond0: bond("eth2", "eth3") }, networks: { migration: { interface: "bond0" } } },
    declared: { networks: {} },
    wiring: { bond0: "eth2 eth3 miimon=100 mode=1" },
    hazards: ["detach-network"],
    perNic: /bond0 would dissolve/,
  },
  {
    name: "exchange the only network of a bond",
    live: { bonds: { bond0: bond("eth2", "eth3") }, networks: { migration: { interface: "bond0" } } },
    declared: { networks: { vm100: { interface: "bond0" } } },
    wiring: { bond0: "eth2 eth3 miimon=100 mode=1", vm100: "bond0" },
    hazards: ["detach-network"],
    perNic: inMaintenance("attach", "detach"),
  },
  {
    name: "move a network between NICs",
    live: { networks: { migration: { interface: "eth3", ipv4: "192.0.2.11/24" } } },
    declared: { networks: { migration: { interface: "eth4", ipv4: "192.0.2.11/24" } } },
    wiring: { migration: `eth4 192.0.2.11/${MASK}` },
    perNic: inMaintenance("detach", "attach", "PUT"),
  },
  {
    name: "move a network whose address is not written",
    live: { networks: { migration: { interface: "eth3", ipv4: "192.0.2.11/24" } } },
    declared: { networks: { migration: { interface: "eth4" } } },
    wiring: { migration: `eth4 192.0.2.11/${MASK}` },
    perNic: /its ipv4 is not written/,
  },
  {
    name: "create a bond with networks",
    live: { networks: { backup: { interface: "eth2" } } },
    declared: {
      bonds: { bond1: { slaves: ["eth2", "eth3"], mode: "active-backup" } },
      networks: { backup: { interface: "bond1", ipv4: "192.0.2.11/24" }, migration: { interface: "bond1" } },
    },
    wiring: { bond1: "eth2 eth3 miimon=100 mode=1", backup: `bond1 192.0.2.11/${MASK}`, migration: "bond1" },
    perNic: inMaintenance("detach", "nics", "attach", "PUT"),
  },
  {
    name: "create a bond with no network, and no mode written",
    declared: { bonds: { bond0: { slaves: ["eth2", "eth3"] } } },
    wiring: { bond0: "eth2 eth3 miimon=100 mode=4" },
    perNic: /it carries no network/,
  },
  {
    name: "create a bond beyond bond4",
    declared: { bonds: { bond7: { slaves: ["eth2", "eth3"], mode: 2 } }, networks: { vm100: { interface: "bond7" } } },
    wiring: { bond7: "eth2 eth3 miimon=100 mode=2", vm100: "bond7" },
    perNic: /they know bond0, bond1/,
  },
  {
    name: "replace a slave",
    live: {
      bonds: { bond0: bond("eth1", "eth2") },
      networks: {
        backup: { interface: "bond0", ipv4: "192.0.2.11/24" },
        migration: { interface: "bond0" },
        vm100: { interface: "bond0" },
      },
    },
    declared: { bonds: { bond0: { slaves: ["eth1", "eth3"] } } },
    wiring: {
      bond0: "eth1 eth3 miimon=100 mode=1",
      backup: `bond0 192.0.2.11/${MASK}`,
      migration: "bond0",
      vm100: "bond0",
    },
    perNic: /cannot change the slaves/,
  },
  {
    name: "hand a slave from one bond to another",
    live: { bonds: { bond0: bond("eth1", "eth2", "eth3"), bond1: bond("eth4", "eth5") } },
    declared: { bonds: { bond0: { slaves: ["eth1", "eth2"] }, bond1: { slaves: ["eth3", "eth4", "eth5"] } } },
    wiring: { bond0: "eth1 eth2 miimon=100 mode=1", bond1: "eth3 eth4 eth5 miimon=100 mode=1" },
    perNic: /cannot change the slaves/,
    calls: 2,
  },
  {
    name: "give up a slave to a new bond",
    live: { bonds: { bond0: bond("eth1", "eth2", "eth3") } },
    declared: { bonds: { bond0: { slaves: ["eth1", "eth2"] }, bond1: { slaves: ["eth3", "eth4"], mode: 1 } } },
    wiring: { bond0: "eth1 eth2 miimon=100 mode=1", bond1: "eth3 eth4 miimon=100 mode=1" },
    perNic: /cannot change the slaves/,
    calls: 2,
  },
  {
    name: "drop a slave and change an option",
    live: { bonds: { bond0: bond("eth1", "eth2", "eth3") }, networks: { backup: { interface: "bond0" } } },
    declared: { bonds: { bond0: { slaves: ["eth1", "eth2"], options: { miimon: 200 } } } },
    wiring: { bond0: "eth1 eth2 miimon=200 mode=1", backup: "bond0" },
    perNic: /cannot change the slaves/,
    calls: 2,
  },
  {
    name: "change bond options",
    live: {
      bonds: { bond0: bond("eth2", "eth3") },
      networks: { backup: { interface: "bond0", ipv4: "192.0.2.11/24" } },
    },
    declared: { bonds: { bond0: { mode: "802.3ad", options: { xmit_hash_policy: "layer3+4" } } } },
    wiring: { bond0: "eth2 eth3 miimon=100 mode=4 xmit_hash_policy=1", backup: `bond0 192.0.2.11/${MASK}` },
    perNic: inMaintenance("PUT"),
  },
  {
    name: "change the mode of a bond that carries only a tagged network",
    live: {
      bonds: { bond0: { slaves: ["eth2", "eth3"], options: { mode: 4, miimon: 100, updelay: 200 } } },
      networks: { vm100: { interface: "bond0" } },
    },
    declared: { bonds: { bond0: { mode: 1 } } },
    wiring: { bond0: "eth2 eth3 miimon=100 mode=1 updelay=200", vm100: "bond0" },
    perNic: /carries no untagged network/,
  },
  {
    name: "delete a bond with its one untagged network",
    live: { bonds: { bond0: bond("eth2", "eth3") }, networks: { backup: { interface: "bond0" } } },
    declared: { bonds: {}, networks: {} },
    wiring: {},
    hazards: ["detach-network"],
    perNic: ["DELETE", "commitnetconfig"],
  },
  {
    name: "delete a bond and put its networks on a former slave",
    live: {
      bonds: { bond0: bond("eth2", "eth3") },
      networks: { backup: { interface: "bond0" }, migration: { interface: "bond0" } },
    },
    declared: {
      bonds: { bond0: "absent" },
      networks: { backup: { interface: "eth2" }, migration: { interface: "eth2" } },
    },
    wiring: { backup: "eth2", migration: "eth2" },
    perNic: inMaintenance("detach", "DELETE", "attach", "attach"),
  },
  {
    name: "delete a bond with no network",
    live: { bonds: { bond0: bond("eth2", "eth3") } },
    declared: { bonds: {} },
    wiring: {},
    perNic: /it carries no network/,
  },
  {
    name: "move the management network onto a bond",
    live: { networks: { ovirtmgmt: { ipv4: { address: "192.0.2.11/24", gateway: "192.0.2.1" } } } },
    declared: {
      bonds: { bond0: { slaves: ["eth0", "eth1"], mode: 1 } },
      networks: { ovirtmgmt: { interface: "bond0" } },
    },
    wiring: { bond0: "eth0 eth1 miimon=100 mode=1", ovirtmgmt: `bond0 192.0.2.11/${MASK} via 192.0.2.1` },
    hazards: ["management-network"],
    perNic: /cannot move the management network/,
  },
  {
    name: "move the management network off a bond",
    live: {
      bonds: { bond0: bond("eth0", "eth1") },
      networks: { ovirtmgmt: { interface: "bond0", ipv4: "192.0.2.11/24" } },
    },
    declared: { bonds: {}, networks: { ovirtmgmt: { interface: "eth0" } } },
    wiring: { ovirtmgmt: `eth0 192.0.2.11/${MASK}` },
    hazards: ["management-network"],
    perNic: /cannot move the management network/,
  },
  {
    name: "retune the bond under the management network",
    live: {
      bonds: { bond0: bond("eth0", "eth1") },
      networks: { ovirtmgmt: { interface: "bond0", ipv4: { address: "192.0.2.11/24", gateway: "192.0.2.1" } } },
    },
    declared: { bonds: { bond0: { options: { miimon: 50 } } } },
    wiring: { bond0: "eth0 eth1 miimon=50 mode=1", ovirtmgmt: `bond0 192.0.2.11/${MASK} via 192.0.2.1` },
    hazards: ["management-network"],
    perNic: inMaintenance("PUT"),
  },
];

async function run(setup: Setup, { live, declared, wiring }: Scenario) {
  const lab = await startLab(setup, { hostCount: 2, hosts: { node1: live ?? {} } });
  const bystander = lab.host("node2");
  const plan = await lab.converge({ hosts: { node1: declared } });
  expect(wiringOf(lab.host())).toEqual({ ovirtmgmt: "eth0 dhcp", ...wiring });
  expect(Object.values(lab.host().running.networks).filter(({ inSync }) => !inSync)).toEqual([]);
  expect(lab.host().status).toBe("up");
  expect(lab.host("node2")).toEqual(bystander);
  const calls = lab.writes().map((write) => (write.startsWith("POST") ? write.split("/").at(-1) : write.split(" ")[0]));
  return { lab, calls, hazards: plan.summary.hazards };
}

describe.each(ENGINES)("engine $name", (setup) => {
  test.each(SCENARIOS)("$name", async (scenario) => {
    const { lab, calls, hazards } = await run(setup, scenario);
    const changes = Array(setup.engine < "3.6" ? (scenario.calls ?? 1) : 1).fill("setupnetworks");
    expect(calls).toEqual(setup.engine === "4.5" ? changes : [...changes, "commitnetconfig"]);
    expect(hazards).toEqual(scenario.hazards ?? []);
    for (const { body } of lab.simulator.requests({ path: /setupnetworks$/ })) {
      expect(body).toContain("<check_connectivity>true</check_connectivity>");
    }
  });
});

describe("per-NIC calls on engine 3.4", () => {
  test.each(SCENARIOS.filter(({ perNic }) => Array.isArray(perNic)))("$name", async (scenario) => {
    const { calls, hazards } = await run(PER_NIC, scenario);
    expect(calls).toEqual(scenario.perNic);
    expect(hazards.toSorted()).toEqual(
      [...(scenario.hazards ?? []), ...(calls.includes("deactivate") ? ["maintenance"] : [])].sort(),
    );
  });

  test.each(SCENARIOS.filter(({ perNic }) => perNic instanceof RegExp))(
    "refuse to $name",
    async ({ live, declared, perNic }) => {
      const lab = await startLab(PER_NIC, { hosts: { node1: live ?? {} } });
      expect(await lab.refusal({ hosts: { node1: declared } })).toMatch(perNic as RegExp);
    },
  );
});

describe("per-NIC calls on engine 3.6", () => {
  /** A delta takes the place of every PUT, and needs no maintenance. */
  function withDelta(calls: string[]): string[] {
    const own = calls.filter((call) => !["deactivate", "PUT", "commitnetconfig", "activate"].includes(call));
    const changes = calls.includes("PUT") ? [...own, "setupnetworks"] : own;
    return own.includes("detach") ? inMaintenance(...changes) : [...changes, "commitnetconfig"];
  }

  test.each(SCENARIOS)("$name", async (scenario) => {
    const { live, declared } = scenario;
    const isLimitOfPut = scenario.perNic instanceof RegExp && scenario.perNic.source.startsWith("lose its");
    const perNic = isLimitOfPut ? ["PUT"] : scenario.perNic;
    if (Array.isArray(perNic) && !perNic.includes("nics")) {
      expect((await run(PER_NIC_3_6, scenario)).calls).toEqual(withDelta(perNic));
    } else {
      const lab = await startLab(PER_NIC_3_6, { hosts: { node1: live ?? {} } });
      expect(await lab.refusalCodes({ hosts: { node1: declared } })).toEqual(["per-nic-limit"]);
    }
  });
});
