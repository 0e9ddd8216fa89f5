/** The check of saved plans must never refuse what the planner wrote, however odd the host. */
import fc from "fast-check";
import { expect, test } from "vitest";
import { HostformError } from "../../src/index.js";
import type { HostDescription } from "../../src/simulator/index.js";
import { EVERY_ENGINE, openLab, PER_NIC, ROOT } from "../support/lab.js";
import { asLiveHost, layoutPairs } from "./layouts.js";
import { numRuns, seedFor } from "./runs.js";

const maybe = <T>(...values: T[]) => fc.constantFrom<T | undefined>(undefined, undefined, ...values);
const bmc = { type: "ipmilan", address: "192.0.2.201", username: "ops" };
const outlet = (port: number) => ({ type: "apc", address: "192.0.2.250", username: "ops", options: { port } });
const withPasswords = (...agents: object[]) => agents.map((agent) => ({ ...agent, password: { env: "FENCE" } }));

const oddities = fc.record({
  status: maybe<HostDescription["status"]>(
    "maintenance",
    "non_operational",
    "install_failed",
    "pending_approval",
    "installing",
    "connecting",
    "preparing_for_maintenance",
  ),
  labels: maybe({ eth5: ["prod"] }),
  tags: maybe(["old"], ["hostform-activate"], ["hostform-unsaved"]),
  comment: maybe("theirs"),
  powerManagement: maybe(
    { enabled: true, agents: [{ ...bmc, options: { lanplus: 1 } }, outlet(1)] },
    { enabled: false, agents: [bmc, outlet(1)] },
    { enabled: true, agents: [outlet(1), outlet(2)] },
  ),
});

const wishes = fc.record({
  state: maybe("up", "maintenance"),
  cluster: maybe("gluster"),
  labels: maybe<object>({}, { eth5: ["prod"] }, { eth4: ["prod"] }),
  unlisted: maybe("keep"),
  tags: maybe([], ["new"]),
  comment: maybe("", "ours"),
  permissions: maybe([{ role: "HostAdmin", user: "alice@internal" }]),
  powerManagement: maybe<object>(
    { enabled: false },
    { enabled: true, proxies: ["dc"], agents: withPasswords({ ...bmc, username: "root" }) },
    { enabled: true, agents: withPasswords(outlet(2), outlet(3)) },
    { agents: withPasswords(outlet(1), bmc) },
  ),
});

const requests = fc.constantFrom({}, {}, { pushPasswords: true }, { replace: ["node1"] }, { reinstall: ["node1"] });

const FLEET = {
  hostCount: 1,
  users: ["alice@internal"],
  networks: { red: { vlan: 40, label: "prod" }, blue: { vlan: 41, label: "prod" } },
  clusters: { Default: { networks: { blue: null } }, gluster: { networks: { red: null } } },
};

test.for([...EVERY_ENGINE, PER_NIC])("every plan for engine $name opens", { timeout: 3_600_000 }, async (setup) => {
  let plans = 0;
  const property = fc.asyncProperty(
    layoutPairs(setup),
    oddities,
    wishes,
    requests,
    async (pair, odd, wish, request) => {
      const wiring = ["install_failed", "pending_approval"].includes(odd.status ?? "") ? {} : asLiveHost(pair.live);
      const isBusy = JSON.stringify(wiring).includes("eth5");
      const node1 = JSON.parse(JSON.stringify({ ...wiring, ...odd, labels: isBusy ? undefined : odd.labels }));
      const lab = await openLab(setup, { ...FLEET, hosts: { node1 } }, { transitionMs: 3_600_000 });
      try {
        await lab.plan({ hosts: { node1: { ...pair.wanted, ...wish, rootPassword: ROOT } } }, request);
        plans++;
      } catch (error) {
        if (!(error instanceof HostformError) || /contradicts itself/.test(error.message)) throw error;
      } finally {
        await lab.close();
      }
    },
  );
  await fc.assert(property, { seed: seedFor(setup), numRuns });
  expect(plans).toBeGreaterThan(0);
});
