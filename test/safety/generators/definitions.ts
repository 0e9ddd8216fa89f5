/** Random definitions over random fleets. */
import fc from "fast-check";
import type { FleetDescription } from "../../../src/simulator/index.js";
import type { Setup } from "../../support/lab.js";
import { type Case, type Drawn, oneOf, rarely, siteOf } from "./case.js";
import { awkwardNames, type Names } from "./names.js";

const HOSTS = ["node1", "node2"];

const some = <T extends Record<string, fc.Arbitrary<unknown>>>(fields: T) =>
  fc.record(fields, { requiredKeys: [], noNullPrototype: true });

/** Each key with its value, or one time in four without. */
const each = <T>(keys: readonly string[], value: (index: number) => fc.Arbitrary<T>) =>
  fc
    .tuple(...keys.map((key, index) => fc.tuple(fc.constant(key), value(index), rarely("left out"))))
    .map((all) => new Map(all.filter(([, , isLeftOut]) => !isLeftOut).map(([key, one]) => [key, one])));

const orAbsent = <T>(entry: fc.Arbitrary<T>) =>
  fc.oneof({ arbitrary: entry, weight: 4 }, { arbitrary: fc.constant("absent" as const), weight: 1 });

const networksOf = (names: Names) => names.networks.slice(0, 3);

const attachments = (names: Names, host: number) =>
  each(networksOf(names), (index) =>
    fc.record(
      { interface: oneOf("eth1", "eth2"), ipv4: oneOf("dhcp", `10.${index}.0.${host + 1}/24`) },
      { noNullPrototype: true },
    ),
  );

const live = (names: Names) =>
  fc.record({
    networks: each(networksOf(names), (index) =>
      some({ vm: fc.boolean(), mtu: oneOf(0, 9000), label: oneOf(names.labels[0]) }).map((one) => ({
        ...one,
        vlan: 10 + index,
      })),
    ),
    profiles: each(names.profiles, () => some({ description: oneOf(names.comments[0]) })),
    attachments: fc.tuple(attachments(names, 0), attachments(names, 1)),
    labelled: oneOf(true, false, false),
  });
type Live = Drawn<ReturnType<typeof live>>;

const wishes = (names: Names) =>
  fc.record({
    networks: each(networksOf(names), (index) =>
      orAbsent(
        some({
          vlan: oneOf<number | string>(10 + index, 20 + index, index === 0 ? "none" : 40 + index),
          vm: fc.boolean(),
          mtu: oneOf<number | string>("default", 9000),
          label: oneOf(names.labels[0], "none"),
          comment: oneOf(...names.comments),
        }),
      ),
    ),
    profiles: each(names.profiles, () =>
      fc.oneof(fc.constant("absent"), some({ description: oneOf(...names.comments), portMirroring: fc.boolean() })),
    ),
    assigned: each(networksOf(names), () => orAbsent(some({ required: fc.boolean() }))),
    roles: some({ display: oneOf(...networksOf(names), "ovirtmgmt") }),
    comment: rarely(...names.comments),
    hosts: each(HOSTS, (host) => some({ networks: attachments(names, host) })),
    /** What becomes of the second cluster, or whether a third is made in a new data center. */
    other: rarely("removed", "edited", "added"),
    /** Most random files contradict themselves, so most are mended before they are planned. */
    isMended: oneOf(true, true, true, true, false),
  });
type Wishes = Drawn<ReturnType<typeof wishes>>;

function fleetOf(names: Names, { networks, profiles, attachments, labelled }: Live): FleetDescription {
  const hosts = HOSTS.map((name, index) => {
    const carried = [...(attachments[index] ?? [])].filter(
      ([network]) => networks.has(network) && !(labelled && networks.get(network)?.label),
    );
    return [name, { networks: Object.fromEntries(carried), labels: labelled ? { eth3: [names.labels[0]] } : {} }];
  });
  const withProfiles = { [names.networks[3]]: { vlan: 30, vm: true, profiles: Object.fromEntries(profiles) } };
  return { ...siteOf(names, { ...Object.fromEntries(networks), ...withProfiles }), hosts: Object.fromEntries(hosts) };
}

/** Leaves out the usual contradictions: with the hosts' label, with what is removed, and with what the hosts lack. */
function mended(wish: Wishes, start: Live): Wishes {
  const followsLabel = (name: string) => {
    const entry = wish.networks.get(name);
    return start.labelled && Boolean(start.networks.get(name)?.label ?? (entry !== "absent" && entry?.label));
  };
  const exists = (name: string) =>
    wish.networks.has(name) ? wish.networks.get(name) !== "absent" : start.networks.has(name);
  const assigned = new Map([...wish.assigned].filter(([name]) => exists(name)));
  const isAssigned = (name: string) =>
    exists(name) && (assigned.has(name) ? assigned.get(name) !== "absent" : start.networks.has(name));
  const carriedBy = (host: string) =>
    [...(wish.hosts.get(host)?.networks ?? [])].filter(([name]) => isAssigned(name) && !followsLabel(name));
  const isEverywhere = (name?: string) => HOSTS.every((host) => carriedBy(host).some(([own]) => own === name));
  for (const [name, entry] of assigned) if (entry !== "absent" && !isEverywhere(name)) assigned.set(name, {});
  return {
    ...wish,
    assigned,
    hosts: new Map(HOSTS.map((host) => [host, { networks: new Map(carriedBy(host)) }])),
    roles: isEverywhere(wish.roles.display) ? wish.roles : {},
  };
}

function declaredOf(names: Names, { networks, profiles, assigned, roles, comment, hosts, other }: Wishes) {
  const [dataCenter, newDataCenter] = names.dataCenters;
  const [cluster, second] = names.clusters;
  const [, , , withProfiles, added] = names.networks;
  const own = { ...Object.fromEntries(networks), [withProfiles]: { vnicProfiles: Object.fromEntries(profiles) } };
  const third = { dataCenter: newDataCenter, services: ["gluster"], networks: { [added]: { required: false } } };
  const declaredHosts = [...hosts].map(([name, host]) => [
    name,
    { networks: host.networks && Object.fromEntries(host.networks) },
  ]);
  return {
    dataCenters: {
      [dataCenter]: { networks: own },
      ...(other === "added" && { [newDataCenter]: { networks: { [added]: { vlan: 50 } } } }),
    },
    clusters: {
      [cluster]: { networks: Object.fromEntries(assigned), roles, comment },
      ...(other === "removed" && { [second]: { state: "absent" } }),
      ...(other === "edited" && { [second]: { comment: names.comments[1] } }),
      ...(other === "added" && { [`${cluster}.new`]: third }),
    },
    hosts: Object.fromEntries(declaredHosts),
  };
}

export const definitionCases = (setup: Setup): fc.Arbitrary<Case> =>
  awkwardNames(setup).chain((names) =>
    fc.tuple(live(names), wishes(names)).map(([start, wish]) => ({
      fleet: fleetOf(names, start),
      declared: declaredOf(names, wish.isMended ? mended(wish, start) : wish),
    })),
  );
