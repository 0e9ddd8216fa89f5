import { isCheckTag } from "../../model/check-record.js";
import type { Aspect, CurrentHost, FenceAgent } from "../../model/current.js";
import { isMarker } from "../../model/marker.js";
import type { Api, HostSource } from "../dialect.js";
import { all, first } from "../xml/select.js";
import { readPermissions } from "./access.js";
import { readNetworking } from "./attachments.js";
import { agentOf, agentsInside } from "./host.js";
import { namedOf } from "./lists.js";
import { readTagsAt } from "./tags.js";

type Part = Partial<CurrentHost>;

async function readNetworks(api: Api, host: CurrentHost, source: HostSource, withLabels: boolean): Promise<Part> {
  const networking = await readNetworking(api, source, withLabels);
  const earlier = host.networking;
  if (networking && withLabels) return { networking: { ...networking, labelsRead: true } };
  if (!networking || !earlier) return { networking };
  const labels = earlier.layout.labels.filter((label) =>
    networking.devices.some(({ name }) => name === label.interface),
  );
  return { networking: { ...networking, labelsRead: earlier.labelsRead, layout: { ...networking.layout, labels } } };
}

export async function readHostTags(
  api: Api,
  { path, listed }: HostSource,
): Promise<Pick<CurrentHost, "tags" | "markers">> {
  const embedded = first(listed, "tags");
  const tags = embedded === undefined ? await readTagsAt(api, `${path}/tags`) : all(embedded, "tag").map(namedOf);
  return {
    tags: tags?.filter(({ name }) => !isMarker(name)),
    // No step of a plan sets or clears the record of an owed check, so no host's plan rests on it.
    markers: tags?.filter(({ name }) => isMarker(name) && !isCheckTag(name)) ?? [],
  };
}

async function readAgents({ session }: Api, { path, cluster, listed }: HostSource): Promise<FenceAgent[] | undefined> {
  if (cluster.capabilities.fenceAgents !== "collection") {
    const host = listed ?? (await session.find(path, "host"));
    return host === undefined ? undefined : agentsInside(host);
  }
  const agents = await session.find(`${path}/fenceagents`, "agents");
  if (agents === undefined) return undefined;
  return all(agents, "agent")
    .map(agentOf)
    .sort((a, b) => a.order - b.order);
}

/** Reads these aspects, side by side, and keeps the others. */
export async function withAspects(
  api: Api,
  host: CurrentHost,
  source: HostSource,
  aspects: readonly Aspect[],
): Promise<CurrentHost> {
  const wants = (aspect: Aspect): boolean => aspects.includes(aspect);
  const [networks, tags, agents, permissions] = await Promise.all([
    (wants("networks") || wants("labels")) && readNetworks(api, host, source, wants("labels")),
    wants("tags") && readHostTags(api, source),
    wants("fenceAgents") && readAgents(api, source).then((fenceAgents) => ({ fenceAgents })),
    wants("permissions") && readPermissions(api, source.path).then((found) => ({ permissions: found })),
  ]);
  const read = { ...host, ...networks, ...tags, ...agents, ...permissions };
  const notListed = aspects
    .map((aspect) => (aspect === "labels" ? "networks" : aspect))
    .filter((aspect) => !read[aspect === "networks" ? "networking" : aspect]);
  return notListed.length > 0 ? { ...read, notListed: [...(host.notListed ?? []), ...notListed] } : read;
}
