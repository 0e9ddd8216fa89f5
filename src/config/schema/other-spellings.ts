/** Points from what Ansible's oVirt modules and nmstate call a thing to what it is called here. */
import type { KeyPath } from "../../model/desired.js";
import { entriesOf, type List } from "../text/tree.js";
import { type Schema, schemaAt } from "./schema.js";

/** Words that are separated by spaces, and the hint for each of them. */
type Table = Readonly<Record<string, string>>;

const write = (example: string): string => `Write it as "${example}".`;
const meant = (key: string): string => `Did you mean "${key}"?`;
const flag = (command: string): string => `That is an action and not a state: run "hostform ${command}".`;

const BY_NAME = "The name is the entry's key, so leave this out.";
const ABSENT = 'Write "NAME: absent" in place of the mapping to remove it. Otherwise leave this out.';
const ADDRESS = write("ipv4: 192.0.2.11/24");
const METHOD = 'Write "ipv4: dhcp", "ipv4: none" or a static address such as "ipv4: 192.0.2.11/24".';
const GATEWAY = write("ipv4: { address: 192.0.2.11/24, gateway: 192.0.2.1 }");
const BOND = write("bonds: { bond0: { slaves: [eth2, eth3], mode: 802.3ad } }");
const LAYOUT = 'Write bonds under "bonds", and under "networks" each network with its "interface".';
const ASSIGN = write("clusters: { CLUSTER: { networks: { NETWORK: { required: true } } } }");
export const ON_THE_NETWORK = 'VLAN tag and MTU belong to the logical network, under "dataCenters".';
const ROLE = 'Write it on the cluster, as in "roles: { migration: NETWORK }".';
const UNMANAGED = "hostform does not manage this and leaves it as it is, so leave it out.";
const TIMEOUT = "Give --timeout on the command line.";
const NEEDLESS = "hostform has no need of it, so leave it out.";

/** What every Ansible module takes. */
const MODULE: Table = {
  auth: 'The login belongs under "engine", at the top of the file.',
  timeout: TIMEOUT,
  "wait poll_interval fetch_nested nested_attributes": NEEDLESS,
};
const BY_ID: Table = { id: 'Things are matched by name. To rename one, write "renamedFrom".' };

const IP: Table = {
  "prefix prefix_length prefix-length": meant("netmask"),
  ip: meant("address"),
  "enabled dhcp autoconf boot_protocol": METHOD,
  "next-hop-address": meant("gateway"),
  "auto-dns auto-gateway auto-routes": "The engine decides that, by the network that has the default route.",
};

const HOST = ["hosts", ""];
const ATTACHMENT = [...HOST, "networks", ""];
const NETWORK = ["dataCenters", "", "networks", ""];
const CLUSTER = ["clusters", ""];

