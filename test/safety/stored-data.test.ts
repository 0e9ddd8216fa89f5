/** Whatever the files say, whatever is on the servers and whichever write is spoilt, no stored data is lost. */
import fc from "fast-check";
import { expect, test } from "vitest";
import { HostformError } from "../../src/index.js";
import type { FleetDescription, LoggedRequest } from "../../src/simulator/index.js";
import { NEWEST, OLDEST, openLab, type Setup, V3_6 } from "../support/lab.js";
import { numRuns, seedFor, UNHURRIED } from "./runs.js";

const NAMES = ["a", "b", "c"];
const TARGET = "iqn.2026-01.com.example:san";

const nfs = (name: string) => ({ nfs: { address: "nas", path: `/${name}` } });
const iscsi = (...luns: string[]) => ({ iscsi: { address: "san", target: TARGET, luns } });

/** Each name has a directory or a LUN of its own, which holds this. */
const place = fc.record({
  isBlock: fc.boolean(),
  holds: fc.constantFrom("nothing", "nothing", "files", "a domain", "a held domain", "ours", "ours", "another's"),
  status: fc.constantFrom("active", "maintenance", "inactive", "unattached" as const),
  declared: fc.constantFrom(...Array(7).fill("as it is"), "not", "not", "absent", "elsewhere"),
});

const cases = fc.record({
  places: fc.tuple(place, place, place),
  cutOff: fc.constantFrom(undefined, undefined, "node1", "node2"),
  fault: fc.option(
    fc.record({
      effect: fc.constantFrom("drop-before", "drop-after", "fail-after", "truncate" as const),
      skip: fc.nat(5),
    }),
  ),
});

type Place = typeof place extends fc.Arbitrary<infer T> ? T & { name: string } : never;

const byName = <T>(places: readonly Place[], value: (one: Place) => T) =>
  Object.fromEntries(places.map((one) => [one.name, value(one)]));

const whereIs = ({ name, isBlock }: Place) => (isBlock ? iscsi(name) : nfs(name));

function fleetOf(places: readonly Place[]): FleetDescription {
  const medium = ({ name, holds }: Place) => ({
    used: holds === "files",
    domain: holds.endsWith("domain") ? { name: `old-${name}`, attached: holds === "a held domain" } : undefined,
  });
  const holding = (what: string) => places.filter(({ holds }) => holds === what);
  return {
    hostCount: 2,
    storageDomains: byName(holding("ours"), (one) => ({ ...whereIs(one), status: one.status })),
    dataCenters: { other: { storageDomains: byName(holding("another's"), whereIs) } },
    storageServers: {
      nas: { exports: Object.fromEntries(places.map((one) => [`/${one.name}`, medium(one)])) },
      san: { targets: { [TARGET]: { luns: byName(places, medium) } } },
    },
  };
}

function entryOf(one: Place) {
  if (one.declared === "elsewhere") return one.isBlock ? iscsi("a", "b") : nfs("c");
  return one.declared === "absent" ? "absent" : whereIs(one);
}

/** Every write that hostform may ever send about storage. */
const HARMLESS = [
  /^POST \/storagedomains$/,
  /^POST \/storagedomains\/[\w-]+\/isattached$/,
  /^POST \/datacenters\/[\w-]+\/storagedomains(\/[\w-]+\/activate)?$/,
  /^POST \/hosts\/[\w-]+\/unregisteredstoragedomainsdiscover$/,
];

const isHarmless = ({ method, path, parameters, body }: LoggedRequest): boolean =>
  (method === "GET" || HARMLESS.some((call) => call.test(`${method} ${path}`))) &&
  !/<format|destroy|override_luns|force/.test(body) &&
  !/format|destroy|override|force/.test(Object.keys(parameters).join());

async function outcomeOf(setup: Setup, drawn: typeof cases extends fc.Arbitrary<infer T> ? T : never): Promise<string> {
  const places = drawn.places.map((one, index) => ({ ...one, name: NAMES[index] ?? "" }));
  const wanted = places.filter(({ declared }) => declared !== "not");
  const declared = { dataCenters: { Default: { storageDomains: byName(wanted, entryOf) } } };
  const lab = await openLab(setup, fleetOf(places));
  const { simulator } = lab;
  try {
    const before = simulator.storageDomains();
    if (drawn.cutOff) simulator.setBehaviour(drawn.cutOff, { storageUnreachable: true });
    if (drawn.fault) simulator.inject({ ...drawn.fault, match: { method: "POST", path: /storagedomains/ } });
    let outcome = "failed";
    for (let attempt = 0; attempt < 2 && outcome === "failed"; attempt++) {
      const writes = simulator.writes().length;
      const result = await lab.apply(declared).catch((error) => {
        expect(error).toBeInstanceOf(HostformError);
        expect(simulator.writes()).toHaveLength(writes);
      });
      outcome = !result ? "refused" : result.ok ? "converged" : "failed";
    }

    expect(simulator.requests().filter((request) => /storage/.test(request.path) && !isHarmless(request))).toEqual([]);
    expect(simulator.writes().filter((write) => !isHarmless(write))).toEqual([]);
    expect(simulator.storageLosses()).toEqual([]);
    const after = simulator.storageDomains();
    for (const { id, connection, luns, dataCenters } of before) {
      const now = after.find((one) => one.id === id);
      expect([now?.connection, now?.luns, now?.dataCenters.other]).toEqual([connection, luns, dataCenters.other]);
    }
    if (outcome === "converged") {
      for (const { name } of wanted.filter((one) => one.declared !== "absent"))
        expect(after.find((one) => one.name === name)?.dataCenters).toEqual({ Default: "active" });
      await lab.expectConverged(declared);
    }
    return outcome;
  } finally {
    await lab.close();
  }
}

test.for([OLDEST, V3_6, NEWEST])("engine $name", UNHURRIED, async (setup) => {
  const outcomes = new Set<string>();
  const holds = fc.asyncProperty(cases, async (drawn) => void outcomes.add(await outcomeOf(setup, drawn)));
  await fc.assert(holds, { seed: seedFor(setup), numRuns, endOnFailure: true });
  expect([...outcomes].sort()).toEqual(["converged", "failed", "refused"]);
});
