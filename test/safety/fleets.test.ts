/** Random small fleets and wishes for them: each host ends as declared, within the rollout's limit and with quorum. */
import { expect, test } from "vitest";
import { SETUPS } from "../support/lab.js";
import { destinationOf, fleetCases, type HostWish, newNameOf } from "./generators/fleets.js";
import type { Names } from "./generators/names.js";
import { checkProperty, UNHURRIED } from "./runs.js";

const REFUSALS = ["host-not-responding", "no-gluster-peer", "loses-quorum"];

function endOf(hosts: readonly HostWish[], names: Names) {
  return hosts.flatMap((one, index) => {
    const { state, status } = one;
    // A host that does not answer ends as the engine finds it.
    const undeclared = { maintenance: "maintenance", non_responsive: expect.any(String) }[status as string] ?? "up";
    const end = { name: newNameOf(one, index), cluster: destinationOf(one, names), status: state ?? undeclared };
    return state === "absent" ? [] : [expect.objectContaining(end)];
  });
}

test.for(SETUPS)("any fleet on engine $name: apply ends as declared, or the plan refuses", UNHURRIED, (setup) =>
  checkProperty(setup, {
    cases: fleetCases(setup),
    refusals: () => REFUSALS,
    refusedAtMost: 0.4,
    transitionMs: 2,
    async holds(lab, { declared, options, hosts, names, maxUnavailable }) {
      await lab.converge(declared, options);
      await lab.simulator.settle();
      const end = endOf(hosts, names);
      expect(lab.simulator.hosts()).toHaveLength(end.length);
      expect(lab.simulator.hosts()).toEqual(expect.arrayContaining(end));
      expect(lab.simulator.safety().quorumLosses).toEqual([]);
      // The simulator goes on counting a host that is parked for good.
      const parked = lab.simulator.hosts().filter(({ status }) => status !== "up").length;
      for (const peak of Object.values(lab.simulator.safety().peakDisrupted)) {
        expect(peak).toBeLessThanOrEqual(maxUnavailable + parked);
      }
    },
  }),
);
