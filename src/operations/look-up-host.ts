import type { Engine } from "../engine/engine.js";
import { sorted } from "../model/compare.js";
import type { Cluster, CurrentFleet, CurrentHost } from "../model/current.js";
import { HostformError } from "../model/diagnostic.js";
import { didYouMean } from "../model/suggest.js";
import { clusterFinder } from "../plan/index.js";
import { BARE_HOSTS } from "./defined-fleet.js";

export interface FoundHost {
  readonly listed: CurrentFleet;
  readonly current: CurrentHost;
  readonly cluster: Cluster;
}

/** The one host of exactly this name, or an error that says why there is none. It reads nothing but the lists. */
export async function lookUpHost(engine: Engine, name: string, inCluster?: string): Promise<FoundHost> {
  const listed = await engine.readFleet(BARE_HOSTS);
  const clusterOf = clusterFinder(listed);
  const [current, ...namesakes] = listed.hosts.filter(
    (host) => host.name === name && (!inCluster || clusterOf(host)?.name === inCluster),
  );
  if (!current) {
    const others = listed.hosts.map((host) => host.name).filter((other) => other !== name);
    throw new HostformError({
      code: "unknown-host",
      message: `The engine has no host named ${name}${inCluster ? ` in cluster ${inCluster}` : ""}.`,
      hint: didYouMean(name, others) ?? '"hostform status" lists the hosts.',
    });
  }
  if (namesakes.length > 0) {
    const clusters = sorted([current, ...namesakes].map((host) => clusterOf(host)?.name ?? "")).join(" and ");
    throw new HostformError({
      code: "ambiguous-host",
      message: `The clusters ${clusters} each have a host named ${name}.`,
      hint: "Add --cluster.",
    });
  }
  const cluster = clusterOf(current);
  if (!cluster)
    throw new HostformError({
      code: "not-listed-by-engine",
      message: `The engine does not list the cluster of ${name}.`,
    });
  return { listed, current, cluster };
}
