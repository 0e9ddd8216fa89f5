import { SERVICES, type Service } from "../model/definitions/desired.js";
import type { ClusterFields } from "../model/definitions/operation.js";
import { FENCING_FIELDS, MEMORY_FIELDS, MIGRATION_FIELDS, SCHEDULING_FIELDS } from "./cluster-policies.js";
import { policyChecks, withAllProperties } from "./cluster-rules.js";
import { comment, description, level, link, name, oneOf } from "./codecs.js";
import { type Codec, field, type TableOf } from "./field.js";
import { type Kind, targetOf } from "./kind.js";
import { macPool } from "./mac-pool.js";

const SERVICE_LIST = { type: "array", items: { enum: SERVICES } };

/** The engine has a flag for each service. One that shows neither runs VMs. */
const services: Codec<readonly Service[]> = {
  schema: { title: "a list of virt, gluster or both", ...SERVICE_LIST, minItems: 1 },
  storedSchema: SERVICE_LIST,
  takes: "list of `virt`, `gluster`",
  parse: (written) => SERVICES.filter((service) => Array.isArray(written) && written.includes(service)),
  format: (value) => value,
  read: (element) => SERVICES.filter((service) => element.flag(`${service}_service`) ?? service === "virt"),
  write: (value) => Object.fromEntries(SERVICES.map((service) => [`${service}_service`, value.includes(service)])),
  show: (value) => (value.length > 0 ? value : null),
};

export const cluster: Kind<TableOf<ClusterFields>> = {
  name: "cluster",
  noun: "cluster",
  section: "clusters",
  // Pipelines that remove clusters have always allowed this hazard.
  removal: "remove-network",
  rest: {
    collection: "clusters",
    list: "clusters",
    item: "cluster",
    order: [
      "description",
      "comment",
      "cpu",
      "data_center",
      "memory_policy",
      "scheduling_policy",
      "version",
      "error_handling",
      "virt_service",
      "gluster_service",
      "ballooning_enabled",
      "ksm",
      "fencing_policy",
      "migration",
      "management_network",
    ],
  },
  firstFields: ["comment", "cpuType"],
  fields: {
    level: field(level, "version", "The compatibility level. By default it is that of the data center.", {
      createOnly: "level",
      isUpgraded: true,
    }),
    cpuType: field(
      name,
      { v3: "cpu/@id", v4: "cpu/type" },
      "The CPU type, such as `Intel Nehalem Family`. Engines before 4.2.1 need it to run VMs. The plan refuses one that the engine does not list.",
      { createOnly: "CPU type", isUpgraded: true },
    ),
    description,
    comment,
    services: field(
      services,
      "",
      "Whether the hosts run VMs, serve Gluster volumes or both. It can change only while the cluster has no hosts.",
      { initial: () => ["virt"], isImported: (live) => Array.isArray(live.services) && live.services.length > 0 },
    ),
    macPool: field(
      link(targetOf(macPool)),
      "mac_pool/@id",
      "The MAC pool from which new interfaces of VMs get their addresses.",
      { since: "clusterMacPools" },
    ),
    ...MEMORY_FIELDS,
    ...MIGRATION_FIELDS,
    ...FENCING_FIELDS,
    ...SCHEDULING_FIELDS,
    onHostError: field(
      oneOf(["migrate", "migrate_highly_available", "do_not_migrate"]),
      "error_handling/on_error",
      "What becomes of the VMs of a host that turns non-operational.",
      { default: "migrate" },
    ),
    firewall: field(
      oneOf(["firewalld", "iptables"]),
      "firewall_type",
      "The firewall that an installation sets up. A change reaches a host only with `--reinstall`.",
      { default: "firewalld", initial: () => "firewalld", since: "firewallType" },
    ),
    switchType: field(
      oneOf(["legacy", "ovs"]),
      "switch_type",
      "Linux bridges or Open vSwitch. A change puts every network of its hosts out of sync.",
      { default: "legacy", since: "switchType" },
    ),
  },
  settle: withAllProperties,
  check: policyChecks,
};
