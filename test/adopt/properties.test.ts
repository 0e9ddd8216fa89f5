/** Random files over random fleets, of which they know nothing: once they have adopted it, their plan is empty. */
import fc from "fast-check";
import { expect, test } from "vitest";
import { stringify } from "yaml";
import { HostformError, parseConfig } from "../../src/index.js";
import { anyCase } from "../safety/generators/any-case.js";
import type { Case } from "../safety/generators/case.js";
import { numRuns, seedFor, UNHURRIED } from "../safety/runs.js";
import { NEWEST, OLDEST, openLab } from "../support/lab.js";
import { adopt } from "./support.js";

function isValid(text: string): boolean {
  try {
    return Boolean(parseConfig(text));
  } catch (error) {
    if (error instanceof HostformError) return false;
    throw error;
  }
}

/** With each host's keys in a profile, so that what differs must be laid over those. */
function withProfiles({ hosts = {}, ...rest }: Case["declared"]): Case["declared"] {
  const entries = Object.entries(hosts as Record<string, { renamedFrom?: string }>);
  const profiles = entries.map(([name, { renamedFrom: _, ...keys }]) => [name, keys]);
  const named = entries.map(([name, { renamedFrom }]) => [renamedFrom ?? name, { profile: name }]);
  return { ...rest, profiles: Object.fromEntries(profiles), hosts: Object.fromEntries(named) };
}

const RUNS = Math.ceil(numRuns / 2);

test.for([OLDEST, NEWEST])("on engine $name the plan is empty afterwards", UNHURRIED, async (setup) => {
  let edited = 0;
  const holds = async ({ fleet, declared }: Case, collectionStyle: "any" | "flow"): Promise<void> => {
    const file = `# kept\n${stringify({ version: 1, ...withProfiles(declared) }, { collectionStyle })}`;
    fc.pre(isValid(file));
    const lab = await openLab(setup, fleet);
    try {
      const { left, text } = await adopt(lab, file);
      // No file says that a host is half installed, or out of reach.
      const unwell = lab.simulator.hosts().filter(({ status }) => !["up", "maintenance"].includes(status));
      const ofOthers = left.filter(({ subject }) => !unwell.some(({ name }) => subject === `host ${name}`));
      expect(ofOthers, file + text).toEqual([]);
      expect(text).toMatch(/^# kept\n/);
      if (text !== file) edited++;
    } finally {
      await lab.close();
    }
  };
  const property = fc.asyncProperty(anyCase(setup), fc.constantFrom("any" as const, "flow" as const), holds);
  await fc.assert(property, { seed: seedFor(setup), numRuns: RUNS, endOnFailure: true });
  expect(edited).toBeGreaterThan(RUNS / 2);
});
