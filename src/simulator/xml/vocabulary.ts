/**
 * The elements that a request may hold. A type lists its members as `name`, `name:type` or `name:type@since`,
 * for API v3 in schema order. `+` stands for the members of every resource, `any` for a type whose inside is
 * not checked, and `a|b` for an enumeration.
 */
import { type Element, Malformed } from "./element.js";

export type Vocabulary = Readonly<Record<string, string>>;

const QOS_LIMITS = `inbound_average:int inbound_peak:int inbound_burst:int outbound_average:int outbound_peak:int
  outbound_burst:int outbound_average_linkshare:int@3.6 outbound_average_upperlimit:int@3.6 outbound_average_realtime:int@3.6`;

export const V3_VOCABULARY: Vocabulary = {
  "+": "actions:any name description comment creation_status:any link:any",
  host: `+ address certificate:any status:any external_status:any@3.6 cluster:cluster port:int type storage_manager
    spm:spm@3.5 version:any hardware_information:any power_management:power_management ksm:any
    transparent_hugepages:any iscsi:iscsi root_password ssh:ssh statistics:any cpu:any memory:int
    max_scheduling_memory:int summary:any override_iptables protocol@3.5 reboot_after_installation os:any hooks:any
    libvirt_version:any display:any hosted_engine:any kdump_status@3.5 selinux:any@3.5 auto_numa_status@3.5
    numa_supported@3.5 live_snapshot_support@3.5 katello_errata:any@3.6 external_host_provider:any@3.6
    update_available@3.6 device_passthrough:any@3.6 storage_connection_extensions:any@3.6`,
  host_nic: `+ host:host network:network mac:empty ip:empty base_interface@3.5 vlan:number bonding:bonding boot_protocol
    statistics:any check_connectivity speed:int status:any mtu:int bridged custom_configuration
    override_configuration labels:labels properties:properties@3.5 virtual_functions_configuration:any@3.6
    qos:any@3.6 physical_function:host_nic@3.6`,
  action: `+ async grace_period:any host:host network:network root_password ssh:ssh image fence_type ticket:any
    proxy_ticket:any@3.6 iscsi:iscsi storage_domain:any cluster:cluster discard_snapshots exclusive vm:any
    snapshot:any template:any host_nics:host_nics modified_network_attachments:network_attachments@3.6
    removed_network_attachments:network_attachments@3.6 synchronized_network_attachments:network_attachments@3.6
    modified_bonds:host_nics@3.6 removed_bonds:host_nics@3.6 modified_labels:labels@3.6 removed_labels:labels@3.6
    check_connectivity connectivity_timeout:int virtual_functions_configuration:any@3.6 pause force option:empty
    fix_layout brick:any detach clone restore_memory disks:any succeeded resolution_type bricks:any job:any
    import_as_template maintenance_enabled storage_domains:any@3.5 disk:any@3.6 reason@3.6 logical_units:any@3.6
    use_sysprep@3.6 use_cloud_init@3.6 certificates:any@3.6 status:any fault:any iscsi_target
    power_management:power_management is_attached@3.5`,
  event: `+ code:int severity time correlation_id user:user vm:any storage_domain:any host:host template:any cluster:cluster
    data_center:any origin custom_id:int flood_rate:int custom_data`,
  host_nics: "actions:any host_nic:host_nic",
  bonding: "options:options slaves:host_nics",
  options: "option:empty",
  network: `+ data_center:any cluster:cluster ip:empty vlan:number stp status:any display mtu:int usages:usages required
    profile_required labels:labels qos:any@3.6`,
  usages: "usage",
  data_center:
    "+ storage_type local storage_format version:empty supported_versions:any status:any mac_pool:mac_pool@3.6 quota_mode@3.6",
  cluster: `+ cpu:any data_center:any memory_policy:any scheduling_policy:any version:empty supported_versions:any
    error_handling:any virt_service gluster_service threads_as_cores tunnel_migration trusted_service ha_reservation
    optional_reason@3.5 maintenance_reason_required@3.6 ballooning_enabled display:any ksm:any serial_number:any@3.5
    required_rng_sources:any@3.5 fencing_policy:any@3.5 migration:any@3.6 management_network:network@3.6`,
  vnic_profile:
    "+ network:network port_mirroring custom_properties:custom_properties pass_through:pass_through@3.6 qos:any@3.5",
  custom_properties: "custom_property:empty",
  pass_through: "mode",
  storage_domain: `+ data_center:any type status:any master storage:storage host:host format destroy storage_format
    import@3.5`,
  storage: `+ address type path mount_options vfs_type nfs_version nfs_timeo:int nfs_retrans:int logical_unit:logical_unit
    override_luns`,
  logical_unit: "port:int target username password portal address",
  mac_pool: "+ allow_duplicates default_pool ranges:ranges",
  ranges: "range:range",
  range: "from to",
  qos: `+ data_center:any ${QOS_LIMITS}`,
  power_management: `enabled address username password options:options status:any pm_proxies:pm_proxies agents:agents
    automatic_pm_enabled kdump_detection@3.5`,
  pm_proxies: "pm_proxy:pm_proxy",
  pm_proxy: "type",
  agents: "agent:agent",
  agent: `actions:any@3.6 name@3.6 description@3.6 comment@3.6 creation_status:any@3.6 link:any@3.6 address username
    password options:options encrypt_options@3.6 concurrent order:int port:int@3.6 host:host@3.6`,
  spm: "priority:int status:any",
  ssh: "+ port:int fingerprint authentication_method user:user",
  user: "+ domain:any department logged_in last_name user_name principal@3.5 password email roles:any groups:any",
  iscsi: "initiator port:int target username password portal address",
  permission: "+ role:named user:user group:named data_center:any cluster:cluster host:host",
  tag: "+ host:host vm:any user:user group:named parent:any",
  named: "+ domain:any mutable administrative",
  labels: "label:label",
  label: "+ network:network host_nic:host_nic",
  network_attachments: "network_attachment:network_attachment",
  network_attachment: `+ network:network host_nic:host_nic ip_address_assignments:assignments properties:properties
    reported_configurations:any host:host qos:any`,
  assignments: "ip_address_assignment:assignment",
  assignment: "ip:empty assignment_method",
  properties: "property:pair",
  pair: "name value",
  empty: "",
  number: "",
};

