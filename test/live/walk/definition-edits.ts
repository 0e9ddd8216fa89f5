/** Random changes to logical networks, vNIC profiles, clusters and MAC pools. */
import type { Edit, Edits, Scene } from "./edits.js";
import {
  type Cluster,
  DEFAULT_FILTER,
  type Fleet,
  hostsOf,
  MANAGEMENT,
  type MacPool,
  type Network,
  networksOf,
  newAttachment,
  newNetwork,
  newProfile,
} from "./fleet.js";
import { someAddress, someInterface } from "./host-edits.js";
import type { Sandbox } from "./sandbox.js";
import { CLUSTER_ENDINGS, LABELS, NETWORK_NAMES, POOL_ENDINGS, PROFILE_NAMES, TEXTS } from "./words.js";

const VLANS = ["none", 0, 3901, 3902, 3903, 3904, 3905, 3906, 3907, 4094] as const;
const MTUS = ["default", "default", 1500, 1400, 9000] as const;

const isSpare = (_: unknown, network: string): boolean => network !== MANAGEMENT;

const definedIn = ({ fleet, sandbox }: Scene): Record<string, Network> => networksOf(fleet, sandbox.name);

const onNetwork =
  (edit: (network: Network, scene: Scene) => void): Edit =>
  (scene) =>
    edit(scene.dice.entry(definedIn(scene), isSpare)[1], scene);

const onCluster =
  (edit: (cluster: Cluster, name: string, scene: Scene) => void): Edit =>
  (scene) => {
    const [name, cluster] = scene.dice.entry(scene.fleet.clusters);
    edit(cluster, name, scene);
  };

/** An empty cluster like the sandbox's first. */
export function newCluster(fleet: Fleet, sandbox: Sandbox): Cluster {
  const networks = { [MANAGEMENT]: { required: true } };
  const roles = { display: MANAGEMENT, migration: MANAGEMENT };
  return { ...(fleet.clusters[sandbox.name] as Cluster), comment: "", networks, roles };
}

export function macRange({ macPrefix }: Sandbox, block: number, last = "ff"): MacPool["ranges"][number] {
  return { from: `${macPrefix}:${block}:00`, to: `${macPrefix}:${block}:${last}` };
}

function someRanges({ dice, sandbox }: Scene): MacPool["ranges"] {
  const blocks = dice.several([10, 11, 12, 13, 14, 15, 16, 17, 18, 19], 1 + dice.below(2)).sort();
  return blocks.map((block) => macRange(sandbox, block, dice.pick(["0f", "ff"])));
}

function unassign(fleet: Fleet, name: string, network: string, detaches: boolean): void {
  const { networks, roles } = fleet.clusters[name] as Cluster;
  delete networks[network];
  if (roles.display === network) roles.display = MANAGEMENT;
  if (roles.migration === network) roles.migration = MANAGEMENT;
  if (detaches) for (const host of hostsOf(fleet, name)) delete host.networks[network];
}

/** Mostly gives each host of the cluster the network, with an address, as a role or a requirement needs. */
function spread(scene: Scene, cluster: string, network: string): void {
  if (scene.dice.chance(15)) return;
  for (const [name, host] of Object.entries(scene.fleet.hosts)) {
    if (host.cluster !== cluster || network === MANAGEMENT) continue;
    const attachment = host.networks[network] ?? newAttachment(someInterface(scene, name, host));
    if (attachment.ipv4 === "none") attachment.ipv4 = someAddress(scene);
    host.networks[network] = attachment;
  }
}

