import type { Cluster, ClusterActivity } from "../../model/current.js";
import type { Api } from "../dialect.js";
import { flag } from "../xml/select.js";
import { searchFor } from "./fleet.js";
import { hostOf } from "./host.js";
import { list, pathOf } from "./lists.js";

async function isUpgrading({ session, entryPoint }: Api, cluster: Cluster): Promise<boolean> {
  if (!entryPoint.has("showsClusterUpgrade")) return false;
  return flag(await session.read(pathOf("clusters", cluster), "cluster"), "upgrade_in_progress") ?? false;
}

/** A run asks this before each host, so it lists only the few hosts that are not up. */
export async function readClusterActivity(api: Api, cluster: Cluster): Promise<ClusterActivity> {
  const search = ["status!=up", searchFor("cluster", cluster.name)].filter(Boolean).join(" and ");
  const [upgrading, hits] = await Promise.all([isUpgrading(api, cluster), list(api, "hosts", { search })]);
  const hosts = hits.map((hit) => hostOf(hit, api.session.api.version));
  return { upgrading, notUp: hosts.filter(({ clusterId, status }) => clusterId === cluster.id && status !== "up") };
}
