/** How one reading of a host differs from another, in the fields of a plan. A part that either lacks is left out. */
import { sorted } from "../../model/compare.js";
import type { CurrentHost, Networking, Permission } from "../../model/current.js";
import { describeGrant, grantOf } from "../../model/directory.js";
import { hidesSecondAgent } from "../../model/fence-agent.js";
import type { Change } from "../../model/plan.js";
import { diffField } from "../changes.js";
import type { HostInput } from "../draft.js";
import { layoutChanges } from "../wiring/changes.js";
import { addressChange, outsideAddresses } from "../wiring/outside-addresses.js";
import { runningLayout } from "../wiring/running.js";
import { agentChanges } from "./fence-agents.js";
import { fieldChanges, liveFields } from "./fields.js";
import { powerChanges } from "./power.js";

type Setting = Pick<HostInput, "targetCluster" | "fleet">;

function networkChanges(before: Networking | undefined, after: Networking | undefined): Change[] {
  if (!before?.layout.attachments.length || !after) return [];
  const kept = outsideAddresses(after.devices);
  const gone = outsideAddresses(before.devices).filter(
    ({ device, family }) => !kept.some((other) => other.device.name === device.name && other.family === family),
  );
  return [...layoutChanges(runningLayout(before), runningLayout(after)), ...gone.flatMap(addressChange)];
}

function fenceChanges(before: CurrentHost, after: CurrentHost, { targetCluster }: Setting): Change[] {
  if (!before.fenceAgents || !after.fenceAgents) return [];
  const seen =
    [before, after].some((host) => hidesSecondAgent(host, targetCluster)) && after.fenceAgents.length > 0
      ? 1
      : Infinity;
  return agentChanges(before.fenceAgents.slice(0, seen), after.fenceAgents.slice(0, seen), false);
}

function permissionChanges(before: CurrentHost, after: CurrentHost, { fleet: { directory } }: Setting): Change[] {
  if (!before.permissions || !after.permissions || !directory) return [];
  const describe = (permission: Permission): string => {
    const grant = grantOf(permission, directory);
    return grant ? describeGrant(grant) : `role ${permission.roleId} for ${permission.userId ?? permission.groupId}`;
  };
  const [old, next] = [before.permissions, after.permissions].map((list) => sorted(new Set(list.map(describe))));
  return diffField(["permissions"], old, next);
}

export function hostChanges(before: CurrentHost, after: CurrentHost, setting: Setting): Change[] {
  const [oldTags, tags] = [before, after].map((host) => host.tags && sorted(host.tags.map(({ name }) => name)));
  return [
    ...fieldChanges(liveFields(after), before),
    ...diffField(["port"], before.port, after.port),
    ...networkChanges(before.networking, after.networking),
    ...powerChanges(before.powerManagement, after.powerManagement),
    ...fenceChanges(before, after, setting),
    ...(oldTags && tags ? diffField(["tags"], oldTags, tags) : []),
    ...permissionChanges(before, after, setting),
  ];
}