const BOOT_PROTOCOL = "none|dhcp|static|autoconf|poly_dhcp_autoconf";

export const V4_VOCABULARY: Vocabulary = {
  "+": "actions:any name description comment link:any",
  host: `+ address affinity_labels:any agents:any auto_numa_status certificate:any cluster:cluster cpu:any
    device_passthrough:any devices:any display:any external_host_provider:any
    external_network_provider_configurations:any external_status hardware_information:any hooks:any hosted_engine:any
    iscsi:iscsi katello_errata:any kdump_status ksm:any libvirt_version:any max_scheduling_memory:int memory:int
    network_attachments:network_attachments network_operation_in_progress:bool nics:host_nics numa_nodes:any
    numa_supported:bool os:os override_iptables:bool ovn_configured:bool@4.5 permissions:any port:int
    power_management:power_management protocol reinstallation_required:bool@4.4 root_password se_linux:any spm:spm
    ssh:ssh statistics:any status status_detail storage_connection_extensions:any storages:any summary:any tags:any
    transparent_hugepages:any type unmanaged_networks:any update_available:bool version:any
    vgpu_placement:consolidated|separated@4.3`,
  host_nic: `+ ad_aggregator_id:int base_interface bonding:bonding boot_protocol:${BOOT_PROTOCOL} bridged:bool
    check_connectivity:bool custom_configuration:bool host:host ip:ip ipv6:ip ipv6_boot_protocol:${BOOT_PROTOCOL}
    mac:mac mtu:int network:network network_labels:labels override_configuration:bool physical_function:host_nic
    properties:properties qos:any speed:int statistics:any status virtual_functions_configuration:any vlan:number`,
  action: `+ activate:bool@4.3 async:bool check_connectivity:bool cluster:cluster commit_on_success:bool@4.3
    connectivity_timeout:int correlation_id deploy_hosted_engine:bool fault:any fence_type force:bool grace_period:any
    host:host image iscsi:iscsi iscsi_targets:any job:any maintenance_after_restart:bool modified_bonds:host_nics
    modified_labels:labels modified_network_attachments:network_attachments power_management:power_management reason
    reboot:bool removed_bonds:host_nics removed_labels:labels removed_network_attachments:network_attachments
    root_password ssh:ssh status stop_gluster_service:bool synchronized_network_attachments:network_attachments
    timeout:int@4.4 undeploy_hosted_engine:bool upgrade_action:start|update_progress|finish@4.5
    upgrade_percent_complete:int@4.5`,
  event: `+ cluster:cluster code:int correlation_id custom_data custom_id:int data_center:any flood_rate:int host:host
    index:int origin severity:normal|warning|error|alert storage_domain:any template:any time user:user vm:any`,
  host_nics: "host_nic:host_nic",
  bonding: "active_slave:host_nic ad_partner_mac:mac options:options slaves:host_nics",
  mac: "address",
  ip: "address gateway netmask version:v4|v6",
  options: "option:option",
  option: "name type value",
  network: `+ cluster:cluster data_center:any display:bool dns_resolver_configuration:dns external_provider:named
    external_provider_physical_network:network ip:ip mtu:int network_labels:labels port_isolation:bool@4.4
    profile_required:bool qos:qos required:bool status stp:bool usages:usages vdsm_name vlan:number vnic_profiles:any`,
  usages: "usage:vm|display|migration|management|gluster|default_route",
  data_center: "+ local:bool mac_pool:mac_pool quota_mode status storage_format supported_versions:any version:version",
  cluster: `+ ballooning_enabled:bool bios_type@4.3 cpu:any custom_scheduling_policy_properties:any data_center:any display:any
    error_handling:any external_network_providers:any fencing_policy:any fips_mode@4.4 firewall_type gluster_service:bool
    gluster_tuned_profile ha_reservation:bool ksm:any mac_pool:mac_pool maintenance_reason_required:bool
    management_network:network memory_policy:any migration:any optional_reason:bool required_rng_sources:any
    scheduling_policy:any serial_number:any switch_type threads_as_cores:bool trusted_service:bool tunnel_migration:bool
    version:version virt_service:bool vnc_encryption:bool@4.3 log_max_memory_used_threshold:int@4.4
    log_max_memory_used_threshold_type@4.4 upgrade_in_progress:bool@4.5 upgrade_percent_complete:int@4.5`,
  version: "build:int full_version major:int minor:int revision:int",
  vnic_profile: `+ custom_properties:custom_properties failover:named@4.4 migratable:bool network:network
    network_filter:named pass_through:pass_through port_mirroring:bool qos:qos`,
  custom_properties: "custom_property:custom_property",
  custom_property: "name regexp value",
  pass_through: "mode:enabled|disabled",
  storage_domain: `+ data_center:any host:host import:bool master:bool status storage:storage
    storage_format:v1|v2|v3|v4|v5 type:data|iso|export`,
  storage: `+ address logical_units:logical_units mount_options nfs_retrans:int nfs_timeo:int nfs_version
    override_luns:bool path type vfs_type`,
  logical_units: "logical_unit:logical_unit",
  logical_unit: "address password port:int portal target username",
  mac_pool: "+ allow_duplicates:bool default_pool:bool permissions:any ranges:ranges",
  ranges: "range:range",
  range: "from to",
  qos: `+ data_center:any type ${QOS_LIMITS}`,
  os: "boot:any cmdline custom_kernel_cmdline initrd kernel reported_kernel_cmdline type version:any",
  power_management: `address agents:any automatic_pm_enabled:bool enabled:bool kdump_detection:bool options:options password
    pm_proxies:pm_proxies status type username`,
  pm_proxies: "pm_proxy:pm_proxy",
  pm_proxy: "type:cluster|dc|other_dc",
  agent:
    "+ address concurrent:bool encrypt_options:bool host:host options:options order:int password port:int type username",
  spm: "priority:int status",
  ssh: "+ authentication_method:password|publickey fingerprint port:int public_key@4.4 user:user",
  user: "+ department domain:any domain_entry_id email last_name namespace password principal user_name",
  iscsi: "address initiator password port:int portal target username",
  permission: "+ cluster:cluster data_center:any group:named host:host role:named user:user",
  tag: "+ group:named host:host parent:tag user:user vm:any",
  named: "+ administrative:bool domain:any mutable:bool",
  labels: "network_label:network_label",
  network_label: "+ host_nic:host_nic network:network",
  network_attachments: "network_attachment:network_attachment",
  network_attachment: `+ dns_resolver_configuration:dns host:host host_nic:host_nic in_sync:bool
    ip_address_assignments:assignments network:network properties:properties qos:any reported_configurations:any`,
  dns: "name_servers:name_servers",
  name_servers: "name_server",
  assignments: "ip_address_assignment:assignment",
  assignment: `assignment_method:${BOOT_PROTOCOL} ip:ip`,
  properties: "property:pair",
  pair: "name value",
  number: "",
};

