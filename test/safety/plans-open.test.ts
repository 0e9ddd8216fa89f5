/** What the planner wrote is never refused, however odd the host and however awkward its names. */
import { expect, test } from "vitest";
import { stringify } from "yaml";
import { parseConfig, parsePlan, planFleet, serializePlan } from "../../src/index.js";
import { EVERY_ENGINE, PER_NIC } from "../support/lab.js";
import { limitsOf } from "./generators/layouts.js";
import { oddHostCases } from "./generators/odd-hosts.js";
import { checkProperty, UNHURRIED } from "./runs.js";

/** These are the planner's refusals of the files. None is about a saved plan. */
const REFUSALS = [
  "interface-is-slave",
  "slave-in-two-bonds",
  "cannot-share-interface",
  "loses-management-address",
  "needs-two-applies",
  "unremovable-fence-agent",
];

test.for([...EVERY_ENGINE, PER_NIC])("every plan for engine $name opens, and apply admits it", UNHURRIED, (setup) =>
  checkProperty(setup, {
    cases: oddHostCases(setup),
    refusals: () => [...REFUSALS, ...limitsOf(setup)],
    refusedAtMost: setup.perNic ? 0.8 : 0.55,
    // The host stays in its status, even one that would pass.
    transitionMs: 3_600_000,
    async holds(lab, { declared, options }) {
      const config = parseConfig(stringify({ version: 1, ...declared }));
      const plan = await lab.withEngine((engine) => planFleet(config, engine, options));
      const saved = serializePlan(plan);
      const opened = parsePlan(saved, "plan.json");
      expect(opened).toEqual(JSON.parse(saved));
      // Apply checks the whole plan before it starts a host, and is stopped there.
      const { summary } = await lab.applySaved(opened, { signal: AbortSignal.abort() });
      expect(summary).toEqual({ changed: 0, failed: 0, notAttempted: plan.hosts.length });
    },
  }),
);
