/** The one model of what an operation does to a host. What the engine then does by itself is the planner's to foresee. */
import { sorted } from "../../model/compare.js";
import type { FenceAgent } from "../../model/current.js";
import { findAgent, sameAgent } from "../../model/fence-agent.js";
import type { HostState } from "../../model/host-state.js";
import { layoutAfter, NO_LAYOUT, networkLabelsOf } from "../../model/layout-after.js";
import { isMarker } from "../../model/marker.js";
import type { Operation, PowerFields } from "../../model/operation.js";
import type { HostInput } from "../draft.js";
import { changesNetworks, setsPower } from "../operations.js";
import { runningLayout } from "../wiring/running.js";
import { liveFields } from "./fields.js";
import { deploymentOf } from "./hosted-engine.js";

export const changesTags = (operation: Operation): boolean =>
  (operation.kind === "assign-tag" || operation.kind === "unassign-tag") && !isMarker(operation.tag);

/** The host as these operations find it. Undefined for one that does not exist. */
export function stateBefore(input: HostInput, operations: readonly Operation[]): HostState | undefined {
  const { current, currentCluster, targetCluster } = input;
  if (!current) return undefined;
  const synced = operations.flatMap((operation) => ("sync" in operation ? operation.sync : []));
  const networking = operations.some(changesNetworks) ? current.networking : undefined;
  return {
    fields: liveFields(current),
    cluster: currentCluster.name,
    port: current.port,
    status: current.status,
    hostedEngine: input.fleet.deployments && deploymentOf(input) !== undefined,
    power: current.powerManagement,
    markers: current.markers.map(({ name }) => name),
    layout: networking && runningLayout(networking, (network) => synced.includes(network)),
    networkLabels: operations.some((operation) => "label" in operation) ? networkLabelsOf(targetCluster) : undefined,
    agents: operations.some(setsPower) ? current.fenceAgents : undefined,
    tags: operations.some(changesTags) ? current.tags?.map(({ name }) => name) : undefined,
  };
}

function withPower(host: HostState, { enabled, kdump, proxies, agents, firstAgent }: PowerFields): HostState {
  const { power } = host;
  return {
    ...host,
    power: { enabled: enabled ?? power.enabled, kdump: kdump ?? power.kdump, proxies: proxies ?? power.proxies },
    agents: agents ?? (firstAgent ? [firstAgent, ...(host.agents ?? []).slice(1)] : host.agents),
  };
}

function withTags(host: HostState, tag: string, edit: (tags: readonly string[]) => string[]): HostState {
  return isMarker(tag) ? { ...host, markers: edit(host.markers) } : { ...host, tags: edit(host.tags ?? []) };
}

function added({ cluster, port, fields, power = {}, installation }: Operation & { kind: "add-host" }): HostState {
  const { hostedEngine } = installation;
  return withPower({ fields, cluster, port, hostedEngine, power: {}, markers: [] }, power);
}

/** Undefined stands for a host that does not exist. */
export function afterOperation(host: HostState | undefined, operation: Operation): HostState | undefined {
  if (!host) return operation.kind === "add-host" ? added(operation) : undefined;
  const agents: readonly FenceAgent[] = host.agents ?? [];
  switch (operation.kind) {
    case "remove-host":
      return undefined;
    case "update-host":
      return { ...host, fields: { ...host.fields, ...operation.fields } };
    case "move-host":
      return { ...host, cluster: operation.cluster };
    case "activate":
      return { ...host, status: "up" };
    case "deactivate":
      return { ...host, status: "maintenance" };
    case "approve":
    case "install":
      return {
        ...host,
        cluster: (operation.kind === "approve" && operation.cluster) || host.cluster,
        status: host.status === "maintenance" ? host.status : undefined,
        hostedEngine: operation.installation.hostedEngine ?? host.hostedEngine,
      };
    case "set-power-management":
      return withPower(host, operation);
    case "add-agent": {
      // The request that added the host may have brought the agent already.
      const isThere = sameAgent(findAgent(agents, operation.agent), operation.agent);
      return isThere ? host : { ...host, agents: [...agents, operation.agent] };
    }
    case "update-agent":
      return {
        ...host,
        agents: agents.map((one) => (one === findAgent(agents, operation.replaces) ? operation.agent : one)),
      };
    case "remove-agent":
      return { ...host, agents: agents.filter((one) => one !== findAgent(agents, operation.agent)) };
    case "assign-tag":
      return withTags(host, operation.tag, (tags) => sorted(new Set([...tags, operation.tag])));
    case "unassign-tag":
      return withTags(host, operation.tag, (tags) => tags.filter((tag) => tag !== operation.tag));
    case "add-host":
    case "upgrade":
    case "enroll-certificate":
    case "wait":
    case "create-tag":
    case "grant":
    case "save-networks":
      return host;
    default:
      return { ...host, layout: layoutAfter(host.layout ?? NO_LAYOUT, operation, host.networkLabels) };
  }
}
