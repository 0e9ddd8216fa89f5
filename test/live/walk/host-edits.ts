/** Random changes to a host. An edit need not be valid: the rules say afterwards whether it is. */
import type { Edit, Edits, Scene } from "./edits.js";
import { type Bond, fitsMode, type Host, isStatic, MANAGEMENT, newAttachment, slavesOf } from "./fleet.js";
import { LABELS, TAG_ENDINGS, TEXTS } from "./words.js";

/** For each option that the walk sets, the modes in which it has an effect, and values other than its default. */
const OPTIONS: Readonly<Record<string, { readonly modes?: readonly number[]; readonly values: readonly string[] }>> = {
  updelay: { values: ["200", "400"] },
  downdelay: { values: ["200", "600"] },
  lacp_rate: { modes: [4], values: ["1"] },
  ad_select: { modes: [4], values: ["1", "2"] },
  min_links: { modes: [4], values: ["1", "2"] },
  xmit_hash_policy: { modes: [2, 4], values: ["1", "2"] },
  primary_reselect: { modes: [1], values: ["1", "2"] },
  fail_over_mac: { modes: [1], values: ["1", "2"] },
};

const MODES = [0, 1, 1, 2, 3, 4, 4, 4, 5, 6];

const hasEffect = (option: string, mode: number): boolean =>
  fitsMode(option, mode) && (OPTIONS[option]?.modes?.includes(mode) ?? true);

interface Chosen extends Scene {
  readonly name: string;
  readonly host: Host;
  /** The spare NICs that are in no bond. */
  readonly loose: readonly string[];
}

const onHost =
  (edit: (chosen: Chosen) => void): Edit =>
  (scene) => {
    const [name, host] = scene.dice.entry(scene.fleet.hosts);
    const loose = scene.sandbox.freeNicsOf(name).filter((nic) => !slavesOf(host).includes(nic));
    edit({ ...scene, name, host, loose });
  };

const onBond = (edit: (bond: Bond, chosen: Chosen) => void): Edit =>
  onHost((chosen) => edit(chosen.dice.entry(chosen.host.bonds)[1], chosen));

const isSpare = (_: unknown, network: string): boolean => network !== MANAGEMENT;

/** Now and then it is a slave. */
export function someInterface({ dice, sandbox }: Scene, name: string, host: Host): string {
  const nics = sandbox.freeNicsOf(name).filter((nic) => !slavesOf(host).includes(nic) || dice.chance(10));
  const bonds = Object.keys(host.bonds).sort();
  return dice.pick([...nics, ...bonds, ...bonds]);
}

/** From the range that is set aside for tests of network devices. No gateway is ever set. */
export const someAddress = ({ dice }: Scene): string => `198.18.${1 + dice.below(250)}.${10 + dice.below(200)}/24`;

/** Moves the networks and labels of the devices to another, or takes them off the host. */
function vacate(host: Host, devices: readonly string[], target?: string): void {
  for (const [name, attachment] of Object.entries(host.networks)) {
    if (!devices.includes(attachment.interface)) continue;
    if (target) attachment.interface = target;
    else delete host.networks[name];
  }
  const labels = devices.flatMap((device) => host.labels[device] ?? []);
  for (const device of devices) delete host.labels[device];
  if (target && labels.length > 0) host.labels[target] = [...(host.labels[target] ?? []), ...labels].sort();
}

function monitorByMii(bond: Bond, miimon: string): void {
  const { arp_interval: _interval, arp_ip_target: _target, ...others } = bond.options;
  bond.options = { ...others, miimon };
}

