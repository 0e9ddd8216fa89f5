import { NotFound } from "../core/refusal.js";
import { type Call, ContainerError, type Reply, type Routes, versionOf } from "./call.js";
import { hostActions } from "./render/host.js";
import { labelsRel } from "./render/nic.js";
import { ACCESS_ROUTES } from "./routes/access.js";
import { HOST_ACTIONS } from "./routes/actions.js";
import { ATTACHMENT_ROUTES } from "./routes/attachments.js";
import { CAPABILITY_ROUTES } from "./routes/capabilities.js";
import { CLUSTER_ACTION_ROUTES, CLUSTER_ROUTES } from "./routes/clusters.js";
import { DATA_CENTER_ROUTES, QOS_ROUTES } from "./routes/data-centers.js";
import { ENGINE_ROUTES } from "./routes/engine.js";
import { glusterRoutes } from "./routes/gluster.js";
import { FENCE_AGENT_ROUTES, HOST_ROUTES } from "./routes/hosts.js";
import { ISCSI_BOND_ROUTES } from "./routes/iscsi-bonds.js";
import { LEVEL_ROUTES } from "./routes/levels.js";
import { MAC_POOL_ROUTES } from "./routes/mac-pools.js";
import { networkRoutes, PROVIDER_ROUTES } from "./routes/networks.js";
import { LEGACY_NIC_ROUTES, LLDP_ROUTES, NIC_ROUTES, nicLabelRoutes } from "./routes/nics.js";
import { OPTION_ROUTES } from "./routes/options.js";
import { FILTER_ROUTES, PROFILE_ROUTES } from "./routes/profiles.js";
import { SCHEDULING_ROUTES } from "./routes/scheduling.js";
import { STORAGE_IMPORT_ROUTES, STORAGE_ROUTES } from "./routes/storage.js";
import { HOST_DEVICE_ROUTES, VM_ROUTES } from "./routes/vms.js";

type Handler = (call: Call) => Reply | Promise<Reply>;

const tables = new Map<string, ReadonlyMap<string, Handler>>();

function routesOf(call: Call): ReadonlyMap<string, Handler> {
  const version = versionOf(call);
  const key = `${version} ${call.api}`;
  const known = tables.get(key);
  if (known) return known;
  const groups: Routes[] = [
    ENGINE_ROUTES,
    HOST_ROUTES,
    NIC_ROUTES,
    ACCESS_ROUTES,
    VM_ROUTES,
    nicLabelRoutes(labelsRel(call)),
    DATA_CENTER_ROUTES,
    ISCSI_BOND_ROUTES,
    STORAGE_ROUTES,
    CLUSTER_ROUTES,
    PROFILE_ROUTES,
    networkRoutes(call.api),
    glusterRoutes(call.api),
    ...(version >= 3.5 ? [QOS_ROUTES, SCHEDULING_ROUTES, STORAGE_IMPORT_ROUTES] : []),
    Object.fromEntries(hostActions(call).map((name) => [`POST hosts/*/${name}`, HOST_ACTIONS[name]])) as Routes,
    ...(version >= 3.6 ? [ATTACHMENT_ROUTES, FENCE_AGENT_ROUTES, MAC_POOL_ROUTES, HOST_DEVICE_ROUTES] : []),
    ...(call.api === 4
      ? [OPTION_ROUTES, LEVEL_ROUTES, FILTER_ROUTES, PROVIDER_ROUTES, LLDP_ROUTES]
      : [CAPABILITY_ROUTES]),
    ...(version >= 4.5 ? [CLUSTER_ACTION_ROUTES] : []),
    ...(version < 4 ? [LEGACY_NIC_ROUTES] : []),
  ];
  const table = new Map<string, Handler>(groups.flatMap((group) => Object.entries(group)));
  tables.set(key, table);
  return table;
}

/** What lies below a cluster is also found below its data center. In API v3, so is what lies below a network. */
function isBelowDataCenter({ api, segments }: Call): boolean {
  const [top, , collection] = segments;
  const reaches = collection === "clusters" || (collection === "networks" && api === 3);
  return top === "datacenters" && reaches && segments.length > 4;
}

/** Every second segment is an id, except in `nics/setupnetworks`. */
export function handlerOf(call: Call): Handler {
  if (isBelowDataCenter(call)) {
    const direct = { ...call, segments: call.segments.slice(2) };
    const handler = handlerOf(direct);
    return () => handler(direct);
  }
  const routes = routesOf(call);
  const pattern = call.segments
    .map((segment, index) => (index % 2 === 1 && !(index === 3 && segment === "setupnetworks") ? "*" : segment))
    .join("/");
  const handler = routes.get(`${call.method} ${pattern}`);
  if (handler) return handler;
  if (["GET", "POST", "PUT", "DELETE"].some((method) => routes.has(`${method} ${pattern}`)))
    throw new ContainerError(405);
  throw new NotFound();
}
