/** Whatever a bond has and a file asks, the plan refuses, or the bond ends with one monitor and nothing left to do. */
import fc from "fast-check";
import { expect, test } from "vitest";
import { HostformError } from "../../src/index.js";
import { ENGINES, node1, openLab } from "../support/lab.js";
import { numRuns, seedFor } from "./runs.js";

const slaves = ["eth2", "eth3"];

const live = fc.constantFrom<Record<string, string | number>>(
  { mode: 1, miimon: 100 },
  { mode: 2, miimon: 50, updelay: 150, downdelay: 100 },
  { mode: 4 },
  { mode: 4, miimon: 200, lacp_rate: 1 },
  { mode: 1, arp_interval: 1000, arp_ip_target: "192.0.2.2,192.0.2.1", arp_validate: 1 },
);

const declared = fc.record(
  {
    mode: fc.constantFrom(1, 2, 4, 6),
    slaves: fc.constant([...slaves, "eth4"]),
    options: fc.record(
      {
        miimon: fc.constantFrom(0, 80, "absent"),
        arp_interval: fc.constantFrom(0, 500, "absent"),
        arp_ip_target: fc.constantFrom("192.0.2.1", "192.0.2.3,192.0.2.2", "absent"),
        updelay: fc.constantFrom(0, 250, "absent"),
      },
      { requiredKeys: [] },
    ),
  },
  { requiredKeys: ["options"] },
);

test.each(ENGINES)("engine $name", async (setup) => {
  const property = fc.asyncProperty(live, declared, async (options, bond0) => {
    const lab = await openLab(setup, node1({ bonds: { bond0: { slaves, options } } }));
    try {
      const file = node1({ bonds: { bond0 } });
      const outcome = await lab.plan(file).catch((error) => error);
      if (outcome instanceof HostformError) return;
      await lab.converge(file);
      const { mode, miimon, arp_interval, arp_ip_target } = lab.host().running.bonds.bond0?.options ?? {};
      const byCarrier = miimon === undefined ? Number(mode) >= 4 : Number(miimon) > 0;
      const byArp = Number(arp_interval) > 0;
      expect(byCarrier && byArp).toBe(false);
      if (byArp) expect(arp_ip_target).toBeTruthy();
      if (!byCarrier && !byArp) expect(bond0.options.miimon).toBe(0);
    } finally {
      await lab.close();
    }
  });
  await fc.assert(property, { numRuns, seed: seedFor(setup) });
});
