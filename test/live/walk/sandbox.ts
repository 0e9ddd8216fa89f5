/** A data center of the tests' own, into which the hosts move for a while. hostform has no part in making or removing it. */
import { randomInt } from "node:crypto";
import { setTimeout as pause } from "node:timers/promises";
import { type Api, all, text, type Xml } from "../api.js";
import type { Site, SpareHost } from "../bench.js";
import { whenFree } from "../host-state.js";
import { PREFIX } from "../networks.js";
import { MANAGEMENT, mismatches } from "./fleet.js";
import { type Reading, readFleet, withPrefix } from "./read-fleet.js";
import { fetchHost, type HostXml, hostOf, isBond, labelsOf, ownNameServers, runningNameServers } from "./read-host.js";

const STATUS_WAIT_MS = 300_000;

const escaped = (value: string): string => value.replace(/[&<>"]/g, (sign) => `&#${sign.charCodeAt(0)};`);

const element = (name: string, content: string | readonly string[]): string =>
  `<${name}>${[content].flat().join("")}</${name}>`;

const reference = (name: string, id: string): string => `<${name} id="${escaped(id)}"/>`;

/** Says why the hosts could not be put back from a sandbox, if that is so. */
export async function obstacleTo({ api }: Site, hosts: readonly SpareHost[]): Promise<string | undefined> {
  if (api.version === 3) return "needs API v4";
  if (hosts.length < 2) return "needs two hosts";
  if (hosts.some(({ found }) => found.cluster !== hosts[0]?.found.cluster)) return "needs hosts of one cluster";
  for (const { id, name, found, freeNics } of hosts) {
    const { host, nics, attachments, unmanaged } = await fetchHost(api, id, false);
    const network = await api.send("GET", `/networks/${text(attachments[0], "network/id")}`);
    const isPlain = text(network, "name") === MANAGEMENT && !text(network, "vlan/id") && !Number(text(network, "mtu"));
    const isBare = attachments.length + unmanaged.length === 1 && !nics.some((nic) => isBond(nic) || labelsOf(nic)[0]);
    if (!isPlain || !isBare) return `needs ${name} to have only an untagged ${MANAGEMENT}, and no bond or label`;
    if (freeNics.length < 3) return `needs 3 free NICs on ${name}`;
    // A move to another cluster deletes fence agents, and their passwords cannot be read.
    if (found.powerManagement.length > 1) return `needs ${name} to have no fence agent`;
    if (Number(text(host, "summary/total")) > 0) return `needs ${name} to run no VM`;
  }
  return undefined;
}

export class Sandbox {
  readonly #number = String(randomInt(1e5, 1e6));
  /** The name of the data center and of its first cluster, and the start of every other engine-wide name. */
  readonly name = `${PREFIX}${this.#number}`;
  /** The first four bytes of the sandbox's MAC addresses, which are locally administered. */
  readonly macPrefix = `02${this.#number.replace(/../g, ":$&")}`;
  readonly #found = new Map<string, HostXml>();
  readonly #api: Api;

  constructor(
    readonly site: Site,
    readonly hosts: readonly SpareHost[],
  ) {
    this.#api = site.api;
  }

  /** A refresh is slow, so the engine asks only the named machines first. */
  read(refreshed: readonly string[] = []): Promise<Reading> {
    const ids = this.hosts.map(({ id }) => id);
    return readFleet(
      this.#api,
      this.name,
      ids,
      this.hosts.flatMap(({ id, name }) => (refreshed.includes(name) ? id : [])),
    );
  }

  freeNicsOf(host: string): string[] {
    return this.hosts.find(({ name }) => name === host)?.freeNics.toSorted() ?? [];
  }

  /** The name servers that the host ran when it was found. */
  nameServersOf(host: string): string[] {
    return runningNameServers(this.#found.get(host)?.attachments[0]);
  }

  async open(): Promise<void> {
    for (const { id, name } of this.hosts) this.#found.set(name, await fetchHost(this.#api, id, false));
    const home = await this.#api.send("GET", `/clusters/${this.hosts[0]?.found.cluster}`);
    const parts = ["major", "minor"].map((part) => element(part, text(home, `version/${part}`)));
    const common = [element("name", this.name), element("version", parts)];
    const dataCenter = await this.#post("/datacenters", element("data_center", [...common, element("local", "false")]));
    const cpu = element("cpu", element("type", escaped(text(home, "cpu/type"))));
    const fields = [...common, cpu, reference("data_center", text(dataCenter, "id"))];
    const cluster = await this.#post("/clusters", element("cluster", fields));
    await this.#onEachHost(async ({ id }) => {
      await this.#deactivate(id);
      await this.#edit(id, [reference("cluster", text(cluster, "id"))]);
      await this.#activate(id);
    });
  }

  /** Puts everything back, also after an `open` that failed. Gives a sentence for each thing that is left. */
  async close(): Promise<string[]> {
    const left: string[] = [];
    const note = ({ message }: Error): number => left.push(message);
    await this.#onEachHost(async (host) => void left.push(...(await this.#putBack(host)))).catch(note);
    if (left.length === 0) await this.#removeDefinitions().catch(note);
    return left.length > 0 ? [...left, `Things whose names start with ${this.name} may be left.`] : [];
  }

  /** Waits for every host, so that nothing is still under way when a failure is passed on. */
  async #onEachHost(work: (host: SpareHost) => Promise<void>): Promise<void> {
    const ends = await Promise.allSettled(this.hosts.map(work));
    const failures = ends.flatMap((end) => (end.status === "rejected" ? String(end.reason.message) : []));
    if (failures.length > 0) throw new Error(failures.join("\n"));
  }

  #post(path: string, body = "<action/>"): Promise<Xml> {
    return whenFree(() => this.#api.send("POST", path, body));
  }

  #edit(id: string, fields: readonly string[]): Promise<Xml> {
    return whenFree(() => this.#api.send("PUT", `/hosts/${id}`, element("host", fields)));
  }

  async #statusOf(id: string): Promise<string> {
    return text(await this.#api.send("GET", `/hosts/${id}`), "status");
  }

  async #bring(id: string, action: string, status: string): Promise<void> {
    if ((await this.#statusOf(id)) !== status) await this.#post(`/hosts/${id}/${action}`);
    const deadline = Date.now() + STATUS_WAIT_MS;
    while ((await this.#statusOf(id)) !== status) {
      if (Date.now() > deadline) throw new Error(`The host ${id} did not reach the status ${status}.`);
      await pause(this.site.applyOptions.pollMs ?? 250);
    }
  }

  #deactivate(id: string): Promise<void> {
    return this.#bring(id, "deactivate", "maintenance");
  }

  #activate(id: string): Promise<void> {
    return this.#bring(id, "activate", "up");
  }

  async #setUpNetworks(id: string, changes: readonly string[]): Promise<void> {
    await this.#post(`/hosts/${id}/setupnetworks`, element("action", changes));
    await this.#post(`/hosts/${id}/commitnetconfig`);
  }

  /** Leaves the host with its management network alone, which no step moves. */
  async #strip({ id, freeNics }: SpareHost): Promise<void> {
    const { nics, attachments, unmanaged } = await fetchHost(this.#api, id);
    for (const network of unmanaged) {
      await whenFree(() => this.#api.send("DELETE", `/hosts/${id}/unmanagednetworks/${text(network, "id")}`));
    }
    const spare = nics.filter((nic) => isBond(nic) || freeNics.includes(text(nic, "name")));
    const attached = attachments.filter((one) => spare.some((nic) => text(nic, "id") === text(one, "host_nic/id")));
    const removals = {
      removed_network_attachments: attached.map((one) => reference("network_attachment", text(one, "id"))),
      removed_bonds: nics.filter(isBond).map((bond) => reference("host_nic", text(bond, "id"))),
      removed_labels: nics.flatMap(labelsOf).map((label) => reference("network_label", label)),
    };
    const changes = Object.entries(removals).flatMap(([list, items]) => (items[0] ? element(list, items) : []));
    if (changes.length > 0) await this.#setUpNetworks(id, changes);
  }

  /** A machine keeps its name servers when its attachment loses them, so the old ones are sent first. */
  async #restoreNameServers(id: string, found: Xml): Promise<void> {
    const [attachment] = (await fetchHost(this.#api, id, false)).attachments;
    const send = (servers: readonly string[]): Promise<void> => {
      const list = servers.map((server) => element("name_server", server));
      const dns = element("dns_resolver_configuration", element("name_servers", list));
      const changed = `<network_attachment id="${text(attachment, "id")}">${dns}</network_attachment>`;
      return this.#setUpNetworks(id, [element("modified_network_attachments", changed)]);
    };
    const runsOthers = String(runningNameServers(attachment)) !== String(runningNameServers(found));
    if (runsOthers) await send(runningNameServers(found));
    if (runsOthers || String(ownNameServers(attachment)) !== String(ownNameServers(found))) {
      await send(ownNameServers(found));
    }
  }

  async #putBack(spare: SpareHost): Promise<string[]> {
    const { id, name } = spare;
    const found = this.#found.get(name);
    if (!found) return [];
    const was = hostOf(found, []);
    await this.#deactivate(id);
    await this.#strip(spare);
    await this.#edit(id, [reference("cluster", was.cluster)]);
    await this.#edit(id, [
      element("comment", escaped(was.comment)),
      element("spm", element("priority", String(was.spmPriority))),
      element("display", element("address", escaped(was.consoleAddress))),
    ]);
    await this.#restoreNameServers(id, found.attachments[0]);
    for (const tag of await this.#api.list(`/hosts/${id}/tags`, "tag")) {
      if (!was.tags.includes(text(tag, "name"))) await this.#api.send("DELETE", `/hosts/${id}/tags/${text(tag, "id")}`);
    }
    await this.#activate(id);
    const factsOf = (xml: HostXml) => ({
      ...hostOf(xml, []),
      nameServers: runningNameServers(xml.attachments[0]),
      devices: xml.nics.map((nic) => text(nic, "name")).sort(),
      powerManagement: all(xml.host, "power_management"),
    });
    return mismatches(factsOf(found), factsOf(await fetchHost(this.#api, id)), name);
  }

  /** A data center takes its networks with it. */
  async #removeDefinitions(): Promise<void> {
    const collections = { clusters: "cluster", datacenters: "data_center", macpools: "mac_pool", tags: "tag" };
    for (const [collection, item] of Object.entries(collections)) {
      for (const one of withPrefix(await this.#api.list(`/${collection}`, item), this.name)) {
        await whenFree(() => this.#api.send("DELETE", `/${collection}/${text(one, "id")}`));
      }
    }
  }
}
