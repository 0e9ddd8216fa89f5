/** `POST /hosts/ID/nics/setupnetworks` of API v3: the list is the host's whole desired state. */

import { isDeepStrictEqual } from "node:util";
import { shownWithoutGateway } from "../addresses.js";
import { changeNetworks, type NetworkChange } from "../agent.js";
import { volumesOn } from "../gluster.js";
import { attachmentOf, bareSettings, build, definitionOf, deviceNameOf, isPhysical } from "../layout.js";
import type { Attachment, Host, Layout, Settings } from "../model.js";
import {
  checkBondName,
  checkConnectivityTimeout,
  checkStatusAllowsSetup,
  heldByLabel,
  isHeldByLabel,
  notInSync,
  propertyViolations,
  sharingViolations,
  violation,
  vmViolations,
} from "../network-rules.js";
import { internalError, refused, refusedForAll, type Violation } from "../refusal.js";
import { isInSync } from "../sync.js";
import type { World } from "../world.js";
import { checkAddressFormats, illegalGateway, ipv4Of, type NicEntry, networkMeant } from "./request.js";
import { bondsAfter, type Slave, slavesOf } from "./whole-layout-bonds.js";

interface WholeLayout {
  readonly entries: readonly NicEntry[];
  readonly checkConnectivity?: boolean;
  readonly connectivityTimeout?: number;
}

interface Placement {
  readonly entry: NicEntry;
  readonly device: string;
  readonly network: string;
}

const VLAN_SUFFIX = /\.\d+$/;

const repeated = (values: readonly string[]): string[] =>
  values.filter((value, index) => values.indexOf(value) !== index);

const listing = (status: 400 | 409, message: string, names: readonly string[]): Violation[] =>
  names.length === 0 ? [] : [violation(status, `${message}: ${names.join(", ")}.`)];

function checkFormats(world: World, host: Host, entries: readonly NicEntry[], slaves: readonly Slave[]): void {
  for (const entry of entries) {
    if (!entry.name) throw refused(400, "Name may not be null.");
    if (entry.name.length > 15) throw refused(400, "size must be between 1 and 15");
    if (entry.bonding) checkBondName(host, entry.name);
    checkAddressFormats(entry, world.release.version >= 3.6);
  }
  if (slaves.some(({ hasNetwork }) => hasNetwork)) {
    throw refused(
      world.release.version < 3.6 ? 400 : 409,
      "A slave interface is not properly configured. Please verify slaves do not contain any of the following properties: network name, boot protocol, IP address, netmask, gateway or vlan-ID notation (as part of interface's name or explicitly).",
    );
  }
  const addresses = [...entries, ...slaves].flatMap(({ protocol, address }) =>
    protocol === "static" && address ? address : [],
  );
  if (repeated(addresses).length > 0) throw refused(400, "Two or more network interfaces have the same IP.");
}

function deviceViolations(host: Host, entries: readonly NicEntry[], slaves: readonly Slave[]): Violation[] {
  const names = (list: readonly NicEntry[]): string[] => list.map(({ name = "" }) => name);
  const unknown = entries.filter(
    ({ name = "", bonding }) => !bonding && !VLAN_SUFFIX.test(name) && !host.deviceIds.has(name),
  );
  const tooSmall = entries.filter(({ bonding }) => bonding && (bonding.slaves?.length ?? 0) < 2);
  return [
    ...listing(
      409,
      "The following Network Interfaces were specified more than once",
      repeated(names([...entries, ...slaves])),
    ),
    ...listing(
      400,
      "The following Network Interfaces don't exist on the Host",
      names([...unknown, ...slaves.filter(({ device }) => !device)]),
    ),
    ...listing(400, "The following Bonds consist of less than two Network Interfaces", names(tooSmall)),
  ];
}

/** Engine 3.6 looks the attachment up by the NIC's id or the VLAN's base, and without them sees no properties. */
function propertiesSeen(world: World, existing: Attachment, entry: NicEntry): Settings {
  const isFound = existing.running.vlan === undefined ? entry.id !== undefined : entry.statesBase;
  return world.release.version < 3.6 || isFound ? existing.properties : {};
}

/** Strings are compared as a GET shows them, so an absent gateway is not the empty one. */
function isRepeated(world: World, host: Host, existing: Attachment, { entry, device }: Placement): boolean {
  const { method, address, netmask, gateway = shownWithoutGateway(host, existing.network) } = existing.running.ipv4;
  const sameAddress = entry.address === address && entry.netmask === netmask && entry.gateway === gateway;
  return (
    device === deviceNameOf(existing) &&
    (entry.protocol ?? "none") === method &&
    (method !== "static" || sameAddress) &&
    isDeepStrictEqual([entry.properties ?? {}, entry.qos], [propertiesSeen(world, existing, entry), existing.qos])
  );
}

/** Of the engines 3.5, only the Storage Console's knows which network bricks use. */
const carriesBricks = (world: World, host: Host, network: string): boolean =>
  world.release.version >= 3.5 && volumesOn(host).some((volume) => volume.network === network);

function addressViolations(
  world: World,
  host: Host,
  existing: Attachment,
  { protocol, address }: NicEntry,
): Violation[] {
  const before = existing.running.ipv4;
  if (protocol !== "static" || before.method !== "static" || before.address === address) return [];
  if (before.address === host.address) {
    return [
      violation(
        400,
        `The address of the network '${existing.network}' cannot be modified without reinstalling the host, since this address was used to create the host's certification.`,
      ),
    ];
  }
  return carriesBricks(world, host, existing.network)
    ? [violation(400, `The address of the network '${existing.network}' is used by Gluster bricks.`)]
    : [];
}

