/** Which of a host's networks carry its storage. Where that cannot be known, every one that could is taken to. */
import { canonicalAddress, isIpAddress, isIpv4 } from "../../model/address.js";
import { named } from "../../model/compare.js";
import type { Cluster, CurrentFleet, CurrentHost } from "../../model/current.js";
import { holderOf } from "../../model/definitions/find.js";
import { attachmentOf } from "../../model/layout.js";
import { runningIp } from "../../model/reported-ip.js";
import { domainsOf, serversOf } from "../../model/storage-domain.js";
import { subnetOf } from "../../model/subnet.js";
import { need } from "../../model/unread.js";
import { hasAddress } from "./attachment-rules.js";
import { runningAttachment } from "./running.js";

type Fleet = Omit<CurrentFleet, "hosts">;

/**
 * The networks over which the host may reach a server at this IP address. The engine shows gateways, but no routes.
 * A lease can change, and can bring routes of its own.
 */
function networksTowards(server: string, { networking }: CurrentHost, cluster: Cluster): string[] {
  const addressed = (networking?.devices ?? []).flatMap((device) => {
    const ip = runningIp(device, isIpv4(server) ? "ipv4" : "ipv6");
    return device.network && ip && ip.method !== "none" ? { network: device.network, ip } : [];
  });
  const onLink = addressed.filter(
    ({ ip }) => ip.method === "static" && subnetOf(ip) === subnetOf({ address: server, prefix: ip.prefix }),
  );
  if (onLink.length > 0) return onLink.map(({ network }) => network);
  const routed = addressed.filter(({ ip }) => ip.method !== "static" || ip.gateway).map(({ network }) => network);
  const holder = holderOf(cluster, "defaultRoute") ?? holderOf(cluster, "management");
  return holder ? [holder.name, ...routed] : routed;
}

function iscsiBondNetworks(cluster: Cluster, fleet: Fleet): string[] {
  const ids = need(fleet, "dependents").flatMap(({ networkIds = [] }) => networkIds);
  return cluster.networks.filter(({ id }) => ids.includes(id)).map(({ name }) => name);
}

function domainNetworks(host: CurrentHost, cluster: Cluster, fleet: Fleet): string[] {
  const everyNetwork = cluster.networks.map(({ name }) => name);
  const domains = domainsOf(need(fleet, "storageDomains"), cluster.dataCenterId);
  // No VM runs without a domain, so the engine is hiding them from this login.
  if (domains.length === 0)
    return need(fleet, "vms").some(({ clusterId }) => clusterId === cluster.id) ? everyNetwork : [];
  // A name is resolved on the host, and may lead elsewhere than it would here.
  const towardsServers = domains
    .flatMap(serversOf)
    .flatMap((server) =>
      isIpAddress(server) ? networksTowards(canonicalAddress(server), host, cluster) : everyNetwork,
    );
  const hasIscsi = domains.some(({ storageType }) => storageType === "iscsi");
  return [...towardsServers, ...(hasIscsi ? iscsiBondNetworks(cluster, fleet) : [])];
}

/** Those of these networks that carry the host's storage, or may. */
export function storageAmong(networks: readonly string[], host: CurrentHost, cluster: Cluster, fleet: Fleet): string[] {
  const addressed = networks.filter((name) => {
    const attachment = host.networking && attachmentOf(host.networking.layout, name);
    return host.networking && attachment && hasAddress(runningAttachment(host.networking, attachment));
  });
  const ofDomains = addressed.length > 0 && cluster.virt ? domainNetworks(host, cluster, fleet) : [];
  return addressed.filter(
    (name) => ofDomains.includes(name) || named(cluster.networks, name)?.roles.includes("gluster"),
  );
}
