/** Random definitions over random fleets: what is planned converges with no refused write, and the rest is refused. */
import { expect, test } from "vitest";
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

test.for(EVERY_ENGINE)("engine $name", UNHURRIED, (setup) =>
  checkProperty(setup, {
    cases: definitionCases(setup),
    refusals: () => REFUSALS,
    refusedAtMost: 0.55,
    async holds(lab, { declared }) {
      await lab.converge(declared);
      await lab.simulator.settle();
      for (const { name, status, running } of lab.simulator.hosts()) {
        const faulty = Object.entries(running.networks).filter(([, { inSync, managed }]) => !inSync || !managed);
        expect({ name, status, faulty }).toEqual({ name, status: "up", faulty: [] });
      }
    },
  }),
);