export const HOST_EDITS: Edits = {
  "make a bond": [
    5,
    onHost(({ dice, host, loose }) => {
      const name = dice.pick(["bond0", "bond1", "bond17", "bond_a"].filter((one) => !host.bonds[one]));
      const slaves = dice.several(loose, dice.pick([2, 2, 3])).sort();
      host.bonds[name] = { slaves, mode: dice.pick(MODES), options: { miimon: "100" } };
      if (dice.chance(90)) vacate(host, slaves, name);
    }),
  ],
  "remove a bond": [
    2,
    onHost(({ dice, host }) => {
      const [name, { slaves }] = dice.entry(host.bonds);
      vacate(host, [name], dice.chance(60) ? dice.pick(slaves) : undefined);
      delete host.bonds[name];
    }),
  ],
  "change slaves": [
    3,
    onBond((bond, { dice, loose }) => {
      const kept = dice.several(bond.slaves, bond.slaves.length - dice.below(2));
      bond.slaves = [...kept, ...dice.several(loose, dice.below(2))].sort();
    }),
  ],
  "change a mode": [
    5,
    onBond((bond, { dice }) => {
      bond.mode = dice.pick(MODES);
      bond.options = Object.fromEntries(Object.entries(bond.options).filter(([name]) => hasEffect(name, bond.mode)));
      if (!bond.options.arp_interval) bond.options.miimon ??= "100";
    }),
  ],
  "set a bond option": [
    8,
    onBond(({ mode, slaves, options }, { dice }) => {
      const choices = { ...OPTIONS, primary: { values: slaves } };
      const fits = (_: unknown, name: string) => hasEffect(name, mode) && (!!options.miimon || !name.endsWith("delay"));
      const [option, { values }] = dice.entry(choices, fits);
      options[option] = dice.pick(values);
    }),
  ],
  "remove a bond option": [
    4,
    onBond(({ options }, { dice }) => {
      delete options[dice.entry(options, (_, name) => name in OPTIONS || name === "primary")[0]];
    }),
  ],
  "change a link monitor": [
    3,
    onBond((bond, { dice }) => {
      if (bond.mode > 3 || dice.chance(50)) return monitorByMii(bond, dice.pick(["50", "100", "200"]));
      const { miimon: _miimon, updelay: _up, downdelay: _down, ...others } = bond.options;
      bond.options = { ...others, arp_interval: "1000", arp_ip_target: `198.18.1.${dice.pick([253, 254])}` };
    }),
  ],
  attach: [
    14,
    onHost((chosen) => {
      const { dice, fleet, name, host } = chosen;
      const [network] = dice.entry(fleet.clusters[host.cluster]?.networks ?? {}, (_, one) => !host.networks[one]);
      const ipv4 = dice.chance(60) ? someAddress(chosen) : "none";
      host.networks[network] = newAttachment(someInterface(chosen, name, host), { ipv4 });
    }),
  ],
  detach: [3, onHost(({ dice, host }) => delete host.networks[dice.entry(host.networks, isSpare)[0]])],
  "move a network": [
    5,
    onHost((chosen) => {
      const { dice, name, host } = chosen;
      dice.entry(host.networks, isSpare)[1].interface = someInterface(chosen, name, host);
    }),
  ],
  "change an address": [
    6,
    onHost((chosen) => {
      const { dice, host } = chosen;
      const [, attachment] = dice.entry(host.networks, isSpare);
      if (dice.chance(70)) attachment.ipv4 = dice.pick([someAddress(chosen), someAddress(chosen), "dhcp", "none"]);
      else attachment.ipv6 = dice.chance(70) ? `2001:2::${1 + dice.below(9999)}/64` : "none";
    }),
  ],
  "take another host's address": [
    1,
    onHost(({ dice, fleet, host }) => {
      const [network, attachment] = dice.entry(host.networks, isSpare);
      const [, other] = dice.entry(fleet.hosts, (one) => one !== host && isStatic(one.networks[network]?.ipv4 ?? ""));
      attachment.ipv4 = other.networks[network]?.ipv4 ?? "none";
    }),
  ],
  "set name servers": [
    2,
    onHost(({ dice, sandbox, name, host }) => {
      const [, attachment] = dice.entry(host.networks, (_, network) => network === MANAGEMENT || dice.chance(15));
      // The host goes on resolving names, since its own server stays first.
      const others = dice.several(["198.18.0.53", "198.18.0.54"], dice.below(3));
      attachment.dns = dice.chance(20) ? [] : [...sandbox.nameServersOf(name).slice(0, 1), ...others];
    }),
  ],
  "label an interface": [
    4,
    onHost((chosen) => {
      const { dice, name, host } = chosen;
      const device = someInterface(chosen, name, host);
      const label = dice.pick(LABELS);
      for (const [other, labels] of Object.entries(host.labels)) {
        host.labels[other] = labels.filter((one) => one !== label);
        if (host.labels[other].length === 0) delete host.labels[other];
      }
      host.labels[device] = [...(host.labels[device] ?? []), label].sort();
    }),
  ],
  "remove labels": [2, onHost(({ dice, host }) => delete host.labels[dice.entry(host.labels)[0]])],
  "edit a host": [
    3,
    onHost(({ dice, host }) => {
      if (dice.chance(60)) host.comment = dice.pick(TEXTS);
      if (dice.chance(40)) host.spmPriority = dice.pick([-1, 0, 2, 10]);
      if (dice.chance(40)) host.consoleAddress = dice.pick(["", "198.18.0.9", "console.example.com"]);
    }),
  ],
  "change tags": [
    2,
    onHost(({ dice, sandbox, host }) => {
      const added = dice.several(TAG_ENDINGS, dice.below(3)).map((ending) => sandbox.name + ending);
      host.tags = [...host.tags.filter((tag) => !tag.startsWith(sandbox.name)), ...added].sort();
    }),
  ],
  "enter maintenance": [1, onHost(({ host }) => Object.assign(host, { state: "maintenance" }))],
  "leave maintenance": [4, onHost(({ host }) => Object.assign(host, { state: "up" }))],
  "move a host": [
    3,
    onHost(({ dice, fleet, host }) => {
      const [name, cluster] = dice.entry(fleet.clusters, (_, one) => one !== host.cluster);
      const bringsNetworks = dice.chance(60);
      host.cluster = name;
      for (const network of Object.keys(host.networks).filter((one) => !cluster.networks[one])) {
        if (bringsNetworks) cluster.networks[network] = { required: false };
        else delete host.networks[network];
      }
    }),
  ],
};
