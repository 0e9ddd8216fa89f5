/** Bodies of network calls. */
import { named } from "./wire.js";

type Options = Record<string, string | number>;

const each = <T>(items: readonly T[], render: (item: T) => string): string => items.map(render).join("");

export const bond = (name: string, slaves: string[], options: Options): string => {
  const listed = each(Object.entries(options), ([key, value]) => named("option", key, `<value>${value}</value>`));
  const members = each(slaves, (slave) => named("host_nic", slave));
  return `<modified_bonds>${named("host_nic", name, `<bonding><options>${listed}</options><slaves>${members}</slaves></bonding>`)}</modified_bonds>`;
};

export const removeBond = (name: string): string => `<removed_bonds>${named("host_nic", name)}</removed_bonds>`;

export const attach = (network: string, base: string, inside = "", id?: string): string =>
  `<modified_network_attachments><network_attachment${id ? ` id="${id}"` : ""}>${named("network", network)}${named("host_nic", base)}${inside}</network_attachment></modified_network_attachments>`;

export const detach = (id: string): string =>
  `<removed_network_attachments><network_attachment id="${id}"/></removed_network_attachments>`;

export const nameServers = (...servers: string[]): string =>
  `<dns_resolver_configuration><name_servers>${each(servers, (server) => `<name_server>${server}</name_server>`)}</name_servers></dns_resolver_configuration>`;

/** The whole layout of API v3: the management network on eth0, and these entries. */
export const wholeLayout = (entries = ""): string =>
  `<host_nics>${named("host_nic", "eth0", `${named("network", "ovirtmgmt")}<boot_protocol>dhcp</boot_protocol>`)}${entries}</host_nics>`;

export const synchronize = (id: string): string =>
  `<synchronized_network_attachments><network_attachment id="${id}"/></synchronized_network_attachments>`;

const assignment =
  (version: string) =>
  (method: string, details = ""): string =>
    `<ip_address_assignments><ip_address_assignment><assignment_method>${method}</assignment_method><ip>${details}<version>${version}</version></ip></ip_address_assignment></ip_address_assignments>`;

export const ipv4 = assignment("v4");
export const ipv6 = assignment("v6");
