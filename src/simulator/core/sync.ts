import { dottedMask } from "./addresses.js";
import { attachmentsOn, definitionOf, effectiveMtu, hasDefaultRoute, nameServersOf, qosOf } from "./layout.js";
import type { Attachment, BootMethod, Host, Network } from "./model.js";
import type { World } from "./world.js";

interface ReportedConfiguration {
  readonly name: string;
  readonly expected?: string;
  readonly actual?: string;
  readonly inSync: boolean;
}

type Value = string | number | boolean | undefined;

const compared = (
  name: string,
  expected: Value,
  actual: Value,
  inSync = expected === actual,
): ReportedConfiguration => ({
  name,
  expected: expected?.toString(),
  actual: actual?.toString(),
  inSync,
});

/** What a machine resolves with until it is given other servers. */
const STOCK_NAME_SERVER = "198.18.255.253";

export const QOS_LIMITS = {
  outAverageLinkShare: "outbound_average_linkshare",
  outAverageUpperLimit: "outbound_average_upperlimit",
  outAverageRealTime: "outbound_average_realtime",
};

const internalSpelling = (method: BootMethod): string => (method === "static" ? "STATIC_IP" : method.toUpperCase());

function addressingOf36({ ipv4, running: { ipv4: actual } }: Attachment): ReportedConfiguration[] {
  const protocol = compared("boot_protocol", internalSpelling(ipv4.method), internalSpelling(actual.method));
  if (ipv4.method !== "static" || !protocol.inSync) return [protocol];
  return [
    protocol,
    compared("netmask", ipv4.netmask, actual.netmask, dottedMask(ipv4.netmask) === actual.netmask),
    compared("ip_address", ipv4.address, actual.address),
    compared("gateway", ipv4.gateway || "", actual.gateway || ""),
  ];
}

function addressing({ ipv4, ipv6, running }: Attachment): ReportedConfiguration[] {
  const entries = [
    compared("ipv4_boot_protocol", internalSpelling(ipv4.method), internalSpelling(running.ipv4.method)),
  ];
  if (ipv4.method === "static") {
    entries.push(
      compared("ipv4_netmask", ipv4.netmask, running.ipv4.netmask, dottedMask(ipv4.netmask) === running.ipv4.netmask),
      compared("ipv4_address", ipv4.address, running.ipv4.address),
      compared("ipv4_gateway", ipv4.gateway, running.ipv4.gateway),
    );
  }
  entries.push(compared("ipv6_boot_protocol", internalSpelling(ipv6.method), internalSpelling(running.ipv6.method)));
  if (ipv6.method === "static") {
    entries.push(
      compared("ipv6_prefix", ipv6.netmask, running.ipv6.netmask),
      compared("ipv6_address", ipv6.address, running.ipv6.address),
      compared("ipv6_gateway", ipv6.gateway, running.ipv6.gateway ?? "::", ipv6.gateway === running.ipv6.gateway),
    );
  }
  return entries;
}

/** Definition against machine, property by property. Engines before 3.6 do not look at addresses. */
export function reportedConfigurations(
  world: World,
  host: Host,
  attachment: Attachment,
  network: Network,
): ReportedConfiguration[] {
  const { running } = attachment;
  const anyMtuWillDo = world.release.version < 3.5 && network.mtu === 0;
  // The engine reads the MTU off the device, and that of an untagged network is as large as any VLAN's above it.
  const sharing = running.vlan === undefined ? attachmentsOn(host.record, attachment.base) : [];
  const mtu = Math.max(running.mtu, ...sharing.map((each) => each.running.mtu));
  const entries = [
    compared("mtu", effectiveMtu(network), mtu, anyMtuWillDo || effectiveMtu(network) === mtu),
    compared("bridged", network.vm, running.bridged),
    compared("vlan", network.vlan, running.vlan),
  ];
  const qos = qosOf(host, attachment);
  if (qos ?? running.qos)
    entries.push(...Object.entries(QOS_LIMITS).map(([name, key]) => compared(name, qos?.[key], running.qos?.[key])));
  if (world.release.version < 3.6) return entries;
  if (world.release.version < 4) return [...entries, ...addressingOf36(attachment)];
  const defaultRoute = hasDefaultRoute(host, network.name);
  const { switchType = "legacy" } = running;
  const wanted = host.cluster.settings.switchType;
  entries.push(compared("switchType", wanted.toUpperCase(), switchType.toUpperCase()), ...addressing(attachment));
  if (defaultRoute) {
    const servers = nameServersOf(host, attachment);
    const actual = running.dns.length > 0 ? running.dns : [STOCK_NAME_SERVER];
    const hasAll = servers.every((server) => actual.includes(server));
    entries.push(
      compared("dns_configuration", servers.toSorted().join() || undefined, actual.toSorted().join(), hasAll),
    );
  }
  // The engine takes any IPv6 gateway for a default route.
  entries.push(compared("default_route", defaultRoute, Boolean(running.defaultRoute || running.advertisedGateway)));
  return entries;
}

/** An unmanaged network is never in sync. */
export function isInSync(world: World, host: Host, attachment: Attachment): boolean {
  const network = definitionOf(host, attachment.network);
  return (
    network !== undefined && reportedConfigurations(world, host, attachment, network).every(({ inSync }) => inSync)
  );
}
