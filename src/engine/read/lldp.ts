/** What the switch at the other end of a NIC announces. Elements are known by their numbers, since names vary. */
import type { Device, Named, SwitchPort } from "../../model/current.js";
import type { Api } from "../dialect.js";
import type { Element } from "../xml/parse.js";
import { all, numeric, settingsAt } from "../xml/select.js";
import { pathOf, unlessFailed } from "./lists.js";

const IEEE_802_1 = 0x0080c2;
const IEEE_802_3 = 0x00120f;
const LONGEST_TEXT = 255;

function portOf(elements: readonly Element[]): SwitchPort {
  const values = (property: string, type: number, oui?: number, subtype?: number): string[] =>
    elements
      .filter(
        (one) =>
          numeric(one, "type") === type &&
          (oui === undefined || (numeric(one, "oui") === oui && numeric(one, "subtype") === subtype)),
      )
      .flatMap((one) => Object.entries(settingsAt(one, "properties/property")))
      .flatMap(([name, value]) => (name.toLowerCase() === property && value ? value.slice(0, LONGEST_TEXT) : []));
  // A switch writes 0 for a value that it does not have.
  const numbers = (property: string, oui: number, subtype: number): number[] =>
    values(property, 127, oui, subtype).flatMap((value) => (/^[1-9]\d{0,9}$/.test(value) ? Number(value) : []));
  return {
    switch: values("system name", 5)[0] ?? values("chassis id", 1)[0] ?? null,
    port: values("port id", 2)[0] ?? null,
    vlans: [...new Set(numbers("vlan id", IEEE_802_1, 3))].sort((a, b) => a - b),
    nativeVlan: numbers("port vlan id", IEEE_802_1, 1)[0] ?? null,
    mtu: numbers("mtu", IEEE_802_3, 4)[0] ?? null,
    portGroup:
      numbers("aggregated port id", IEEE_802_1, 7)[0] ?? numbers("aggregated port id", IEEE_802_3, 3)[0] ?? null,
  };
}

export async function readSwitchPort({ session }: Api, host: Named, nic: Device): Promise<SwitchPort | undefined> {
  const path = `${pathOf("hosts", host)}${pathOf("nics", nic)}/linklayerdiscoveryprotocolelements`;
  const reading = session.find(path, "link_layer_discovery_protocol_elements");
  // The engine asks the host, which may be down, or have LLDP switched off.
  const root = await unlessFailed(reading, ({ status }) => status !== undefined && status !== 401);
  const elements = all(root, "link_layer_discovery_protocol_element");
  return elements.length > 0 ? portOf(elements) : undefined;
}
