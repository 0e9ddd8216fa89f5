/** The default route goes from one network of a cluster to another. The engine leaves that to be applied. */
import { named } from "../../model/compare.js";
import type { Cluster, ClusterNetwork } from "../../model/current.js";
import type { DefinedFleet } from "../../model/definitions/current.js";
import { holderOf } from "../../model/definitions/find.js";
import type { DefinitionOperation } from "../../model/definitions/operation.js";
import { attachmentOf } from "../../model/layout.js";
import { someOf } from "../../model/some-of.js";
import { keepsNameServers, nameServersOn } from "../wiring/default-route.js";
import { namesOf, type WiredHost, wiredHostsIn } from "./carriers.js";

export interface Reroute {
  readonly cluster: Cluster;
  readonly from: ClusterNetwork;
  readonly to: ClusterNetwork;
  /** Each host with those of the two networks that it carries, which apply sets up again. */
  readonly hosts: readonly { readonly host: WiredHost; readonly networks: readonly string[] }[];
}

export function rerouteOf(operation: DefinitionOperation, fleet: DefinedFleet): Reroute | undefined {
  if (operation.kind !== "update-assignment" || !operation.roles?.includes("defaultRoute")) return undefined;
  const cluster = named(fleet.clusters, operation.cluster);
  const from = cluster && holderOf(cluster, "defaultRoute");
  const to = named(cluster?.networks, operation.network);
  if (!cluster || !from || !to || from === to) return undefined;
  const hosts = wiredHostsIn(fleet, [cluster]).flatMap((host) => {
    const networks = [from.name, to.name].filter((name) => attachmentOf(host.networking.layout, name));
    return networks.length > 0 ? { host, networks } : [];
  });
  return { cluster, from, to, hosts };
}

export function rerouteNotes({ cluster, from, to, hosts }: Reroute): string[] {
  const following = hosts.filter(({ networks }) => networks.includes(to.name)).map(({ host }) => host);
  const keptOn = ({ networking: { layout } }: WiredHost): readonly string[] =>
    keepsNameServers({ network: to, layout }) ? nameServersOn({ network: from, layout }) : [];
  const keeping = following.filter((host) => keptOn(host).length > 0);
  const servers = someOf([...new Set(keeping.flatMap(keptOn))]);
  const notes = [
    following.length > 0 &&
      `Once ${to.name} has the default route, hostform applies that on the hosts of ${cluster.name}, within maxUnavailable.`,
    keeping.length > 0 &&
      `The name servers of ${from.name} (${servers}) stay on ${someOf(namesOf(keeping))}, but the engine no longer sends or checks them. Write them as dns of ${to.name}.`,
  ];
  return notes.filter((note) => typeof note === "string");
}
