/** The wiring that the engine reports, with alike hosts drawn once. */

import { isIpAddress, staticAddress } from "../../model/address.js";
import { named } from "../../model/compare.js";
import type { SwitchPort } from "../../model/current.js";
import type { DiagramGroup, WiringGraph } from "../../model/diagram.js";
import { groupBy, type Several } from "../../model/group-by.js";
import { allOf } from "../../model/some-of.js";
import type { AddressStatus, HostStatus, InterfaceStatus, StatusReport } from "../../model/status.js";
import { subnetOf } from "../../model/subnet.js";
import { someNames } from "../wording.js";
import { bondDetails, draw, type Link, type Part } from "./draw.js";

const USUAL_MTU = 1500;

/** The subnet stands for the address, which no two hosts share. */
function addressDetails(ip: AddressStatus | null): string[] {
  if (!ip?.method || ip.method === "none") return [];
  const { method, address, prefix } = ip;
  if (method !== "static" || !address || prefix === null || !isIpAddress(address)) return [method];
  return [subnetOf(staticAddress(address, prefix))];
}

const switchOf = (port: SwitchPort): string => port.switch ?? "unnamed switch";

/** A host of a group stands for all of them, except in its switch ports. */
function nicPart({ name, link, lldp }: InterfaceStatus, hosts: readonly HostStatus[]): Part {
  const ports = new Set(hosts.flatMap(({ interfaces }) => named(interfaces, name)?.lldp?.port ?? []));
  const links: Link[] = lldp
    ? [{ kind: "switch", name: switchOf(lldp), label: someNames([...ports]) || undefined }]
    : [];
  return { kind: "nic", name, details: link === "down" ? ["no link"] : [], links };
}

function bondPart({ name, bondOptions }: InterfaceStatus, { interfaces }: HostStatus): Part {
  const slaves = interfaces.filter(({ kind, parent }) => kind === "nic" && parent === name);
  const links = slaves.map((slave): Link => ({ kind: "nic", name: slave.name }));
  return { kind: "bond", name, details: bondDetails(bondOptions ?? {}), links };
}

function networkPart(device: InterfaceStatus, network: string, host: HostStatus): Part {
  const { kind, parent, vlan, mtu, ipv4, ipv6, unmanaged } = device;
  const carrier = kind === "vlan" ? named(host.interfaces, parent ?? undefined) : device;
  const details = [
    ...addressDetails(ipv4),
    ...addressDetails(ipv6),
    ...(mtu && mtu !== USUAL_MTU ? [`MTU ${mtu}`] : []),
    ...(unmanaged ? ["unmanaged"] : []),
    ...(host.outOfSync.some((one) => one.network === network) ? ["out of sync"] : []),
  ];
  const links: Link[] = carrier
    ? [{ kind: carrier.kind === "bond" ? "bond" : "nic", name: carrier.name, vlan: vlan ?? undefined }]
    : [];
  return { kind: "network", name: network, details, links };
}

function partsOf(host: HostStatus, portsOf: readonly HostStatus[]): Part[] {
  const { interfaces } = host;
  const switches = new Set(interfaces.flatMap(({ lldp }) => (lldp ? switchOf(lldp) : [])));
  const nics = interfaces.filter(({ kind }) => kind === "nic");
  const isSpare = ({ name, parent, network, lldp }: InterfaceStatus): boolean =>
    parent === null && network === null && !lldp && !interfaces.some((other) => other.parent === name);
  const spare = nics.filter(isSpare).map(({ name }) => name);
  return [
    ...(spare.length > 0 ? [{ kind: "nic", name: allOf(spare), details: ["unused"], links: [] } as const] : []),
    ...[...switches].map((name): Part => ({ kind: "switch", name, details: [], links: [] })),
    ...nics.filter((nic) => !isSpare(nic)).map((nic) => nicPart(nic, portsOf)),
    ...interfaces.filter(({ kind }) => kind === "bond").map((bond) => bondPart(bond, host)),
    ...interfaces.flatMap((device) => (device.network === null ? [] : networkPart(device, device.network, host))),
  ];
}

const groupOf = (hosts: Several<HostStatus>): DiagramGroup => ({
  cluster: hosts[0].cluster,
  hosts: hosts.map(({ name }) => name),
  ...draw(partsOf(hosts[0], hosts)),
});

/** The diagrams of the hosts in a status report. One that was read with `lldp` gives the switch ports too. */
export function wiringGraph({ engine, hosts, notes = [] }: StatusReport): WiringGraph {
  const alike = groupBy(hosts, (host) => JSON.stringify([host.cluster, draw(partsOf(host, []))]));
  return { formatVersion: 1, engine, groups: [...alike.values()].map(groupOf), notes };
}
