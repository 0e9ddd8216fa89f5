/** A host in any status, with leftovers of other runs, and wishes for every part of it. */
import fc from "fast-check";
import type { HostDescription } from "../../../src/simulator/index.js";
import { ROOT, type Setup } from "../../support/lab.js";
import { type Case, labelledSiteOf } from "./case.js";
import { asLiveHost, layoutPairs, logicalNetworks } from "./layouts.js";
import type { Names } from "./names.js";

const maybe = <T>(...values: T[]) => fc.constantFrom<T | undefined>(undefined, undefined, ...values);
const bmc = (username: string) => ({ type: "ipmilan", address: "192.0.2.201", username });
const outlet = (port: number | string) => ({ type: "apc", address: "192.0.2.250", username: "ops", options: { port } });
const withPasswords = (...agents: object[]) => agents.map((agent) => ({ ...agent, password: { env: "FENCE" } }));

const oddities = ({ labels, tags, comments, fenceUsers, fenceOptions }: Names) =>
  fc.record({
    status: maybe<HostDescription["status"]>(
      "maintenance",
      "non_operational",
      "install_failed",
      "pending_approval",
      "installing",
      "connecting",
      "preparing_for_maintenance",
    ),
    labels: maybe({ eth5: [labels[0]] }),
    tags: maybe([tags[0]], ["hostform-activate"], ["hostform-unsaved"]),
    comment: maybe(comments[0]),
    powerManagement: maybe(
      { enabled: true, agents: [{ ...bmc(fenceUsers[0]), options: { privlvl: fenceOptions[0] } }, outlet(1)] },
      { enabled: false, agents: [bmc(fenceUsers[0]), outlet(1)] },
      { enabled: true, agents: [outlet(1), outlet(fenceOptions[0])] },
    ),
  });

const wishes = ({ clusters, labels, tags, comments, fenceUsers, fenceOptions }: Names) =>
  fc.record({
    state: maybe("up", "maintenance"),
    cluster: maybe(clusters[1]),
    labels: maybe<object>({}, { eth5: [labels[0]] }, { eth4: labels }),
    unlisted: maybe("keep"),
    tags: maybe<string[]>([], [tags[1]], tags),
    comment: maybe("", comments[1]),
    permissions: maybe([{ role: "HostAdmin", user: "alice@internal" }]),
    powerManagement: maybe<object>(
      { enabled: false },
      { enabled: true, proxies: ["dc"], agents: withPasswords(bmc(fenceUsers[1])) },
      { enabled: true, agents: withPasswords(outlet(fenceOptions[0]), outlet(fenceOptions[1])) },
      { agents: withPasswords(outlet(1), bmc(fenceUsers[0])) },
    ),
  });

const requests = fc.constantFrom({}, {}, { pushPasswords: true }, { replace: ["node1"] }, { reinstall: ["node1"] });

export const oddHostCases = (setup: Setup): fc.Arbitrary<Case> =>
  layoutPairs(setup).chain(({ names, live, wanted }) =>
    fc.tuple(oddities(names), wishes(names), requests).map(([odd, wish, options]) => {
      const layout = ["install_failed", "pending_approval"].includes(odd.status ?? "") ? {} : asLiveHost(live);
      const isBusy = JSON.stringify(layout).includes("eth5");
      const node1 = JSON.parse(JSON.stringify({ ...layout, ...odd, labels: isBusy ? undefined : odd.labels }));
      return {
        fleet: { ...labelledSiteOf(names, logicalNetworks(names)), hosts: { node1 } },
        declared: { hosts: { node1: { ...wanted, ...wish, rootPassword: ROOT } } },
        options,
      };
    }),
  );
