/** What a host has for itself alone, now and once its plan is carried out. */

import { canonicalAddress, isIpAddress } from "../../model/address.js";
import type { Cluster, CurrentHost } from "../../model/current.js";
import type { KeyPath } from "../../model/desired.js";
import { agentName, fenceTarget } from "../../model/fence-agent.js";
import { isReachable } from "../../model/host-status.js";
import { attachmentOf, type Layout } from "../../model/layout.js";
import type { AgentKey } from "../../model/operation.js";
import { FAMILIES } from "../../model/reported-ip.js";
import { Findings, type HostDraft } from "../draft.js";
import { AGENTS, agentSpecs } from "../host/fence-agents.js";
import { addressKey } from "../host/fields.js";

export interface Claim {
  /** Claims with equal keys are about one thing. */
  readonly key: string;
  readonly kind: "host-address" | "network-address" | "gateway" | "fence-device";
  readonly what: string;
  readonly path: KeyPath;
  /** Of an address or a gateway. */
  readonly network?: string;
  /** Of a fence agent. */
  readonly type?: string;
}

/** The clusters of a data center share its networks. */
export const siteOf = ({ dataCenterId, id }: Cluster): string => dataCenterId ?? id;

function onNetwork(kind: Claim["kind"], address: string, network: string, cluster: Cluster, path: KeyPath): Claim {
  const what = `${address} on ${network}`;
  return { key: `${siteOf(cluster)} ${what}`, kind, what, path, network };
}

/** An address leads the engine to one machine, whatever its cluster, and does so over the management network. */
function hostAddressClaims(address: string | undefined, cluster: Cluster): Claim[] {
  if (address === undefined) return [];
  const key = addressKey(address);
  const own: Claim = { key, kind: "host-address", what: `the address ${address}`, path: ["address"] };
  const management = cluster.networks.find((network) => network.management);
  if (!management || !isIpAddress(key)) return [own];
  return [own, onNetwork("host-address", key, management.name, cluster, own.path)];
}

function layoutClaims(layout: Layout | undefined, cluster: Cluster): Claim[] {
  return (layout?.attachments ?? []).flatMap((attachment) =>
    FAMILIES.flatMap((family) => {
      const { network, [family]: ip } = attachment;
      if (ip?.method !== "static") return [];
      const path = ["networks", network, family];
      const address = onNetwork("network-address", ip.address, network, cluster, path);
      return ip.gateway ? [address, onNetwork("gateway", ip.gateway, network, cluster, path)] : [address];
    }),
  );
}

/** The leases that the machine was last seen with, of the networks that still take one in `layout`. */
function leaseClaims(host: CurrentHost | undefined, layout: Layout | undefined, cluster: Cluster): Claim[] {
  if (!host || !layout || !isReachable(host.status)) return [];
  return (host.networking?.devices ?? []).flatMap((device) =>
    FAMILIES.flatMap((family) => {
      const { network = "", [family]: ip } = device;
      const method = attachmentOf(layout, network)?.[family]?.method ?? "none";
      if (!ip?.address || method === "none" || method === "static" || ip.protocol?.toLowerCase() !== method) return [];
      const path = ["networks", network, family];
      return onNetwork("network-address", canonicalAddress(ip.address), network, cluster, path);
    }),
  );
}

const agentClaims = (agents: readonly AgentKey[] = []): Claim[] =>
  agents.map((agent, index) => {
    const { address, selectors } = fenceTarget(agent);
    const which = selectors.length > 0 ? ` (${selectors.join(", ")})` : "";
    return {
      key: JSON.stringify([address, selectors]),
      kind: "fence-device",
      what: `the fence device ${agentName(agent)}${which}`,
      path: [...AGENTS, index, "address"],
      type: agent.type,
    };
  });

/** As far as the host was read. */
export const claimsNow = (host: CurrentHost, cluster: Cluster): Claim[] => [
  ...hostAddressClaims(host.address, cluster),
  ...layoutClaims(host.networking?.layout, cluster),
  ...leaseClaims(host, host.networking?.layout, cluster),
  ...agentClaims(host.fenceAgents),
];

export function claimsAfter({ input, layout, action }: HostDraft): Claim[] {
  if (action === "remove") return [];
  const { desired, current, targetCluster } = input;
  const kept = action === "change" ? current : undefined;
  const declared = desired.powerManagement?.agents;
  const agents = declared ? agentSpecs(declared, kept?.fenceAgents ?? [], new Findings("")) : kept?.fenceAgents;
  return [
    ...hostAddressClaims(desired.address ?? current?.address, targetCluster),
    ...layoutClaims(layout, targetCluster),
    ...leaseClaims(kept, layout, targetCluster),
    ...agentClaims(agents),
  ];
}
