/** Random small fleets and wishes for them, so that statuses, moves, removals and Gluster peers meet in every order. */
import fc from "fast-check";
import type { FleetDescription } from "../../../src/simulator/index.js";
import { newHost, ROOT, type Setup } from "../../support/lab.js";
import { type Case, type Drawn, oneOf, rarely, siteOf } from "./case.js";
import { awkwardNames, type Names } from "./names.js";

const host = fc.record({
  status: oneOf(
    "up",
    "up",
    "up",
    "up",
    "maintenance",
    "maintenance",
    "non_responsive",
    "install_failed",
    "pending_approval",
    "unregistered",
  ),
  /** Which of the two clusters it starts in. */
  from: oneOf(0, 1),
  moves: rarely(true),
  state: rarely("up", "maintenance", "absent"),
  renames: rarely(true),
  sshPort: rarely(2222),
  address: rarely("none", "dhcp"),
  request: rarely(undefined, undefined, undefined, "reinstall", "replace", "upgrade"),
  /** Whether it has a comment, a tag, a permission and a fence agent, and whether the file then names others. */
  settings: rarely("kept", "edited"),
});
export type HostWish = Drawn<typeof host>;

const anyFleet = fc.record({
  hosts: fc.array(host, { minLength: 1, maxLength: 4 }),
  required: rarely(true),
  /** Puts the first three hosts in the Gluster cluster, with a replicated volume on them. */
  bricks: rarely(true),
  maxUnavailable: oneOf(1, 3),
});
type Wishes = Drawn<typeof anyFleet>;

function withBricks(wishes: Wishes): Wishes {
  const holders = [0, 1, 2].map((index) => {
    const one = wishes.hosts[index % wishes.hosts.length] as HostWish;
    const status = one.status === "maintenance" && index === 0 ? one.status : "up";
    const state = one.state === "absent" ? undefined : one.state;
    const request = one.request === "replace" ? "reinstall" : one.request;
    return { ...one, status, state, request, from: 1, moves: undefined } as const;
  });
  return { ...wishes, hosts: [...holders, ...wishes.hosts.slice(3)] };
}

export const destinationOf = ({ from, moves }: HostWish, { clusters }: Names): string =>
  (from === 0) === !moves ? clusters[0] : clusters[1];
export const newNameOf = ({ renames }: HostWish, index: number): string => `${renames ? "hv" : "node"}${index}`;

const isInstalled = ({ status }: HostWish): boolean =>
  !["install_failed", "pending_approval", "unregistered"].includes(status);

function settingsOf(names: Names, which: 0 | 1, index: number, password: unknown) {
  const agent = {
    type: "ipmilan",
    address: `192.0.2.${200 + index}`,
    username: names.fenceUsers[which],
    password,
    options: { privlvl: names.fenceOptions[which] },
  };
  return {
    comment: names.comments[which],
    tags: [names.tags[which]],
    permissions: [{ role: which ? "NetworkAdmin" : "HostAdmin", user: "alice@internal" }],
    powerManagement: { enabled: true, agents: [agent] },
  };
}

const migrationOf = ({ networks }: Names) => ({ [networks[0]]: { interface: "eth3" } });

function liveOf({ hosts, required, bricks }: Wishes, names: Names): FleetDescription {
  const [migration, backup] = names.networks;
  const live = hosts.flatMap((one, index) => {
    const { status, from, settings, request } = one;
    const described = {
      status,
      cluster: names.clusters[from],
      ...(isInstalled(one) && { networks: migrationOf(names) }),
      ...(isInstalled(one) && settings && settingsOf(names, 0, index, "f3nce")),
      ...(request === "upgrade" && { updateAvailable: true }),
    };
    return status === "unregistered" ? [] : [[`node${index}`, described]];
  });
  const networks = { [migration]: { vlan: 30, vm: false }, [backup]: { vm: false } };
  const volumes = bricks && { data: { bricks: ["node0", "node1", "node2"], replica: 3 } };
  const site = siteOf(names, networks, {}, required && { networks: { [migration]: { required } } });
  return { ...site, hosts: Object.fromEntries(live), ...(volumes && { volumes }) };
}

function declaredOf({ hosts, maxUnavailable }: Wishes, names: Names) {
  const declared = hosts.map((one, index) => {
    const { state, status, renames, sshPort, address, settings } = one;
    if (state === "absent") return [`node${index}`, { state }];
    const login = status === "unregistered" ? newHost(`node${index}`) : { rootPassword: ROOT };
    const fields = { state, cluster: destinationOf(one, names), renamedFrom: renames && `node${index}` };
    const backup = address && { [names.networks[1]]: { interface: "eth1", ipv4: address } };
    const entry = {
      ...login,
      ...fields,
      ...(settings && settingsOf(names, settings === "kept" ? 0 : 1, index, { env: "FENCE" })),
      ssh: sshPort && { port: sshPort },
      networks: { ...migrationOf(names), ...backup },
    };
    return [newNameOf(one, index), entry];
  });
  return { rollout: { maxUnavailable }, hosts: Object.fromEntries(declared) };
}

function requestsOf({ hosts }: Wishes, { engine }: Setup) {
  const asking = (kind: string) =>
    hosts.flatMap((one, index) => {
      const canBeAsked = one.state !== "absent" && (kind !== "upgrade" || isInstalled(one));
      return one.request === kind && canBeAsked ? newNameOf(one, index) : [];
    });
  return {
    reinstall: asking("reinstall"),
    replace: asking("replace"),
    upgrade: engine < "3.6" ? [] : asking("upgrade"),
  };
}

export const fleetCases = (setup: Setup): fc.Arbitrary<Case & Wishes & { names: Names }> =>
  fc.tuple(anyFleet, awkwardNames(setup)).map(([drawn, names]) => {
    const wishes = drawn.bricks ? withBricks(drawn) : drawn;
    return {
      ...wishes,
      names,
      fleet: liveOf(wishes, names),
      declared: declaredOf(wishes, names),
      options: requestsOf(wishes, setup),
    };
  });
