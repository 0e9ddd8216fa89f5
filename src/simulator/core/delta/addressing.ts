import { isIP, isIPv4, isIPv6 } from "node:net";
import { dottedMask, NO_ADDRESS } from "../addresses.js";
import type { AttachmentSettings, ClusterNetwork, IpConfig, NetworkRole } from "../model.js";
import { refuseSetup } from "../network-rules.js";
import type { World } from "../world.js";
import type { Assignment } from "./request.js";

const MAX_NAME_SERVERS = 3;

function checkFormats({ family, method, address, netmask, gateway }: Assignment): void {
  const label = family === "v4" ? "IPv4" : "IPv6";
  const isAddress = family === "v4" ? isIPv4 : isIPv6;
  const isMask = (mask: string): boolean =>
    family === "v4" ? dottedMask(mask) !== undefined : /^\d{1,3}$/.test(mask) && Number(mask) <= 128;
  if (address !== undefined && !isAddress(address)) refuseSetup(400, `Bad format of ${label} address.`);
  if (gateway !== undefined && !isAddress(gateway)) refuseSetup(400, `Bad format of ${label} gateway address.`);
  if (netmask !== undefined && !isMask(netmask)) refuseSetup(400, `Invalid ${label} subnet mask or prefix.`);
  if (family === "v4" && method?.endsWith("autoconf"))
    refuseSetup(400, `Boot protocol ${method} is not valid for IPv4.`);
}

/** A family that the request leaves out becomes `none`. */
export function configOf(assignments: readonly Assignment[], family: Assignment["family"]): IpConfig {
  const [assignment, ...others] = assignments.filter((each) => each.family === family);
  if (!assignment) return NO_ADDRESS;
  if (others.length > 0) refuseSetup(400, `Only one IP${family} address assignment is supported.`);
  checkFormats(assignment);
  const { method, address, netmask, gateway } = assignment;
  if (!method) refuseSetup(400, "The IP configuration of the network attachment has no boot protocol.");
  return { method, address, netmask, gateway };
}

/** Before 4.3 an IPv6 address alone serves only migration. Engines 3.x do not look. */
export function lacksRoleAddress(
  { release: { version } }: World,
  { ipv4, ipv6 }: Pick<AttachmentSettings, "ipv4" | "ipv6">,
  roles: readonly NetworkRole[],
): boolean {
  const isUnserved = (role: NetworkRole): boolean =>
    role !== "management" && (ipv6.method === "none" || (version < 4.3 && role !== "migration"));
  return version >= 4 && ipv4.method === "none" && roles.some(isUnserved);
}

/** A changed attachment is judged whole, kept parts included. */
export function checkAddressing(world: World, settings: AttachmentSettings, { roles }: ClusterNetwork): void {
  const { version } = world.release;
  const { network, ipv4, ipv6, dns } = settings;
  if (lacksRoleAddress(world, settings, roles)) {
    refuseSetup(409, `Role network ${network} has no boot protocol. Please set a DHCP or static address for it.`);
  }
  for (const { method, address, netmask, gateway } of [ipv4, ipv6]) {
    if (method === "static" && !(address && netmask)) {
      refuseSetup(400, `Network ${network} has a static boot protocol but lacks an IP address or a netmask.`);
    }
    if (method !== "static" && (address ?? netmask ?? gateway) !== undefined) {
      refuseSetup(400, `Boot protocol ${method} of network ${network} is incompatible with IP address details.`);
    }
  }
  if (version >= 4.3 && ipv6.gateway !== undefined && !roles.includes("default_route")) {
    refuseSetup(400, `An IPv6 gateway cannot be set on network ${network}, which lacks the default route role.`);
  }
  if (version >= 4.4 && ipv6.method === "autoconf") {
    refuseSetup(
      400,
      `IPv6 boot protocol autoconf of network ${network} is not supported by the host's operating system.`,
    );
  }
  if (dns.length > MAX_NAME_SERVERS || dns.some((server) => isIP(server) === 0)) {
    refuseSetup(400, `The DNS configuration of network ${network} must list one to three IP addresses.`);
  }
}