const KEYS: readonly (readonly [KeyPath, Table])[] = [
  [
    [],
    {
      "auth ovirt_auth": meant("engine"),
      "data_centers data_center data_center_name": meant("dataCenters"),
      "logical_networks networks": write("dataCenters: { Default: { networks: { NAME: { vlan: 20 } } } }"),
      "host_networks interfaces routes dns-resolver": `It belongs to a host or a profile. ${LAYOUT}`,
    },
  ],
  [
    ["engine"],
    {
      "hostname fqdn": meant("url"),
      user: meant("username"),
      insecure: "Give --insecure on the command line.",
      timeout: TIMEOUT,
      kerberos: 'hostform logs in with "password" or "token".',
      "compress headers": NEEDLESS,
    },
  ],
  [
    HOST,
    {
      ...MODULE,
      ...BY_ID,
      name: BY_NAME,
      "bond link-aggregation": BOND,
      "interface interfaces": LAYOUT,
      "public_key ssh_public_key": write("ssh: { authentication: publickey }"),
      password: meant("rootPassword"),
      ssh_port: write("ssh: { port: 22 }"),
      kernel_params: meant("kernelParameters"),
      override_display: meant("consoleAddress"),
      reboot_after_installation: meant("rebootAfterInstall"),
      power_management_enabled: write("powerManagement: { enabled: true }"),
      kdump_integration: write("powerManagement: { kdump: true }"),
      vgpu_placement: UNMANAGED,
      force: "hostform forces nothing, so leave this out.",
      iscsi: flag("action iscsilogin HOST"),
      activate: 'Write "state: up" or "state: maintenance".',
      sync_networks: 'Write "sync: true" on each network.',
      "save check": "hostform checks and saves every network change, so leave this out.",
      "check_upgrade reboot_after_upgrade": flag("apply --upgrade HOST"),
      enroll_certificate: flag("apply --enroll-certificate HOST"),
      routes: GATEWAY,
      "dns-resolver": 'Write "dns" on the network that has the default route.',
    },
  ],
  [
    [...HOST, "bonds", ""],
    {
      name: BY_NAME,
      state: ABSENT,
      "port ports members interfaces": meant("slaves"),
      "link-aggregation type": BOND,
      "ipv4 ipv6": 'An address belongs to a network on the bond, under "networks".',
      "bonding_opts bond_options": meant("options"),
      "miimon lacp_rate xmit_hash_policy primary": 'It belongs under "options".',
    },
  ],
  [
    ATTACHMENT,
    {
      name: BY_NAME,
      state: ABSENT,
      "boot_protocol bootproto": METHOD,
      "address netmask prefix ip": ADDRESS,
      routes: GATEWAY,
      version: 'Write the address under "ipv4" or "ipv6".',
      custom_properties: meant("properties"),
      "base-iface base_iface bond nic": meant("interface"),
      "nameservers dns-resolver": meant("dns"),
      "vlan_tag vlan_id type": ON_THE_NETWORK,
    },
  ],
  [[...ATTACHMENT, "ipv4"], IP],
  [[...ATTACHMENT, "ipv6"], IP],
  [
    [...HOST, "powerManagement", "agents", 0],
    {
      ...MODULE,
      name: 'The host is the key under "hosts", so leave this out.',
      state: "The list is complete, so an agent that it lacks is removed. Leave this out.",
      user: meant("username"),
      "port slot": write("options: { port: 623 }"),
      encrypt_options: "Leave it out. The engine decides that.",
    },
  ],
  [
    [...HOST, "permissions", 0],
    {
      ...MODULE,
      user_name: meant("user"),
      group_name: meant("group"),
      "authz_name namespace": write("user: NAME@DOMAIN"),
      "object_type object_name object_id": "The permission is on this host, so leave this out.",
      state: "hostform grants permissions and never revokes one, so leave this out.",
    },
  ],
  [
    ["dataCenters", ""],
    {
      ...MODULE,
      "name id": BY_NAME,
      state: "A data center that is listed is created, and none is ever removed. Leave this out.",
      compatibility_version: meant("level"),
      quota_mode: meant("quota"),
      mac_pool: 'Write "macPool" on each of its clusters.',
    },
  ],
  [
    NETWORK,
    {
      ...MODULE,
      ...BY_ID,
      name: BY_NAME,
      state: ABSENT,
      "vlan_tag vlan_id": meant("vlan"),
      vm_network: meant("vm"),
      "clusters required": ASSIGN,
      data_center: 'The data center is the key under "dataCenters", so leave this out.',
      "dns_resolver_configuration nameservers": meant("dns"),
      external_provider: "hostform leaves provider networks alone.",
    },
  ],
  [
    [...NETWORK, "vnicProfiles", ""],
    {
      ...MODULE,
      name: BY_NAME,
      state: ABSENT,
      "network data_center": "The profile belongs to the network that it stands under, so leave this out.",
      network_filter: meant("filter"),
      custom_properties: meant("properties"),
    },
  ],
  [
    CLUSTER,
    {
      ...MODULE,
      "name id": BY_NAME,
      compatibility_version: meant("level"),
      cpu_arch: UNMANAGED,
      "scheduling_policy scheduling_policy_properties": write(
        "scheduling: { policy: NAME, properties: { NAME: VALUE } }",
      ),
      "memory_policy ballooning ksm ksm_numa": write("memory: { overcommit: 150, ballooning: true, ksm: true }"),
      "migration_policy migration_bandwidth": write("migration: { policy: minimal-downtime, bandwidth: auto }"),
      "fence_enabled fence_skip_if_sd_active": write("fencing: { enabled: true, skipIfStorageActive: true }"),
      resilience_policy: meant("onHostError"),
      firewall_type: meant("firewall"),
      "gluster virt": write("services: [virt, gluster]"),
      network: write("roles: { management: NETWORK }"),
    },
  ],
  [[...CLUSTER, "networks", ""], { name: BY_NAME, assigned: ABSENT, "display migration gluster default_route": ROLE }],
];

const VALUES: readonly (readonly [KeyPath, Table])[] = [
  [
    [...HOST, "bonds", "", "mode"],
    {
      "lacp 8023ad ieee802.3ad": meant("802.3ad"),
      "round-robin roundrobin rr": meant("balance-rr"),
      "failover backup": meant("active-backup"),
      xor: meant("balance-xor"),
      tlb: meant("balance-tlb"),
      alb: meant("balance-alb"),
    },
  ],
  [
    [...HOST, "state"],
    {
      "present active": 'Write "up", or leave the key out to keep the status that the host has.',
      reinstalled: flag("apply --reinstall HOST"),
      upgraded: flag("apply --upgrade HOST"),
      "started stopped restarted": 'That is an action and not a state. See "hostform action --help".',
    },
  ],
  [[...CLUSTER, "state"], { present: "A cluster that is listed is present, so leave the key out." }],
];

function finderIn(tables: typeof KEYS): (word: string, schema: Schema) => string | undefined {
  const bySchema = new Map(tables.map(([path, table]) => [schemaAt(path), Object.entries(table)]));
  return (word, schema) => bySchema.get(schema)?.find(([words]) => words.split(" ").includes(word.toLowerCase()))?.[1];
}

export const hintForKey = finderIn(KEYS);
export const hintForValue = finderIn(VALUES);

/** Ansible keeps a login under these. */
const LOGIN_KEYS = ["auth", "ovirt_auth", "iscsi", "headers", "password"];

/** The key is another tool's word for something that is no secret. */
export const isPlainForeignKey = (key: string, schema: Schema): boolean =>
  hintForKey(key, schema) !== undefined && !LOGIN_KEYS.includes(key.toLowerCase());

/** Both tools have lists of mappings, where hostform has one mapping by name, or one address. */
export function hintForList(schema: Schema, { items: [first] }: List): string | undefined {
  if (entriesOf(first).has("ip")) return ADDRESS;
  const isByName = typeof schema.additionalProperties === "object";
  return isByName && first ? "Make each name a key, as in { NAME: ... }, in place of the list." : undefined;
}
