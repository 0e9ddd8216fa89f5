/** Random definitions over random fleets: what is planned converges with no refused write, and the rest is refused. */
import { expect, test } from "vitest";
import type { FleetDescription } from "../../src/simulator/index.js";
import { EVERY_ENGINE } from "../support/lab.js";
import { definitionCases } from "./generators/definitions.js";
import { checkProperty, UNHURRIED } from "./runs.js";

const REFUSALS = [
  "absent-network-in-use",
  "cannot-share-interface",
  "held-by-label",
  "missing-required-network",
  "name-taken",
  "network-leaves-cluster",
  "still-in-use",
  "unknown-network",
];

/** The engine fails to take off a labelled network that hosts know by another name, so apply does, with calls of its own. */
const mayMissRemoval = ({ dataCenters = {} }: FleetDescription): boolean =>
  Object.values(dataCenters).some((dataCenter) =>
    Object.entries(dataCenter?.networks ?? {}).some(([name, network]) => network?.label && !/^[\w-]{1,15}$/.test(name)),
  );

test.for(EVERY_ENGINE)("engine $name", UNHURRIED, (setup) =>
  checkProperty(setup, {
    cases: definitionCases(setup),
    refusals: () => REFUSALS,
    refusedAtMost: 0.55,
    async holds(lab, { fleet, declared }) {
      if (mayMissRemoval(fleet)) {
        expect(await lab.apply(declared)).toMatchObject({ ok: true });
        await lab.expectConverged(declared);
      } else await lab.converge(declared);
      await lab.simulator.settle();
      for (const { name, status, running } of lab.simulator.hosts()) {
        const faulty = Object.entries(running.networks).filter(([, { inSync, managed }]) => !inSync || !managed);
        expect({ name, status, faulty }).toEqual({ name, status: "up", faulty: [] });
      }
    },
  }),
);