/** Engine 3.4 takes every name that ends in a dot and digits for a VLAN device. */
const baseOf = (world: World, host: Host, device: string): string =>
  world.release.version >= 3.5 && isPhysical(host.recordedNics, device) ? device : device.replace(VLAN_SUFFIX, "");

/** What the entry comes to; rules that it breaks are added to `violations`. */
function attachmentFor(
  world: World,
  host: Host,
  placement: Placement,
  violations: Violation[],
): Attachment | undefined {
  const { entry, device, network } = placement;
  const existing = attachmentOf(host.record, network);
  const definition = definitionOf(host, network);
  if (!definition) {
    if (existing && deviceNameOf(existing) === device) return existing;
    violations.push(...listing(409, "The following Logical Networks do not exist in the Host's Cluster", [network]));
    return undefined;
  }
  if (definition.provider)
    violations.push(...listing(400, "External networks cannot be attached to a Host", [network]));
  if (entry.gateway && network !== host.cluster.managementNetwork && host.cluster.level < 3.3) throw illegalGateway();
  if (existing) {
    const outOfSync = !isInSync(world, host, existing);
    if (isRepeated(world, host, existing, placement) && !(outOfSync && entry.overrideConfiguration)) return existing;
    if (outOfSync && !entry.overrideConfiguration && host.deviceIds.has(device)) violations.push(notInSync(network));
    violations.push(...addressViolations(world, host, existing, entry));
  }
  const { properties = {}, qos } = entry;
  violations.push(...propertyViolations(world, definition, properties));
  return build(
    { ...bareSettings(network, baseOf(world, host, device)), ipv4: ipv4Of(entry), properties, qos },
    definition,
  );
}

function removalViolations(world: World, host: Host, { network, base }: Attachment, layout: Layout): Violation[] {
  const labelStays = isPhysical(host.recordedNics, base) || layout.bonds.some(({ name }) => name === base);
  return [
    ...(labelStays && isHeldByLabel(host, host.labels, network, base) ? [heldByLabel(network)] : []),
    ...listing(
      409,
      "The following networks cannot be removed, since Gluster bricks use them",
      carriesBricks(world, host, network) ? [network] : [],
    ),
    ...vmViolations(host, network),
  ];
}

const sameItems = <T>(a: readonly T[], b: readonly T[]): boolean =>
  a.length === b.length && a.every((item) => b.includes(item));

/** Engine 3.6 gives every attachment the address that runs and the properties of the request, sent to the host or not. */
function asStored(host: Host, layout: Layout, placements: readonly Placement[]): Layout {
  const attachments = layout.attachments.map((each) => {
    const untouched = host.record.attachments.includes(each) ? attachmentOf(host.layout, each.network) : undefined;
    const { properties = {} } = placements.find(({ network }) => network === each.network)?.entry ?? {};
    return { ...each, ipv4: (untouched ?? each).running.ipv4, properties };
  });
  return { ...layout, attachments };
}

function decide(world: World, host: Host, { entries, checkConnectivity }: WholeLayout): NetworkChange {
  const placements = entries.flatMap((entry) => {
    const network = networkMeant(world, entry.network)?.name;
    return network === undefined ? [] : { entry, device: entry.name ?? "", network };
  });
  const slaves = slavesOf(host, entries);
  checkFormats(world, host, entries, slaves);
  checkStatusAllowsSetup(host);
  if (host.cluster.level < 3.1)
    throw refused(400, "Cannot setup Networks. The action is not supported at this cluster level.");
  const networks = placements.map(({ network }) => network);
  const violations = [
    ...deviceViolations(host, entries, slaves),
    ...listing(
      409,
      "The following Logical Networks are attached to more than one Network Interface",
      repeated(networks),
    ),
  ];
  const attachments = placements.flatMap((placement) => attachmentFor(world, host, placement, violations) ?? []);
  const layout = { ...host.record, bonds: bondsAfter(world, host, entries, slaves), attachments };
  for (const attachment of host.record.attachments.filter(({ network }) => !networks.includes(network))) {
    violations.push(...removalViolations(world, host, attachment, layout));
  }
  // Engine 3.5 knows a VLAN entry by its `vlan` element, and leaves the rest to the agent.
  const unmarked = placements.filter(
    ({ entry, device }) => !entry.statesVlan && baseOf(world, host, device) !== device,
  );
  const unseen = world.release.version === 3.5 ? unmarked.map(({ network }) => network) : [];
  violations.push(...sharingViolations(world, host, layout, unseen));
  if (violations.length > 0) throw refusedForAll(violations);
  const changed = attachments.filter((attachment) => !host.record.attachments.includes(attachment));
  if (changed.some(({ base }) => ![...entries, ...slaves].some(({ name }) => name === base))) throw internalError();
  const same = sameItems(layout.bonds, host.record.bonds) && sameItems(attachments, host.record.attachments);
  return { layout: same ? host.record : layout, told: asStored(host, layout, placements), checkConnectivity };
}

export async function applyWholeLayout(world: World, host: Host, request: WholeLayout): Promise<void> {
  checkConnectivityTimeout(request.connectivityTimeout);
  await changeNetworks(world, host, () => decide(world, host, request));
}
