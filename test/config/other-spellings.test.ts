/** Each option of Ansible's oVirt modules, and of nmstate, is one of our keys or gets a pointer of its own. */
import { describe, expect, test } from "vitest";
import { problemsOf } from "./support.js";

const host = (keys: object) => ({ hosts: { h: keys } });
const network = (keys: object) => ({ dataCenters: { d: { networks: { n: keys } } } });
const EVERY_MODULE = "auth timeout wait poll_interval fetch_nested nested_attributes name state";

const PLACES: [string, (keys: object) => object, string][] = [
  [
    "ovirt_host",
    host,
    `${EVERY_MODULE} id ssh_port password public_key ssh_public_key enroll_certificate kdump_integration spm_priority
    override_iptables force reboot_after_installation override_display kernel_params hosted_engine
    power_management_enabled activate iscsi check_upgrade reboot_after_upgrade vgpu_placement`,
  ],
  ["ovirt_host_network", host, "bond interface check save sync_networks"],
  ["its bond", (keys) => host({ bonds: { bond0: keys } }), "name interfaces"],
  [
    "its networks",
    (keys) => host({ networks: { n: keys } }),
    "name boot_protocol address netmask gateway version custom_properties",
  ],
  [
    "ovirt_host_pm",
    (keys) => host({ powerManagement: { agents: [{ type: "apc", address: "a", ...keys }] } }),
    `${EVERY_MODULE} port slot encrypt_options`,
  ],
  [
    "ovirt_permission",
    (keys) => host({ permissions: [{ role: "r", user: "u", ...keys }] }),
    "auth state user_name group_name authz_name namespace object_type object_name object_id",
  ],
  ["ovirt_network", network, `${EVERY_MODULE} id data_center vlan_tag vm_network external_provider clusters`],
  [
    "its clusters",
    (keys) => ({ clusters: { c: { networks: { n: keys } } } }),
    "name assigned display migration gluster default_route",
  ],
  [
    "ovirt_vnic_profile",
    (keys) => network({ vnicProfiles: { p: keys } }),
    `${EVERY_MODULE} network data_center network_filter custom_properties pass_through port_mirroring`,
  ],
  [
    "ovirt_cluster",
    (keys) => ({ clusters: { c: keys } }),
    `${EVERY_MODULE} id data_center cpu_type cpu_arch compatibility_version network virt gluster description
    scheduling_policy memory_policy ballooning ksm fence_enabled switch_type firewall_type mac_pool`,
  ],
  [
    "ovirt_datacenter",
    (keys) => ({ dataCenters: { d: keys } }),
    `${EVERY_MODULE} id description comment local compatibility_version quota_mode mac_pool`,
  ],
  ["ovirt_auth", (keys) => ({ engine: keys }), "hostname ca_file insecure timeout kerberos compress headers"],
  ["nmstate's bond", (keys) => host({ bonds: { bond0: keys } }), "name type state link-aggregation port ipv4 ipv6 mtu"],
  ["nmstate's VLAN", (keys) => host({ networks: { n: keys } }), "name type state vlan base-iface mtu"],
  [
    "nmstate's ipv4",
    (keys) => host({ networks: { n: { ipv4: { address: "192.0.2.2/24", ...keys } } } }),
    "enabled dhcp ip prefix-length auto-dns auto-gateway auto-routes",
  ],
];

describe.each(PLACES)("%s", (_, place, options) => {
  const hintsFor = (key: string) =>
    problemsOf(JSON.stringify({ version: 1, ...place({ [key]: "absent" }) }))
      .filter(({ code }) => code === "unknown-key")
      .map(({ hint }) => hint);

  test("has no option that gets only the list of our keys", () => {
    const unpointed = options
      .split(/\s+/)
      .filter((key) => hintsFor(key).some((hint) => /^The keys here/.test(hint ?? "")));
    expect(unpointed).toEqual([]);
    expect(hintsFor("zzzzzz")).toEqual([expect.stringMatching(/^The keys here/)]);
  });
});

test.each([
  ["kdump_integration: enabled", "kdump_integration: enabled", "powerManagement: { kdump: true }"],
  ["override_display: a.example.com", "override_display: a.example.com", "consoleAddress"],
  ["auth: admin:hunter2", "auth: ***", '"engine"'],
  ["iscsi: { password: hunter2 }", "iscsi: { password: *** }", "action iscsilogin"],
])("%s is shown as %s", (line, shown, pointer) => {
  const [problem] = problemsOf(`version: 1\nhosts:\n  h:\n    ${line}\n`);
  expect(problem).toMatchObject({ excerpt: `    ${shown}`, hint: expect.stringContaining(pointer) });
});
