/** What a switch announces to a NIC. The engine asks the host each time. */
import type { Device } from "./devices.js";
import type { Host, Settings } from "./model.js";
import { hostUnreachable, refused } from "./refusal.js";

export interface Tlv {
  readonly name: string;
  readonly type: number;
  readonly oui?: number;
  readonly subtype?: number;
  readonly properties: Settings;
}

const IEEE_802_1 = { type: 127, oui: 0x0080c2 };
const IEEE_802_3 = { type: 127, oui: 0x00120f };

const ifKnown = <T>(value: T | undefined, tlv: (text: string) => Tlv): Tlv[] =>
  value === undefined ? [] : [tlv(String(value))];

export function announcedTo(host: Host, device: Device): Tlv[] {
  if (!device.nic) throw refused(400, "LLDP is supported only for physical network interface cards.");
  if (host.cluster.level < 4.2) throw refused(400, "LLDP is not supported at this cluster level.");
  if (!host.reachable) throw hostUnreachable();
  const nic = host.nics.find(({ name }) => name === device.name);
  if (!nic?.lldp || !nic.linkUp) return [];
  const { port = `xe-0/0/${host.nics.indexOf(nic)}`, vlans = [], nativeVlan, mtu } = nic.lldp;
  return [
    { name: "Chassis ID", type: 1, properties: { "chassis ID": nic.switchMac, "chassis ID subtype": "MAC" } },
    { name: "Port ID", type: 2, properties: { "port ID": port, "port ID subtype": "Ifname" } },
    { name: "Time to Live", type: 3, properties: { "time to live": "120" } },
    ...ifKnown(nic.lldp.switch, (name) => ({ name: "System Name", type: 5, properties: { "system name": name } })),
    ...ifKnown(mtu, (size) => ({ name: "MTU", ...IEEE_802_3, subtype: 4, properties: { mtu: size } })),
    ...ifKnown(nativeVlan, (tag) => ({
      name: "Port VLAN ID",
      ...IEEE_802_1,
      subtype: 1,
      properties: { "Port VLAN ID": tag },
    })),
    ...vlans.map((tag) => ({
      name: "VLAN Name",
      ...IEEE_802_1,
      subtype: 3,
      properties: { "VLAN ID": String(tag), "VLAN Name": `vlan-${tag}` },
    })),
    ...ifKnown(nic.portGroup, (group) => ({
      name: "Link Aggregation",
      ...IEEE_802_1,
      subtype: 7,
      properties: { "Currently aggregated": "True", "Aggregation capable": "True", "Aggregated Port ID": group },
    })),
  ];
}