const UUID = /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i;
const IDS_THAT_ARE_NO_UUID = ["label", "network_label", "number", "logical_unit"];

/** Member to type, in the listed order. */
export function membersOf(vocabulary: Vocabulary, type: string, version: number): Map<string, string> {
  const members = new Map<string, string>();
  for (const member of vocabulary[type]?.replace("+", vocabulary["+"] ?? "").match(/\S+/g) ?? []) {
    const [declaration = "", since = "0"] = member.split("@");
    const [name = "", memberType = "text"] = declaration.split(":");
    if (version >= Number(since)) members.set(name, memberType);
  }
  return members;
}

function isValueOf(type: string, text: string): boolean {
  if (type === "int") return /^[+-]?\d+$/.test(text.trim());
  if (type === "bool") return /^(true|false|1|0)$/.test(text.trim());
  return !type.includes("|") || type.split("|").includes(text.toLowerCase());
}

export function checkElement(vocabulary: Vocabulary, version: number, element: Element, type: string): void {
  if (type === "any") return;
  const { id, xmlns } = element.attributes;
  if (xmlns) throw new Malformed("syntax", `unexpected element (uri:"${xmlns}", local:"${element.name}")`);
  if (!isValueOf(type, element.content))
    throw new Malformed("value", `The string '${element.content}' isn't a valid value for '${element.name}'.`);
  if (id !== undefined && !UUID.test(id) && !IDS_THAT_ARE_NO_UUID.includes(type))
    throw new Malformed("id", `Invalid UUID string: ${id}`);
  const members = membersOf(vocabulary, type, version);
  for (const child of element.children) {
    const childType = members.get(child.name);
    if (!childType) throw new Malformed("syntax", `unexpected element (uri:"", local:"${child.name}")`);
    checkElement(vocabulary, version, child, childType);
  }
}
