/** How to tell from a host whether an operation has happened, for when its answer is lost or is an error. */
import { sameIp } from "../model/address.js";
import { sameBondOptions } from "../model/bond.js";
import { named } from "../model/compare.js";
import type { Aspect, CurrentHost, Networking } from "../model/current.js";
import { findAgent, hidesSecondAgent, sameAgent } from "../model/fence-agent.js";
import { attachmentOf, sameLayout } from "../model/layout.js";
import type { AgentSpec, ManualOperation, Operation, PowerFields } from "../model/operation.js";
import { holdsGrant, unmetFields, unmetPower } from "../plan/index.js";
import type { LiveHost } from "./live-host.js";

export type AnyOperation = Operation | ManualOperation;

/** The aspects in which it shows. */
export function aspectsChangedBy(operation: AnyOperation, host: LiveHost): Aspect[] {
  if ("tag" in operation) return ["tags"];
  if ("grant" in operation) return ["permissions"];
  // Every edit of a host gives its agents new ids.
  if ("agent" in operation || ["set-power-management", "update-host", "move-host"].includes(operation.kind)) {
    return host.aspects.filter((aspect) => aspect === "fenceAgents");
  }
  const isNetworking = "network" in operation || "layout" in operation || "label" in operation;
  return isNetworking ? host.aspects.filter((aspect) => aspect === "networks" || aspect === "labels") : [];
}

function showsInNetworking(operation: AnyOperation, { layout, outOfSync }: Networking): boolean {
  const attachment = "network" in operation ? attachmentOf(layout, operation.network) : undefined;
  switch (operation.kind) {
    case "set-networks":
      return sameLayout(layout, operation.layout) && !outOfSync.some(({ network }) => operation.sync.includes(network));
    case "remove-unmanaged":
    case "detach":
    case "delete-bond":
      return !attachment;
    case "attach":
      return attachment?.interface === operation.device;
    case "create-bond":
      return attachment?.interface === operation.bond.name;
    case "update-nic":
      return (
        sameIp(attachment?.ipv4, operation.ipv4) &&
        sameBondOptions(named(layout.bonds, attachment?.interface)?.options ?? {}, operation.bondOptions ?? {})
      );
    case "add-label":
      return named(layout.labels, operation.label)?.interface === operation.interface;
    case "remove-label":
      return !named(layout.labels, operation.label);
    default:
      return false;
  }
}

function showsAgents({ agents, firstAgent }: PowerFields, host: LiveHost): boolean {
  const current = host.existing();
  const has = (agent: AgentSpec): boolean => sameAgent(findAgent(current.fenceAgents, agent), agent);
  if (!agents) return !firstAgent || has(firstAgent);
  if (hidesSecondAgent(current, host.cluster)) return agents.some(has);
  return agents.length === current.fenceAgents?.length && agents.every(has);
}

function showsInHost(operation: AnyOperation, current: CurrentHost, host: LiveHost): boolean {
  const { status, fenceAgents } = current;
  const hasTag = (tag: string): boolean => named([...current.markers, ...(current.tags ?? [])], tag) !== undefined;
  switch (operation.kind) {
    case "add-host":
      return Object.keys(unmetFields({ address: operation.fields.address }, current)).length === 0;
    case "update-host":
      return Object.keys(unmetFields(operation.fields, current)).length === 0;
    case "move-host":
      return host.cluster.name === operation.cluster;
    case "activate":
      return ["up", "unassigned", "initializing"].includes(status);
    case "deactivate":
      return status === "maintenance" || status === "preparing_for_maintenance";
    case "approve":
      return status !== "pending_approval" && status !== "install_failed";
    case "install":
      return ["installing", "reboot", "initializing"].includes(status);
    case "set-power-management":
      return Object.keys(unmetPower(operation, current.powerManagement)).length === 0 && showsAgents(operation, host);
    case "add-agent":
    case "update-agent":
      return sameAgent(findAgent(fenceAgents, operation.agent), operation.agent);
    case "remove-agent":
      return !findAgent(fenceAgents, operation.agent);
    case "assign-tag":
      return hasTag(operation.tag);
    case "unassign-tag":
      return !hasTag(operation.tag);
    case "grant":
      return holdsGrant(current, operation.grant, host.run.fleet.directory);
    default:
      return current.networking !== undefined && showsInNetworking(operation, current.networking);
  }
}

/** Whether the host, as last read, is what the operation makes it. False for one that leaves no trace, such as a save. */
export const hasTakenEffect = (operation: AnyOperation, host: LiveHost): boolean =>
  host.current ? showsInHost(operation, host.current, host) : operation.kind === "remove-host";
