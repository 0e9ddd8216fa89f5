/** Rules that the whole-layout call of API v3 and the delta call share. */
import { attachmentsOn, definitionOf, effectiveMtu, qosOf } from "./layout.js";
import type { Host, Labels, Layout, Network, Settings } from "./model.js";
import { refused, type Violation } from "./refusal.js";
import type { World } from "./world.js";

const MAX_CONNECTIVITY_TIMEOUT = 120;

/** The values that the one predefined custom property takes. */
export const BRIDGE_OPTIONS = /^[^\s=]+=[^\s=]+(\s+[^\s=]+=[^\s=]+)*$/;

export const violation = (status: 400 | 409, message: string): Violation => ({
  status,
  message: `Cannot setup Networks. ${message}`,
});

export function refuseSetup(status: 400 | 409, message: string): never {
  throw refused(status, violation(status, message).message);
}

export function checkConnectivityTimeout(seconds: number | undefined): void {
  if (seconds !== undefined && (seconds < 1 || seconds > MAX_CONNECTIVITY_TIMEOUT)) {
    throw refused(400, `Connectivity timeout must be between 1 and ${MAX_CONNECTIVITY_TIMEOUT} seconds.`);
  }
}

export function checkStatusAllowsSetup(host: Host): void {
  if (!["up", "maintenance", "non_operational"].includes(host.status)) {
    refuseSetup(409, "Operation can be performed only when Host status is Maintenance, Up, NonOperational.");
  }
}

export function checkBondName(host: Host, name: string): void {
  const pattern = host.cluster.level >= 4.3 ? /^bond\w+$/ : /^bond\d+$/;
  if (!pattern.test(name))
    throw refused(400, `Bad bond name '${name}', it must begin with the prefix 'bond' followed by a number.`);
}

function baseViolations(
  world: World,
  base: string,
  networks: readonly Network[],
  unseen: readonly string[],
): Violation[] {
  const { version } = world.release;
  const untagged = networks.filter(({ vlan }) => vlan === undefined);
  const mustBeAlone = version < 3.6 && untagged.some(({ vm }) => vm);
  if (untagged.length > 1 || (mustBeAlone && networks.filter(({ name }) => !unseen.includes(name)).length > 1)) {
    const rule =
      version < 3.6
        ? "a single untagged VM network, or tagged networks and at most one untagged non-VM network"
        : "at most one untagged network";
    return [violation(409, `The following Network Interfaces can have only ${rule}: ${base}.`)];
  }
  const mtus = networks.map((network) => (version < 4 ? network.mtu : effectiveMtu(network)));
  if (untagged.length === 0 || new Set(mtus).size === 1) return [];
  const listed = networks.map(({ name }, index) => `${name}(${mtus[index] || "default"})`).join(", ");
  return [violation(409, `The following Logical Networks don't have the same MTU value: ${listed}.`)];
}

/**
 * Which networks may share a NIC or bond. The whole host is judged, not only what the call changes.
 * The `unseen` ones are not noticed beside an untagged VM network.
 */
export function sharingViolations(
  world: World,
  host: Host,
  layout: Layout,
  unseen: readonly string[] = [],
): Violation[] {
  return [...new Set(layout.attachments.map(({ base }) => base))].flatMap((base) => {
    const networks = attachmentsOn(layout, base).flatMap(({ network }) => definitionOf(host, network) ?? []);
    return baseViolations(world, base, networks, unseen);
  });
}

export function checkQosSharing(host: Host, { attachments }: Layout): void {
  const managed = attachments.filter(({ network }) => definitionOf(host, network));
  const shaped = managed.filter((each) => qosOf(host, each)).map(({ base }) => base);
  const mixed = managed.find((each) => shaped.includes(each.base) && !qosOf(host, each));
  if (mixed) refuseSetup(400, `All or none of the networks on ${mixed.base} must have a QoS.`);
}

export function propertyViolations(world: World, network: Network, properties: Settings): Violation[] {
  const unknown = Object.keys(properties).filter((key) =>
    key === "bridge_opts"
      ? !network.vm || !BRIDGE_OPTIONS.test(properties[key] ?? "")
      : !world.customProperties.has(key),
  );
  if (unknown.length === 0) return [];
  return [
    violation(
      400,
      `The following network custom properties of ${network.name} do not exist or are not valid: ${unknown.join(", ")}.`,
    ),
  ];
}

export function vmViolations(host: Host, removedNetwork: string): Violation[] {
  const vms = host.vms.filter(({ networks }) => networks.includes(removedNetwork)).map(({ name }) => name);
  if (vms.length === 0) return [];
  return [
    violation(
      409,
      `Network '${removedNetwork}' cannot be detached. The following VMs are actively using it: ${vms.join(", ")}.`,
    ),
  ];
}

/** Engine 3.6 changes a network under its VMs only in clusters of its own level. */
export function editUnderVmViolations(host: Host, network: string): Violation[] {
  const vms = host.vms.filter(({ networks }) => networks.includes(network)).map(({ name }) => name);
  return vms.length > 0 ? [violation(409, `This logical network is used by VMs: ${vms.join(", ")}.`)] : [];
}

export function isHeldByLabel(host: Host, labels: Labels, network: string, base: string): boolean {
  const label = definitionOf(host, network)?.label;
  return label !== undefined && labels.get(label) === base;
}

export const heldByLabel = (network: string): Violation =>
  violation(
    409,
    `The following networks cannot be removed from the network interface since they are managed by the label: ${network}.`,
  );

export const notInSync = (network: string): Violation =>
  violation(
    409,
    `The following Networks' definitions on the Network Interfaces are different than those on the Logical Networks. Please synchronize the Network Interfaces before editing the networks: ${network}.`,
  );
