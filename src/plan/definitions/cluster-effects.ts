/** What an edit of a cluster does to its hosts. */
import { named } from "../../model/compare.js";
import type { CurrentHost } from "../../model/current.js";
import type { DefinedFleet } from "../../model/definitions/current.js";
import type { DefinitionOperation, Of } from "../../model/definitions/operation.js";
import type { Hazard } from "../../model/hazard.js";
import type { Change } from "../../model/plan.js";
import { someOf } from "../../model/some-of.js";
import { diffField } from "../changes.js";
import { hostsIn, namesOf } from "./carriers.js";

export function levelHazard(operation: DefinitionOperation): Hazard | undefined {
  const isUpgrade = operation.kind === "upgrade-cluster" || operation.kind === "upgrade-data-center";
  return isUpgrade && operation.fields.level !== undefined ? "raise-level" : undefined;
}

export function changesOnHosts(operation: DefinitionOperation, fleet: DefinedFleet): Change[] {
  if (operation.kind !== "update-cluster") return [];
  const { fields } = operation;
  const cluster = named(fleet.clusters, operation.cluster);
  const pushed = (["memory.ksm", "memory.ksmAcrossNodes"] as const).filter((key) => fields[key] !== undefined);
  const changesOf = ({ name, status, reinstallationRequired }: CurrentHost): Change[] => [
    ...(status === "up" ? pushed : []).flatMap((key) =>
      diffField(["hosts", name, ...key.split(".")], !fields[key], fields[key]),
    ),
    ...(fields.firewall && !reinstallationRequired ? diffField(["hosts", name, "reinstall"], null, "needed") : []),
    ...(fields.switchType ? diffField(["hosts", name, "networks"], null, "all out of sync") : []),
  ];
  return hostsIn(fleet, [cluster]).flatMap(changesOf);
}

/** The engine stores these settings, and leaves it to the operator to bring them to the hosts. */
export function settingNotes({ cluster, fields }: Of<"update-cluster">, fleet: DefinedFleet): string[] {
  const hosts = hostsIn(fleet, [named(fleet.clusters, cluster)]);
  if (hosts.length === 0) return [];
  const names = someOf(namesOf(hosts));
  const pushesMemory = (fields["memory.ksm"] ?? fields["memory.ksmAcrossNodes"]) !== undefined;
  const notes = [
    fields.firewall && `The firewall type ${fields.firewall} reaches ${names} only with --reinstall.`,
    fields.switchType &&
      `The switch type ${fields.switchType} reaches ${names} only when all networks of a host are applied again in one call. Until then, a host refuses any other change of its networks. Write "sync: true" for each network, and apply that by itself.`,
    fields["memory.ballooning"] !== undefined &&
      !pushesMemory &&
      `The new ballooning setting of cluster ${cluster} reaches ${names} only at the next activation.`,
    fields["fencing.enabled"] === false &&
      `Without fencing, the engine restarts no host of cluster ${cluster} that stops answering.`,
  ];
  return notes.filter((note) => typeof note === "string");
}
