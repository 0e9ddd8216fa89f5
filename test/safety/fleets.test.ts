/** Random small fleets and wishes for them, so that statuses, moves, removals and Gluster peers meet in every order. */
import fc from "fast-check";
import { expect, test } from "vitest";
import { HostformError } from "../../src/index.js";
import type { FleetDescription } from "../../src/simulator/index.js";
import { newHost, openLab, ROOT, SETUPS } from "../support/lab.js";
import { numRuns, seedFor } from "./runs.js";

const oneOf = <const T>(...choices: T[]) => fc.noBias(fc.constantFrom(...choices));
const rarely = <const T>(...choices: T[]) => oneOf(undefined, undefined, undefined, ...choices);

const host = fc.record({
  status: oneOf(
    ...(["up", "up", "up", "up", "maintenance", "maintenance", "non_responsive"] as const),
    ...(["install_failed", "pending_approval", "unregistered"] as const),
  ),
  from: oneOf("Default", "gluster"),
  moves: rarely(true),
  state: rarely("up", "maintenance", "absent"),
  renames: rarely(true),
  sshPort: rarely(2222),
  address: rarely("none", "dhcp"),
  request: rarely(undefined, undefined, "reinstall", "replace"),
});
const anyFleet = fc.record({
  hosts: fc.array(host, { minLength: 1, maxLength: 4 }),
  required: rarely(true),
  /** Puts the first three hosts in the Gluster cluster, with a replicated volume on them. */
  bricks: rarely(true),
  maxUnavailable: oneOf(1, 3),
});
type Case = typeof anyFleet extends fc.Arbitrary<infer T> ? T : never;

function withBricks(fleet: Case): Case {
  const holders = [0, 1, 2].map((index) => {
    const one = fleet.hosts[index % fleet.hosts.length] as Case["hosts"][number];
    const status = one.status === "maintenance" && index === 0 ? one.status : "up";
    const [state, request] = [one.state === "absent" ? undefined : one.state, one.request && "reinstall"] as const;
    return { ...one, status, state, request, from: "gluster", moves: undefined } as const;
  });
  return { ...fleet, hosts: [...holders, ...fleet.hosts.slice(3)] };
}
const fleets = anyFleet.map((fleet) => (fleet.bricks ? withBricks(fleet) : fleet));

const MIGRATION = { migration: { interface: "eth3" } };
const destinationOf = ({ from, moves }: Case["hosts"][number]): string =>
  (from === "Default") === !moves ? "Default" : "gluster";
const newNameOf = ({ renames }: Case["hosts"][number], index: number): string => `${renames ? "hv" : "node"}${index}`;

function liveOf({ hosts, required, bricks }: Case): FleetDescription {
  const live = hosts.flatMap(({ status, from }, index) => {
    const isInstalled = status !== "install_failed" && status !== "pending_approval";
    const described = { status, cluster: from, ...(isInstalled && { networks: MIGRATION }) };
    return status === "unregistered" ? [] : [[`node${index}`, described]];
  });
  const clusters = required ? { gluster: { networks: { migration: { required } } } } : {};
  const volumes = bricks && { data: { bricks: ["node0", "node1", "node2"], replica: 3 } };
  return { hostCount: 0, hosts: Object.fromEntries(live), clusters, ...(volumes && { volumes }) };
}

function declaredOf({ hosts, maxUnavailable }: Case) {
  const declared = hosts.map((one, index) => {
    const { state, status, renames, sshPort, address } = one;
    if (state === "absent") return [`node${index}`, { state }];
    const login = status === "unregistered" ? newHost(`node${index}`) : { rootPassword: ROOT };
    const fields = { state, cluster: destinationOf(one), renamedFrom: renames && `node${index}` };
    const networks = { ...MIGRATION, ...(address && { backup: { interface: "eth1", ipv4: address } }) };
    return [newNameOf(one, index), { ...login, ...fields, ssh: sshPort && { port: sshPort }, networks }];
  });
  return { rollout: { maxUnavailable }, hosts: Object.fromEntries(declared) };
}

function requestsOf({ hosts }: Case) {
  const asking = (kind: string) =>
    hosts.flatMap((one, index) => (one.request === kind && one.state !== "absent" ? newNameOf(one, index) : []));
  return { reinstall: asking("reinstall"), replace: asking("replace") };
}

function endOf({ hosts }: Case) {
  return hosts.flatMap((one, index) => {
    const { state, status } = one;
    // A host that does not answer ends as the engine finds it.
    const undeclared = { maintenance: "maintenance", non_responsive: expect.any(String) }[status as string] ?? "up";
    const end = { name: newNameOf(one, index), cluster: destinationOf(one), status: state ?? undeclared };
    return state === "absent" ? [] : [expect.objectContaining(end)];
  });
}

test.for(SETUPS)(
  "any fleet on engine $name: apply ends as declared, or the plan refuses",
  { timeout: 3_600_000 },
  async (setup) => {
    let converged = 0;
    const property = fc.asyncProperty(fleets, async (fleet) => {
      const lab = await openLab(setup, liveOf(fleet));
      try {
        const outcome = await lab.converge(declaredOf(fleet), requestsOf(fleet)).catch((error) => error);
        if (outcome instanceof HostformError) {
          expect(lab.simulator.writes()).toEqual([]);
          for (const { message } of outcome.diagnostics)
            expect(message).toMatch(/is non_responsive|other hosts is up|would keep \d of 3/);
          return;
        }
        if (outcome instanceof Error) throw outcome;
        await lab.simulator.settle();
        expect(lab.simulator.hosts()).toHaveLength(endOf(fleet).length);
        expect(lab.simulator.hosts()).toEqual(expect.arrayContaining(endOf(fleet)));
        expect(lab.simulator.safety().quorumLosses).toEqual([]);
        // The simulator goes on counting a host that is parked for good.
        const parked = lab.simulator.hosts().filter(({ status }) => status !== "up").length;
        for (const peak of Object.values(lab.simulator.safety().peakDisrupted)) {
          expect(peak).toBeLessThanOrEqual(fleet.maxUnavailable + parked);
        }
        converged++;
      } finally {
        await lab.close();
      }
    });
    await fc.assert(property, { seed: seedFor(setup), numRuns });
    expect(converged).toBeGreaterThan(numRuns / 2);
  },
);
