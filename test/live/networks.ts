/** The two logical networks that scenarios attach: made for the run where the engine allows, and else borrowed. */
import { randomInt } from "node:crypto";
import { type Api, all, Refused, text, type Xml } from "./api.js";
import { hasLabel } from "./host-state.js";

export interface Network {
  readonly id: string;
  readonly name: string;
  readonly vlan?: number;
}

/** Neither is a VM network, and both have the default MTU, so they can share an interface on every engine. */
export interface Networks {
  readonly untagged?: Network;
  readonly tagged?: Network;
}

export const PREFIX = "hflive_";
const HIGHEST_TAG = 4000;

function networkOf(xml: Xml): Network {
  const tag = text(xml, "vlan/id");
  return { id: text(xml, "id"), name: text(xml, "name"), vlan: tag ? Number(tag) : undefined };
}

export class NetworkSupply {
  readonly #byCluster = new Map<string, Networks>();
  /** Noted before the call that makes one, since that may take effect and still fail. */
  readonly #made: { readonly name: string; readonly cluster: string }[] = [];

  constructor(
    private readonly api: Api,
    private readonly say: (line: string) => void,
  ) {}

  async forCluster(cluster: string): Promise<Networks> {
    const networks = this.#byCluster.get(cluster) ?? {
      untagged: (await this.#make(cluster, false)) ?? (await this.#borrow(cluster, false)),
      tagged: (await this.#make(cluster, true)) ?? (await this.#borrow(cluster, true)),
    };
    this.#byCluster.set(cluster, networks);
    return networks;
  }

  /** A name and a tag that no network has. Whatever gets that name is removed at the end. */
  async reserve(cluster: string): Promise<{ name: string; vlan: number }> {
    const taken = (await this.api.search("networks", "network")).map(networkOf);
    let [name, tag] = ["", HIGHEST_TAG];
    while (!name || taken.some((network) => network.name === name)) name = `${PREFIX}${randomInt(1e5, 1e6)}`;
    while (taken.some(({ vlan }) => vlan === tag)) tag--;
    this.#made.push({ name, cluster });
    return { name, vlan: tag };
  }

  async #make(cluster: string, isTagged: boolean): Promise<Network | undefined> {
    const { api } = this;
    const dataCenter = text(await api.send("GET", `/clusters/${cluster}`), "data_center/id");
    const { name, vlan } = await this.reserve(cluster);
    const fields = `<name>${name}</name><data_center id="${dataCenter}"/>${isTagged ? `<vlan id="${vlan}"/>` : ""}`;
    try {
      const network = networkOf(await api.send("POST", "/networks", `<network>${fields}<usages/></network>`));
      // A required network would make the cluster's other hosts non-operational, and 3.x needs the name to see that.
      const optional = `<network id="${network.id}"><name>${name}</name><required>false</required></network>`;
      await api.send("POST", `/clusters/${cluster}/networks`, optional);
      this.say(`Made the network ${name}.`);
      return network;
    } catch (error) {
      if (!(error instanceof Refused)) throw error;
      this.say(`Could not make ${isTagged ? "a tagged" : "an untagged"} network: ${error.message}`);
      return undefined;
    }
  }

  /** The ids of the networks that any host of the cluster carries. */
  async #inUse(cluster: string): Promise<string[]> {
    const ids: string[] = [];
    for (const host of await this.api.search("hosts", "host")) {
      if (text(host, "cluster/id") !== cluster) continue;
      const nics = await this.api.list(`/hosts/${text(host, "id")}/nics`, "host_nic");
      ids.push(...nics.map((nic) => text(nic, "network/id")));
    }
    return ids;
  }

  async #borrow(cluster: string, isTagged: boolean): Promise<Network | undefined> {
    const inUse = await this.#inUse(cluster);
    for (const xml of await this.api.list(`/clusters/${cluster}/networks`, "network")) {
      const network = networkOf(xml);
      const hasDuty =
        [text(xml, "required"), text(xml, "display")].includes("true") || all(xml, "usages/usage").length > 0;
      const isPlain = !Number(text(xml, "mtu")) && all(xml, "external_provider").length === 0;
      if (hasDuty || !isPlain || inUse.includes(network.id) || (network.vlan !== undefined) !== isTagged) continue;
      if (await hasLabel(this.api, `/networks/${network.id}`)) continue;
      this.say(`Using the network ${network.name}, which no host of its cluster carries.`);
      return network;
    }
    return undefined;
  }

  async #remove(name: string, cluster: string): Promise<void> {
    const { api } = this;
    const id = (await api.search("networks", "network")).map(networkOf).find((one) => one.name === name)?.id;
    if (!id) return;
    // The engine would allow it, and leave the host with an unmanaged network that is harder to remove.
    if ((await this.#inUse(cluster)).includes(id)) throw new Error("a host still carries it");
    const assigned = await api.list(`/clusters/${cluster}/networks`, "network");
    if (assigned.some((one) => text(one, "id") === id)) await api.send("DELETE", `/clusters/${cluster}/networks/${id}`);
    await api.send("DELETE", `/networks/${id}`);
  }

  /** Removes those that it made, and gives a sentence for each that stays. */
  async putBack(): Promise<string[]> {
    const left: string[] = [];
    for (const { name, cluster } of this.#made) {
      await this.#remove(name, cluster).catch(({ message }) =>
        left.push(`the network ${name} may be left: ${message}`),
      );
    }
    return left;
  }
}
