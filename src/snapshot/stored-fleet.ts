/** Gives the stored hosts as an engine would: with only the aspects that were asked for, since a plan records those. */
import { capabilitiesOf, type EngineFacts } from "../engine/capabilities.js";
import type { FleetScope, ListedFleet } from "../engine/engine.js";
import type { Aspect, CurrentHost, Networking } from "../model/current.js";
import type { StoredFleet, StoredHost, StoredNetworking } from "./format.js";

/** The host as a list gives it. */
export function bareHost(stored: StoredHost): CurrentHost {
  const { networking: _, tags: __, fenceAgents: ___, permissions: ____, ...host } = stored;
  return host;
}

function networkingOf({ ownQos, layout, ...stored }: StoredNetworking, withLabels: boolean): Networking {
  return {
    ...stored,
    ...(ownQos && { ownQos: new Map(Object.entries(ownQos)) }),
    ...(withLabels && { labelsRead: true }),
    layout: withLabels ? layout : { ...layout, labels: [] },
  };
}

export function withStoredAspects(host: CurrentHost, stored: StoredHost, aspects: readonly Aspect[]): CurrentHost {
  const withLabels = aspects.includes("labels") || host.networking?.labelsRead === true;
  let read = host;
  for (const aspect of aspects) {
    const isOfNetworks = aspect === "networks" || aspect === "labels";
    const part = isOfNetworks ? stored.networking && networkingOf(stored.networking, withLabels) : stored[aspect];
    if (part) read = { ...read, [isOfNetworks ? "networking" : aspect]: part };
    else read = { ...read, notListed: [...(read.notListed ?? []), isOfNetworks ? "networks" : aspect] };
  }
  return read;
}

export function fleetOf(
  stored: StoredFleet,
  api: Pick<EngineFacts, "apiVersion" | "networkCalls">,
  scope: FleetScope,
): ListedFleet {
  const { release } = stored;
  const clusters = stored.clusters.map((cluster) => ({
    ...cluster,
    capabilities: capabilitiesOf({ ...release, ...api }, cluster.level),
  }));
  const byId = new Map(clusters.map((cluster) => [cluster.id, cluster]));
  const hosts = stored.hosts.map((one) => {
    const host = bareHost(one);
    const cluster = byId.get(host.clusterId);
    return cluster ? withStoredAspects(host, one, scope.aspectsOf(host, cluster)) : host;
  });
  return { release, hosts, clusters };
}
