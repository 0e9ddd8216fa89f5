import { isIPv4 } from "node:net";
import { dottedMask } from "../addresses.js";
import type { IpConfig, Network, Reference, Settings } from "../model.js";
import { entityNotFound, refused } from "../refusal.js";
import { lookUp, type World } from "../world.js";

/** A `<host_nic>` in a request of API v3. Absent and empty differ throughout. */
export interface NicEntry extends Reference {
  readonly network?: Reference;
  readonly protocol?: "none" | "static" | "dhcp";
  readonly address?: string;
  readonly netmask?: string;
  readonly gateway?: string;
  readonly bonding?: { readonly options?: Settings; readonly slaves?: readonly NicEntry[] };
  readonly properties?: Settings;
  readonly qos?: Settings;
  readonly statesVlan?: boolean;
  readonly statesBase?: boolean;
  readonly overrideConfiguration?: boolean;
  readonly checkConnectivity?: boolean;
}

/** A name is looked up across all data centers, and the first hit wins. Undefined for an empty `<network/>`. */
export function networkMeant(world: World, reference: Reference | undefined): Network | undefined {
  const key = reference?.id ?? reference?.name;
  if (!reference || key === undefined) return undefined;
  const network = lookUp(world.networks, reference);
  if (!network) throw entityNotFound(key);
  return network;
}

export function checkAddressFormats({ protocol, address, netmask, gateway }: NicEntry, prefixAllowed: boolean): void {
  if (protocol === "static" && !address)
    throw refused(400, "An IP address must be specified when the boot protocol is static.");
  if (address && !isIPv4(address)) throw refused(400, "Bad format of IP address");
  if (netmask && !isIPv4(netmask) && !(prefixAllowed && dottedMask(netmask)))
    throw refused(400, "Bad format of subnet mask");
  if (gateway && !isIPv4(gateway)) throw refused(400, "Bad format of gateway address");
}

/** Addresses count only under `static`. */
export const ipv4Of = ({ protocol = "none", address, netmask, gateway }: NicEntry): IpConfig =>
  protocol === "static"
    ? { method: protocol, address, netmask: netmask || undefined, gateway: gateway || undefined }
    : { method: protocol };

export const illegalGateway = (): Error => refused(400, "A gateway can be set only on the management network.");
