import { type Ipv4, netmaskOf } from "../../model/address.js";
import type { Settings } from "../../model/compare.js";
import type { ReportedIp } from "../../model/current.js";
import { type Child, group, type Node, node } from "../xml/build.js";

export const optionElements = (options: Settings): Child[] =>
  Object.entries(options).map(([name, value]) => node("option", [], { name, value }));

/** An empty `<options/>` crashes the engine, so it is left out. */
export const bonding = (options: Settings, slaves: readonly Node[] = []): Child =>
  group("bonding", [group("options", optionElements(options)), group("slaves", slaves)]);

export function addressFields(ipv4: Ipv4): ReportedIp {
  if (ipv4.method !== "static") return { protocol: ipv4.method };
  return { protocol: "static", address: ipv4.address, netmask: netmaskOf(ipv4.prefix), gateway: ipv4.gateway };
}

/** A lease is not repeated: the engine looks at the address only under `static`. */
export const ipElement = ({ protocol, address, netmask, gateway }: ReportedIp): Child =>
  protocol?.toLowerCase() === "static" && node("ip", [], { address, netmask, gateway });
