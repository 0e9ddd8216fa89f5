/** Whatever a bond has and a file asks, the plan refuses, or the bond ends with one monitor and nothing left to do. */
import fc from "fast-check";
import { expect, test } from "vitest";
import { ENGINES, node1 } from "../support/lab.js";
import { rarely } from "./generators/case.js";
import { checkProperty, UNHURRIED } from "./runs.js";

const slaves = ["eth2", "eth3"];

const live = fc.constantFrom<Record<string, string | number>>(
  { mode: 1, miimon: 100 },
  { mode: 2, miimon: 50, updelay: 150, downdelay: 100 },
  { mode: 4 },
  { mode: 4, miimon: 200, lacp_rate: 1 },
  { mode: 1, arp_interval: 1000, arp_ip_target: "192.0.2.2,192.0.2.1", arp_validate: 1 },
);

const wishes = fc.record({
  mode: rarely(1, 2, 4, 6),
  slaves: rarely([...slaves, "eth4"]),
  options: fc.record({
    miimon: rarely<number | string>(0, 80, "absent"),
    arp_interval: rarely<number | string>(0, 500, "absent"),
    arp_ip_target: rarely("192.0.2.1", "192.0.2.3,192.0.2.2", "absent"),
    updelay: rarely<number | string>(0, 250, "absent"),
  }),
});

const cases = fc.tuple(live, wishes).map(([options, bond0]) => ({
  fleet: node1({ bonds: { bond0: { slaves, options } } }),
  declared: node1({ bonds: { bond0 } }),
  bond0,
}));

const REFUSALS = ["option-not-in-mode", "invalid-link-monitor", "missing-arp-target", "two-link-monitors"];

test.for(ENGINES)("engine $name", UNHURRIED, (setup) =>
  checkProperty(setup, {
    cases,
    refusals: () => REFUSALS,
    refusedAtMost: 0.7,
    async holds(lab, { declared, bond0 }) {
      await lab.converge(declared);
      const { mode, miimon, arp_interval, arp_ip_target } = lab.host().running.bonds.bond0?.options ?? {};
      const byCarrier = miimon === undefined ? Number(mode) >= 4 : Number(miimon) > 0;
      const byArp = Number(arp_interval) > 0;
      expect(byCarrier && byArp).toBe(false);
      if (byArp) expect(arp_ip_target).toBeTruthy();
      if (!byCarrier && !byArp) expect(bond0.options.miimon).toBe(0);
    },
  }),
);