export const DEFINITION_EDITS: Edits = {
  "define a network": [
    5,
    (scene) => {
      const { dice, fleet } = scene;
      const networks = definedIn(scene);
      const name = dice.pick(NETWORK_NAMES.filter((one) => !networks[one]));
      const label = dice.chance(20) ? dice.pick(LABELS) : "none";
      networks[name] = newNetwork({ vlan: dice.pick(VLANS), mtu: dice.pick(MTUS), vm: dice.chance(40), label });
      for (const cluster of Object.values(fleet.clusters)) {
        if (dice.chance(80)) cluster.networks[name] = { required: false };
      }
    },
  ],
  "remove a network": [
    2,
    (scene) => {
      const [network] = scene.dice.entry(definedIn(scene), isSpare);
      const detaches = scene.dice.chance(80);
      for (const cluster of Object.keys(scene.fleet.clusters)) unassign(scene.fleet, cluster, network, detaches);
      delete definedIn(scene)[network];
    },
  ],
  "change a VLAN": [3, onNetwork((network, { dice }) => Object.assign(network, { vlan: dice.pick(VLANS) }))],
  "change an MTU": [3, onNetwork((network, { dice }) => Object.assign(network, { mtu: dice.pick(MTUS) }))],
  "change VM use": [2, onNetwork((network) => Object.assign(network, { vm: !network.vm }))],
  "label a network": [
    3,
    onNetwork((network, { dice }) => Object.assign(network, { label: dice.pick([...LABELS, "none"]) })),
  ],
  "describe a network": [
    1,
    onNetwork((network, { dice }) => {
      network[dice.pick(["description", "comment"] as const)] = dice.pick(TEXTS);
    }),
  ],
  "add a vNIC profile": [
    2,
    onNetwork(({ vnicProfiles }, { dice }) => {
      const kind = dice.pick([{}, { portMirroring: true }, { passThrough: true }, { filter: DEFAULT_FILTER }]);
      vnicProfiles[dice.pick(PROFILE_NAMES.filter((one) => !vnicProfiles[one]))] = newProfile(kind);
    }),
  ],
  "edit a vNIC profile": [
    5,
    onNetwork(({ vnicProfiles }, { dice }) => {
      const [, profile] = dice.entry(vnicProfiles);
      const change = dice.pick([
        { description: dice.pick(TEXTS) },
        { portMirroring: !profile.portMirroring },
        { migratable: !profile.migratable },
        { filter: dice.pick(["none", DEFAULT_FILTER, "clean-traffic"]) },
        { passThrough: !profile.passThrough, portMirroring: false, migratable: profile.passThrough, filter: "none" },
      ]);
      Object.assign(profile, change);
    }),
  ],
  "remove a vNIC profile": [
    1,
    onNetwork(({ vnicProfiles }, { dice }) => delete vnicProfiles[dice.entry(vnicProfiles)[0]]),
  ],
  assign: [
    3,
    onCluster(({ networks }, _, scene) => {
      networks[scene.dice.entry(definedIn(scene), (_network, name) => !networks[name])[0]] = { required: false };
    }),
  ],
  unassign: [
    2,
    onCluster(({ networks }, name, { dice, fleet }) =>
      unassign(fleet, name, dice.entry(networks, isSpare)[0], dice.chance(80)),
    ),
  ],
  "change a requirement": [
    3,
    onCluster(({ networks }, name, scene) => {
      const [network, assignment] = scene.dice.entry(networks, isSpare);
      assignment.required = !assignment.required;
      if (assignment.required) spread(scene, name, network);
    }),
  ],
  "move a role": [
    3,
    onCluster(({ networks, roles }, name, scene) => {
      const [network] = scene.dice.entry(networks);
      roles[scene.dice.pick(["display", "migration"] as const)] = network;
      spread(scene, name, network);
    }),
  ],
  "add a cluster": [
    2,
    ({ dice, fleet, sandbox }) => {
      const names = CLUSTER_ENDINGS.map((ending) => sandbox.name + ending);
      fleet.clusters[dice.pick(names.filter((one) => !fleet.clusters[one]))] = newCluster(fleet, sandbox);
    },
  ],
  "remove a cluster": [
    1,
    ({ dice, fleet, sandbox }) =>
      delete fleet.clusters[dice.entry(fleet.clusters, (_, one) => one !== sandbox.name)[0]],
  ],
  "describe a cluster": [1, onCluster((cluster, _, { dice }) => Object.assign(cluster, { comment: dice.pick(TEXTS) }))],
  "add a MAC pool": [
    2,
    (scene) => {
      const { dice, fleet, sandbox } = scene;
      const name = dice.pick(POOL_ENDINGS.map((ending) => sandbox.name + ending).filter((one) => !fleet.macPools[one]));
      fleet.macPools[name] = { description: "", allowDuplicates: dice.chance(30), ranges: someRanges(scene) };
    },
  ],
  "edit a MAC pool": [
    2,
    (scene) => {
      const { dice, fleet } = scene;
      const [, pool] = dice.entry(fleet.macPools);
      const changes = [
        { ranges: someRanges(scene) },
        { allowDuplicates: !pool.allowDuplicates },
        { description: dice.pick(TEXTS) },
      ];
      Object.assign(pool, dice.pick(changes));
    },
  ],
  "remove a MAC pool": [1, ({ dice, fleet }) => delete fleet.macPools[dice.entry(fleet.macPools)[0]]],
  "choose a MAC pool": [
    2,
    onCluster((cluster, _, { dice, fleet }) => Object.assign(cluster, { macPool: dice.entry(fleet.macPools)[0] })),
  ],
};
