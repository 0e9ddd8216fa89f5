/** The saved plans among the fixtures, each with the fleet and the file that it was made from. */
import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { type Plan, parsePlan } from "../../src/index.js";
import { checksumOf } from "../../src/model/checksum.js";
import { type Lab, NEWEST, PER_NIC, PER_NIC_3_6, V3_5, V3_6 } from "./lab.js";

export const fixturePath = (name: string): string => fileURLToPath(new URL(`../fixtures/${name}`, import.meta.url));
export const fixture = (name: string): string => readFileSync(fixturePath(name), "utf8");

export const FIRST_PLANS = [PER_NIC, NEWEST].map((setup) => ({
  setup,
  plan: `v1/plan-${setup.engine}.json`,
  fleet: "v1/simulated-fleet.yaml",
  file: "v1/planned.yaml",
}));

/** With the hazards of losses and hosted engines, tentative steps, and power management that comes with a new host. */
export const PLANS_WITH_LOSSES = [V3_5, NEWEST].map((setup) => ({
  setup,
  plan: `v1-losses/plan-${setup.engine}.json`,
  fleet: `v1-losses/fleet-${setup.engine}.yaml`,
  file: `v1-losses/planned-${setup.engine}.yaml`,
}));

/** With definitions, link checks, an upgrade and a new certificate. */
export const PLAN_WITH_DEFINITIONS = {
  setup: NEWEST,
  plan: "v1-definitions/plan-4.5.json",
  fleet: "v1-definitions/fleet.yaml",
  file: "v1-definitions/planned.yaml",
};

/** With calls that went wrong as their release sent them: a save that level 4.2 ignores, and 3.6's older calls. */
export const PLANS_WITH_OUTDATED_CALLS = [
  { setup: NEWEST, name: "4.5" },
  { setup: V3_6, name: "3.6" },
  { setup: PER_NIC_3_6, name: "3.6-per-nic" },
].map(({ setup, name }) => ({
  setup,
  plan: `v1-calls/plan-${name}.json`,
  fleet: `v1-calls/fleet-${setup.engine}.yaml`,
  file: `v1-calls/planned-${name}.yaml`,
}));

/** With a bond that is made anew by way of its interim name. */
export const PLAN_WITH_INTERIM_BOND = {
  setup: NEWEST,
  plan: "v1-bonds/plan-4.5.json",
  fleet: "v1-bonds/fleet.yaml",
  file: "v1-bonds/planned.yaml",
};

/** With VMs that a host's step and a definition's interrupt, and with a drain. */
export const PLANS_WITH_VMS = ["in-place", "drained"].map((name) => ({
  setup: NEWEST,
  plan: `v1-vms/plan-${name}.json`,
  fleet: "v1-vms/fleet.yaml",
  file: `v1-vms/planned-${name}.yaml`,
}));

/** As a file, with a checksum that fits whatever was done to it. */
export const resealed = (plan: Plan): string => JSON.stringify({ ...plan, checksum: checksumOf(plan) });

/** The simulator listens on another port now. */
export function onThisPort(text: string, name: string, lab: Lab): Plan {
  const plan: Plan = JSON.parse(text);
  return parsePlan(resealed({ ...plan, engine: { ...plan.engine, url: lab.simulator.url } }), name);
}
