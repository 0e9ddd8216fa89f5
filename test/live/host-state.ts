/** A host as the engine's API shows it. Every verdict of the live tests rests on this. */
import { setTimeout as pause } from "node:timers/promises";
import { type Api, all, Refused, text, type Xml } from "./api.js";

export interface Device {
  /** The id of the network that it carries, or nothing. */
  readonly network: string;
  /** `none`, `dhcp` or `ADDRESS/NETMASK`, followed by ` via GATEWAY` where there is one. Leases are left out. */
  readonly ipv4: string;
  /** A static address only. */
  readonly ipv6: string;
  readonly mtu: string;
  readonly slaves: readonly string[];
  readonly options: Readonly<Record<string, string>>;
  readonly properties: Readonly<Record<string, string>>;
}

export interface HostState {
  readonly status: string;
  readonly cluster: string;
  readonly comment: string;
  readonly tags: readonly string[];
  readonly powerManagement: readonly string[];
  readonly devices: Readonly<Record<string, Device>>;
}

const statusOf = (xml: Xml): string => text(xml, "status/state") || text(xml, "status");

export const pairs = (items: readonly Xml[]): Record<string, string> =>
  Object.fromEntries(items.map((item) => [text(item, "name"), text(item, "value")]).sort());

function addressOf(nic: Xml, family: "ip" | "ipv6"): string {
  const [address, netmask, gateway] = ["address", "netmask", "gateway"].map((key) => text(nic, `${family}/${key}`));
  const via = ["", "0.0.0.0", "::"].includes(gateway ?? "") ? "" : ` via ${gateway}`;
  return address ? `${address}/${netmask}${via}` : "none";
}

function deviceOf(nic: Xml, nics: readonly Xml[]): Device {
  const nameOf = (slave: Xml): string =>
    text(nics.find((other) => text(other, "id") === text(slave, "id")) ?? slave, "name");
  return {
    network: text(nic, "network/id") || text(nic, "network/name"),
    ipv4: text(nic, "boot_protocol") === "dhcp" ? "dhcp" : addressOf(nic, "ip"),
    ipv6: text(nic, "ipv6_boot_protocol") === "static" ? addressOf(nic, "ipv6") : "none",
    mtu: text(nic, "mtu").replace(/^0?$/, "1500"),
    slaves: all(nic, "bonding/slaves/host_nic").map(nameOf).sort(),
    options: pairs(all(nic, "bonding/options/option")),
    properties: pairs(all(nic, "properties/property")),
  };
}

const TRIES = 40;

/** The engine's own work holds the host's lock now and then. Engines 4.x then refuse a refresh without a reason. */
const isLocked = (error: unknown): boolean =>
  error instanceof Refused && (error.status === 409 || (error.status === 400 && error.message.endsWith("[]")));

/** Sends a request again while the engine is busy. */
export async function whenFree(send: () => Promise<Xml>): Promise<Xml> {
  for (let tries = 1; ; tries++) {
    try {
      return await send();
    } catch (error) {
      if (!isLocked(error) || tries === TRIES) throw error;
      await pause(250);
    }
  }
}

/** The NIC list is the engine's stored copy until the engine has asked the machine. */
export const refresh = (api: Api, path: string): Promise<Xml> =>
  whenFree(() =>
    api.version === 3 ? api.send("GET", `${path};force`) : api.send("POST", `${path}/refresh`, "<action/>"),
  );

/** The engine's record, however old. */
export async function recordOf(api: Api, id: string): Promise<HostState> {
  const path = `/hosts/${id}`;
  const host = await api.send("GET", path);
  const nics = await api.list(`${path}/nics`, "host_nic");
  const tags = await api.list(`${path}/tags`, "tag");
  const agents =
    api.version === 4 ? await api.list(`${path}/fenceagents`, "agent") : all(host, "power_management/agents/agent");
  return {
    status: statusOf(host),
    cluster: text(host, "cluster/id"),
    comment: text(host, "comment"),
    tags: tags.map((tag) => text(tag, "name")).sort(),
    powerManagement: [
      text(host, "power_management/enabled"),
      ...agents.map((agent) => `${text(agent, "type")} ${text(agent, "address")}`).sort(),
    ],
    devices: Object.fromEntries(nics.map((nic) => [text(nic, "name"), deviceOf(nic, nics)])),
  };
}

export async function readHost(api: Api, id: string): Promise<HostState> {
  await refresh(api, `/hosts/${id}`);
  return recordOf(api, id);
}

/** One sentence for each thing that is not as it was. */
export function differences(before: HostState, after: HostState): string[] {
  const facts = ({ devices, ...fields }: HostState): Record<string, unknown> => ({ ...fields, ...devices });
  const [was, is] = [facts(before), facts(after)];
  return Object.keys({ ...was, ...is }).flatMap((name) => {
    const [old, now] = [was[name], is[name]].map((value) => JSON.stringify(value) ?? "not there");
    return old === now ? [] : `${name} was ${old} and is ${now}`;
  });
}

export async function hasLabel(api: Api, path: string): Promise<boolean> {
  const [segment, item] = api.version === 3 ? ["labels", "label"] : ["networklabels", "network_label"];
  return (await api.list(`${path}/${segment}`, item)).length > 0;
}

/** The NICs that nothing uses, those with a link first. */
export async function freeNics(api: Api, id: string, { devices }: HostState): Promise<string[]> {
  const isUsed = (name: string): boolean =>
    Object.entries(devices).some(([other, { slaves }]) => slaves.includes(name) || other.startsWith(`${name}.`));
  const nics = await api.list(`/hosts/${id}/nics`, "host_nic");
  const free: Xml[] = [];
  for (const nic of nics) {
    const name = text(nic, "name");
    const { network, ipv4, ipv6, mtu } = deviceOf(nic, nics);
    const isPhysical = !/^bond|\./.test(name) && all(nic, "bonding").length === 0 && !text(nic, "vlan/id");
    const isBare = !network && ipv4 === "none" && ipv6 === "none" && mtu === "1500";
    const isBase = nics.some((other) => text(other, "base_interface") === name);
    if (!isPhysical || !isBare || isBase || isUsed(name)) continue;
    if (!(await hasLabel(api, `/hosts/${id}/nics/${text(nic, "id")}`))) free.push(nic);
  }
  const named = (linked: boolean): string[] =>
    free.flatMap((nic) => ((statusOf(nic) === "up") === linked ? text(nic, "name") : [])).sort();
  return [...named(true), ...named(false)];
}
