/** Which hosts carry a network. A host that was not read is asked for, and never taken to carry nothing. */
import { named, sorted } from "../../model/compare.js";
import type { Cluster, ClusterNetwork, CurrentHost, Networking } from "../../model/current.js";
import type { DefinedFleet } from "../../model/definitions/current.js";
import { clustersWith } from "../../model/definitions/find.js";
import type { DefinitionOperation } from "../../model/definitions/operation.js";
import { type Attachment, attachmentOf } from "../../model/layout.js";
import { mapAsking, needAspect, needHostLabels } from "../../model/unread.js";
import { hasAddress } from "../wiring/attachment-rules.js";

export type WiredHost = CurrentHost & { readonly networking: Networking };

type Clusters = readonly (Cluster | undefined)[];

export const hostsIn = ({ hosts }: DefinedFleet, clusters: Clusters): CurrentHost[] =>
  hosts.filter(({ clusterId }) => clusters.some((cluster) => cluster?.id === clusterId));

export const namesOf = (hosts: readonly CurrentHost[]): string[] => sorted(hosts.map(({ name }) => name));

/** The hosts whose networks the engine lists. */
export const wiredHostsIn = (fleet: DefinedFleet, clusters: Clusters, withLabels = false): WiredHost[] =>
  mapAsking(hostsIn(fleet, clusters), (host) => {
    const networking = needAspect(host, "networking");
    if (networking && withLabels) needHostLabels(host);
    return networking ? [{ ...host, networking }] : [];
  }).flat();

export const carriersOf = (fleet: DefinedFleet, clusters: Clusters, network: string): WiredHost[] =>
  wiredHostsIn(fleet, clusters).filter(({ networking }) => attachmentOf(networking.layout, network));

export function hostsWithout(fleet: DefinedFleet, cluster: Cluster, network: string, needsAddress: boolean): string[] {
  const serves = (attachment: Attachment | undefined): boolean =>
    attachment !== undefined && (!needsAddress || hasAddress(attachment));
  const served = wiredHostsIn(fleet, [cluster]).filter(({ networking }) =>
    serves(attachmentOf(networking.layout, network)),
  );
  const names = new Set(namesOf(served));
  return namesOf(hostsIn(fleet, [cluster])).filter((name) => !names.has(name));
}

/** The network is on the interface that bears its label, so the engine takes it off when it leaves the cluster. */
export function isHeldByLabel(host: WiredHost, { name, label }: Pick<ClusterNetwork, "name" | "label">): boolean {
  const { layout } = host.networking;
  const attachment = attachmentOf(layout, name);
  if (!attachment || label === undefined) return false;
  needHostLabels(host);
  return named(layout.labels, label)?.interface === attachment.interface;
}

/** Engines forget a network's attachments in every cluster when it leaves one. A refresh finds only the addresses again. */
export function forgottenCarriers(operation: DefinitionOperation, fleet: DefinedFleet): WiredHost[] {
  if (operation.kind !== "unassign-network") return [];
  const others = clustersWith(fleet, operation).filter(
    ({ name, capabilities }) => name !== operation.cluster && capabilities.attachments,
  );
  return carriersOf(fleet, others, operation.network);
}
