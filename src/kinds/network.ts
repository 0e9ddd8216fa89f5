import { canonicalAddress } from "../model/address.js";
import type { NetworkFields } from "../model/definitions/desired.js";
import { comment, description, flag, link, NONE, name, orNone, orWord, schemaRef, whole } from "./codecs.js";
import { type Codec, field, type TableOf } from "./field.js";
import type { Kind } from "./kind.js";
import { qosEntries } from "./qos.js";

const MIN_MTU = 68;

const vlan: Codec<number | null> = {
  ...orNone(whole(0, 4094)),
  schema: { title: "a whole number from 0 to 4094, or none", minimum: 0, maximum: 4094, ...orWord("integer", NONE) },
};

/** 0 is the engine's default. */
const mtu: Codec<number> = {
  ...whole(0, 65536),
  schema: {
    title: `a whole number from ${MIN_MTU} to 65536, or default`,
    minimum: 0,
    maximum: 65536,
    ...orWord("integer", "default"),
  },
  takes: `${MIN_MTU} to 65536, or \`default\``,
  parse(written, report) {
    if (typeof written !== "number") return 0;
    if (written > 0 && written < MIN_MTU) {
      const message = `An MTU of ${written} is too small to carry IP.`;
      report({ code: "invalid-value", message, hint: `Write ${MIN_MTU} or more, or default.` });
    }
    return written;
  },
  format: (value) => value || "default",
  show: (value) => String(value || "default"),
};

const vmUsage: Codec<boolean> = {
  ...flag,
  read: (element, path) => element.words(path).some((usage) => usage.toLowerCase() === "vm"),
  write: (isForVms) => (isForVms ? ["vm"] : []),
};

/** The configuration checks that each is an address, as it does for a host's name servers. */
const nameServers: Codec<readonly string[]> = {
  schema: {
    title: "a list of at most 3 name servers, or none",
    items: { type: "string" },
    maxItems: 3,
    ...orWord("array", NONE),
  },
  storedSchema: { type: "array", items: { type: "string" } },
  takes: "up to 3 addresses, or `none`",
  parse: (written) => (Array.isArray(written) ? written.map(canonicalAddress) : []),
  format: (servers) => servers,
  read: (element, path) => element.words(path).map(canonicalAddress),
  write: (servers) => servers,
  show: (servers) => (servers.length > 0 ? servers : null),
};

export const network: Kind<TableOf<NetworkFields & { label?: string | null }>> = {
  name: "network",
  noun: "network",
  section: "networks",
  removal: "remove-network",
  rest: {
    collection: "networks",
    list: "networks",
    item: "network",
    order: ["description", "comment", "data_center", "vlan", "stp", "mtu", "usages", "profile_required", "qos"],
  },
  firstFields: ["description", "comment", "vlan", "vm", "dns", "qos", "label"],
  fields: {
    description,
    comment,
    vlan: field(vlan, "vlan/@id", "The VLAN tag. A change reaches every host at once.", { default: null }),
    mtu: field(
      mtu,
      "mtu",
      "The MTU. A change reaches every host at once. On engine 3.4, `default` takes two calls, by way of 1500.",
      { default: 0 },
    ),
    vm: field(
      vmUsage,
      "usages/usage",
      "Whether VMs can use the network, which makes it a bridge on each host. A new network is a VM network.",
      { initial: () => true },
    ),
    stp: field(
      flag,
      "stp",
      "Whether that bridge runs the spanning tree protocol. A host gets a change only when the network is next changed there.",
      { default: false },
    ),
    portIsolation: field(
      flag,
      "port_isolation",
      "Whether VMs on one host are kept from each other. It is fixed once the network exists.",
      { default: false, since: "portIsolation" },
    ),
    dns: field(nameServers, "dns_resolver_configuration/name_servers/name_server", "The name servers, in order.", {
      default: [],
      since: "networkDns",
    }),
    qos: field(orNone(link(qosEntries("host"))), "qos/@id", "An existing QoS entry for host networks.", {
      default: null,
      since: "networkQos",
    }),
    label: field(
      orNone({ ...name, schema: schemaRef("label") }),
      undefined,
      "The engine attaches the network to every interface that has this label.",
      { default: null, since: "labels" },
    ),
  },
};
