/** Plans one host by itself, and reads whatever its rules ask for. */
import type { Engine } from "../engine/engine.js";
import type { Cluster } from "../model/current.js";
import { type HostDraft, type HostInput, planHost } from "../plan/index.js";
import { withFailedJob } from "./failed-job.js";
import { withReads } from "./read-context.js";

/** The engine for hosts that are planned side by side. What they have in common, it reads once. */
export function sharingReads(engine: Engine): Engine {
  const answers = new Map<string, Promise<unknown>>();
  const once = <Answer>(key: string, read: () => Promise<Answer>): Promise<Answer> => {
    if (!answers.has(key)) answers.set(key, read());
    return answers.get(key) as Promise<Answer>;
  };
  return {
    ...engine,
    readDeployments: () => once("deployments", () => engine.readDeployments()),
    readStorageDomains: () => once("storageDomains", () => engine.readStorageDomains()),
    readDependents: () => once("dependents", () => engine.readDependents()),
    readVms: () => once("vms", () => engine.readVms()),
    readPlacedVms: () => once("placedVms", () => engine.readPlacedVms()),
    readNetworkNames: () => once("networkNames", () => engine.readNetworkNames()),
    readVolumes: (cluster) => once(`volumes ${cluster.id}`, () => engine.readVolumes(cluster)),
  };
}

export async function planLiveHost(engine: Engine, input: HostInput): Promise<HostDraft> {
  const start = {
    ...input.fleet,
    hosts: input.current ? [await withFailedJob(engine, input.current, input.currentCluster)] : [],
  };
  const { result } = await withReads(engine, start, (fleet) => {
    const asRead = (cluster: Cluster): Cluster => fleet.clusters.find(({ id }) => id === cluster.id) ?? cluster;
    return planHost({
      ...input,
      current: fleet.hosts[0],
      currentCluster: asRead(input.currentCluster),
      targetCluster: asRead(input.targetCluster),
      fleet,
    });
  });
  return result;
}
