/** Pairs the ids of a transcript with those of the simulator, by kind and name. */
import { valuesAt, type Wire } from "../wire.js";
import type { Identity } from "./transcript.js";

export const UUID = /[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}/g;

const COLLECTIONS: Readonly<Record<string, string>> = {
  data_center: "/datacenters",
  cluster: "/clusters",
  network: "/networks",
  vnic_profile: "/vnicprofiles",
  network_filter: "/networkfilters",
  host: "/hosts",
  tag: "/tags",
  role: "/roles",
  user: "/users",
  group: "/groups",
  host_nic: "HOST/nics",
  network_attachment: "HOST/networkattachments",
  gluster_volume: "CLUSTER/glustervolumes",
};

export class Ids {
  /** A pair lasts, so a simulator that changes an id which the engine kept is found out. */
  private readonly pairs = new Map<string, string>();
  /** An object keeps the first name it was seen under, as it does in a transcript. */
  private readonly simulatedNames = new Map<string, string>();

  constructor(
    private readonly wire: Wire,
    private readonly recorded: Record<string, Identity>,
    private readonly homes: Record<string, string>,
  ) {}

  /** Gives the ids of an exchange that nothing names these identities, in their order. */
  name(text: string, identities: readonly Identity[] = []): void {
    const unnamed = [...new Set(text.match(UUID))].filter((id) => !this.recorded[id]);
    for (const [index, identity] of identities.entries()) this.recorded[unnamed[index]] = identity;
  }

  pair(recordedId: string, simulatedId: string): void {
    if (this.recorded[recordedId]?.[0] === "qos") this.simulatedNames.set(simulatedId, this.recorded[recordedId][1]);
    this.pairs.set(recordedId, simulatedId);
  }

  /** A fence agent has no name, so it goes by its place in the last recorded list. */
  async pairAgent(path: string, recordedList: string): Promise<void> {
    const [, collection, id] = /(\/hosts\/.*\/fenceagents)\/(.+)/.exec(path) ?? [];
    if (!id || this.pairs.has(id)) return;
    const place = [...recordedList.matchAll(/<agent [^>]*id="([^"]+)"/g)].findIndex(([, each]) => each === id);
    const simulated = await this.wire.read(await this.translate(collection), "agents.agent.@id");
    if (simulated[place]) this.pair(id, simulated[place]);
  }

  /** An id that nothing names stays, as one that the engine does not know. `path` is the translated one, for a body. */
  async translate(text: string, path?: string): Promise<string> {
    let result = text;
    for (const id of new Set(text.match(UUID))) {
      const simulated = this.pairs.get(id) ?? (await this.find(id, path ?? result));
      if (simulated === undefined) continue;
      this.pair(id, simulated);
      result = result.replaceAll(id, simulated);
    }
    return result;
  }

  recordedByName(body: string): string {
    return body.replace(UUID, (id) => this.recorded[id]?.[1] ?? "unnamed");
  }

  async simulatedByName(body: string, path: string): Promise<string> {
    const compared = body.replace(/<job [^>]*>/, "");
    if (compared.includes("<server_id>")) await this.list("host", path);
    for (const kind of Object.keys(COLLECTIONS)) {
      const ids = compared.matchAll(new RegExp(`<(?:(?:management_)?${kind}|active_slave) [^>]*id="([^"]*)"`, "g"));
      if ([...ids].some(([, id]) => !this.simulatedNames.has(id))) await this.list(kind, path);
    }
    return compared.replace(UUID, (id) => this.simulatedNames.get(id) ?? "unnamed");
  }

  /** A network is sought where the transcript shows it, or else in the cluster of the path. */
  private async find(id: string, path: string): Promise<string | undefined> {
    const [kind = "", name] = this.recorded[id] ?? [];
    const home = this.homes[id]
      ? await this.translate(`/datacenters/${this.homes[id]}`)
      : /\/clusters\/[^/;?]+/.exec(path)?.[0];
    const near = kind === "network" && home ? await this.list(kind, path, home) : [];
    return [...near, ...(await this.list(kind, path))].find(([, each]) => each === name)?.[0];
  }

  private async list(kind: string, path: string, below = ""): Promise<[id: string, name: string][]> {
    const owner = (collection: string): string => new RegExp(`/${collection}/[^/;?]+`).exec(path)?.[0] ?? "/none";
    const collection = COLLECTIONS[kind]?.replace("HOST", owner("hosts")).replace("CLUSTER", owner("clusters"));
    if (collection === undefined) return [];
    const { text } = await this.wire.get(below + collection);
    const at = (member: string): string[] => valuesAt(text, `${kind}s.${kind}.${member}`);
    if (kind === "network_attachment") await this.list("network", path);
    const names =
      kind === "network_attachment" ? at("network.@id").map((id) => this.simulatedNames.get(id) ?? id) : at("name");
    const items = at("@id").map((id, index): [string, string] => [id, names[index]]);
    for (const [id, name] of items) if (!this.simulatedNames.has(id)) this.simulatedNames.set(id, name);
    return items;
  }
}
