import { SERVICES, type Service } from "../model/definitions/desired.js";
import type { ClusterFields } from "../model/definitions/operation.js";
import { comment, level, link, name } from "./codecs.js";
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
    order: ["comment", "cpu", "data_center", "version", "virt_service", "gluster_service", "management_network"],
  },
  firstFields: ["comment", "cpuType"],
  fields: {
    level: field(
      level,
      "version",
      "The compatibility level. A new data center gets the lowest level of its declared clusters.",
      { createOnly: "level" },
    ),
    cpuType: field(
      name,
      { v3: "cpu/@id", v4: "cpu/type" },
      "The CPU type, such as `Intel Nehalem Family`. Engines before 4.2.1 need it to run VMs. The plan refuses one that the engine does not list.",
      { createOnly: "CPU type" },
    ),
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
  },
};
