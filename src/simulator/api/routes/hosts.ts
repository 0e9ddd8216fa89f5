import { addHost, removeHost, updateHost } from "../../core/inventory.js";
import type { Host } from "../../core/model.js";
import { blankAgent, removeAgent, storeAgent } from "../../core/power.js";
import { refresh } from "../../core/refresh.js";
import { immutableId, incomplete } from "../../core/refusal.js";
import type { SearchFields } from "../../core/search.js";
import { hostStatistics } from "../../core/statistics.js";
import { type Fields, Fragment, writeElement } from "../../xml/write.js";
import { bodyOf, type Call, flagParameter, hostOf, itemOf, type Reply, type Routes, versionOf } from "../call.js";
import { chargeForHosts, REFRESH_MS } from "../cost.js";
import { followedItem, followPaths } from "../follow.js";
import { hostCache } from "../host-cache.js";
import { listed, searched } from "../listing.js";
import { agentOf, deploymentOf, hostFieldsOf, loginOf } from "../read/host.js";
import { completed } from "../render/action.js";
import { hostReference } from "../render/common.js";
import { renderAgent, renderHost } from "../render/host.js";
import { renderStatistic } from "../render/statistic.js";
import { lockedHost } from "./command.js";

const SEARCH_FIELDS: SearchFields<Host> = {
  id: (host) => host.id,
  name: (host) => host.name,
  address: (host) => host.address,
  comment: (host) => host.comment,
  cluster: (host) => host.cluster.name,
  "cluster.name": (host) => host.cluster.name,
  datacenter: (host) => host.cluster.dataCenter?.name,
  status: (host) => host.status.replaceAll("_", ""),
  update_available: (host) => String(host.updateAvailable),
  tag: (host) => [...host.tags].map(({ name }) => name),
  type: () => "rhel",
};

/** Linked from every host, and always empty here: path to root element. */
const EMPTY_COLLECTIONS = {
  hooks: "hooks",
  numanodes: "host_numa_nodes",
  devices: "host_devices",
  storageconnectionextensions: "storage_connection_extensions",
  katelloerrata: "katello_errata",
  affinitylabels: "affinity_labels",
};

const statisticsOf = (call: Call, host: Host): Fields[] =>
  hostStatistics(call.world, host).map((each) => renderStatistic(call, each, { host: hostReference(call, host) }));

function listHosts(call: Call): Reply {
  const cached = hostCache(call);
  const paths = followPaths(call);
  const render = (host: Host): string =>
    writeElement("host", followedItem(call, "host", renderHost(call, host), paths), "    ");
  const hosts = searched(call, call.world.hosts, SEARCH_FIELDS);
  chargeForHosts(call, hosts.length);
  return listed(call, "host", hosts, (host) => new Fragment(cached(host, () => render(host))));
}

function getHost(call: Call): Reply {
  const host = hostOf(call);
  if (call.api === 3 && flagParameter(call, "force")) {
    refresh(call.world, host);
    call.work.ms += REFRESH_MS;
  }
  const embedded =
    versionOf(call) === 3.6
      ? { statistics: { statistic: statisticsOf({ ...call, segments: [...call.segments, "statistics"] }, host) } }
      : {};
  return { root: "host", fields: { ...renderHost(call, host), ...embedded } };
}

export const HOST_ROUTES: Routes = {
  "GET hosts": listHosts,
  "GET hosts/*": getHost,
  "POST hosts": (call) => {
    const body = bodyOf(call, "host");
    const activate = versionOf(call) < 4.3 || (flagParameter(call, "activate") ?? true);
    const reboot = (call.api === 3 ? body.flag("reboot_after_installation") : flagParameter(call, "reboot")) ?? true;
    const host = addHost(
      call.world,
      hostFieldsOf(call, body),
      { login: loginOf(body), activate, reboot, hostedEngine: deploymentOf(call, (name) => flagParameter(call, name)) },
      call.correlationId,
    );
    return { status: 201, root: "host", fields: renderHost(call, host) };
  },
  "PUT hosts/*": (call) => {
    const body = bodyOf(call, "host");
    const host = lockedHost(call);
    if ((body.attributes.id ?? host.id) !== host.id) throw immutableId();
    updateHost(call.world, host, hostFieldsOf(call, body, host));
    return { root: "host", fields: renderHost(call, host) };
  },
  "DELETE hosts/*": (call) => {
    // In v3 a content type alone selects the handler that expects a body.
    const body = call.api === 3 && call.headers["content-type"] ? bodyOf(call, "action") : undefined;
    removeHost(
      call.world,
      lockedHost(call),
      (call.api === 3 ? body?.flag("force") : flagParameter(call, "force")) ?? false,
    );
    return completed(call);
  },
  "GET hosts/*/statistics": (call) => listed(call, "statistic", statisticsOf(call, hostOf(call)), (fields) => fields),
  "GET hosts/*/statistics/*": (call) => {
    const host = hostOf(call);
    return {
      root: "statistic",
      fields: renderStatistic(call, itemOf(call, 1, hostStatistics(call.world, host)), {
        host: hostReference(call, host),
      }),
    };
  },
  ...Object.fromEntries(
    Object.entries(EMPTY_COLLECTIONS).map(([path, root]) => [
      `GET hosts/*/${path}`,
      (call: Call): Reply => {
        hostOf(call);
        return { root, fields: {} };
      },
    ]),
  ),
};

export const FENCE_AGENT_ROUTES: Routes = {
  "GET hosts/*/fenceagents": (call) => {
    const host = hostOf(call);
    return listed(call, "agent", host.power.agents, (agent) => renderAgent(call, host, agent));
  },
  "GET hosts/*/fenceagents/*": (call) => {
    const host = hostOf(call);
    return { root: "agent", fields: renderAgent(call, host, itemOf(call, 1, host.power.agents)) };
  },
  "POST hosts/*/fenceagents": (call) => {
    const body = bodyOf(call, "agent");
    const host = lockedHost(call);
    const agent = agentOf(call, body, blankAgent(call.world));
    const missing = ["address", "order", "type", "username", "password"].filter((name) =>
      name === "type" ? !agent.type : !body.child(name),
    );
    if (missing.length > 0) throw incomplete("Agent", missing.join(", "), "add");
    storeAgent(call.world, host, agent);
    return { status: 201, root: "agent", fields: renderAgent(call, host, agent) };
  },
  "PUT hosts/*/fenceagents/*": (call) => {
    const body = bodyOf(call, "agent");
    const host = lockedHost(call);
    const agent = agentOf(call, body, itemOf(call, 1, host.power.agents));
    storeAgent(call.world, host, agent);
    return { root: "agent", fields: renderAgent(call, host, agent) };
  },
  "DELETE hosts/*/fenceagents/*": (call) => {
    const host = lockedHost(call);
    removeAgent(host, itemOf(call, 1, host.power.agents));
    return completed(call);
  },
};
