/** Checks that logical networks, their vNIC profiles and the clusters that use them fit together. */

import type {
  DesiredCluster,
  DesiredDataCenter,
  DesiredLogicalNetwork,
  DesiredVnicProfile,
} from "../../model/definitions/desired.js";
import { groupBy } from "../../model/group-by.js";
import { below, type Report } from "../problems.js";
import { checkRenames } from "./check-fleet.js";
import { checkStorageDomains } from "./check-storage-domains.js";

function checkVnicProfile(profile: DesiredVnicProfile, report: Report): void {
  const { name, passThrough } = profile;
  for (const key of ["portMirroring", "qos", "filter"] as const) {
    if (!passThrough || !profile[key]) continue;
    const hint = `Write "${key}: ${key === "portMirroring" ? "false" : "none"}", or turn passThrough off.`;
    report("pass-through-conflict", [key], `The vNIC profile ${name} has passThrough, which excludes ${key}.`, hint);
  }
  if (profile.migratable === false && passThrough === false) {
    const message = `The vNIC profile ${name} has no passThrough, so it is always migratable.`;
    report("migratable-without-pass-through", ["migratable"], message, 'Write "passThrough: true", or remove the key.');
  }
}

function checkNetwork(network: DesiredLogicalNetwork, report: Report): void {
  const { name, vm } = network;
  if (/^bond/i.test(name)) {
    report(
      "invalid-name",
      [],
      `The engine takes no network named ${name}, since it starts with "bond".`,
      "Choose another name.",
    );
  }
  const refuseWithoutVm = (what: string, ...path: string[]): void => {
    if (vm !== false) return;
    report(
      "not-a-vm-network",
      path,
      `${name} is not a VM network, so it cannot have ${what}.`,
      'Remove it, or write "vm: true".',
    );
  };
  for (const key of ["stp", "portIsolation"] as const) if (network[key]) refuseWithoutVm(key, key);
  for (const profile of network.vnicProfiles ?? []) {
    if (profile.absent) continue;
    refuseWithoutVm(`the vNIC profile ${profile.name}`, "vnicProfiles", profile.name);
    checkVnicProfile(profile, below(report, "vnicProfiles", profile.name));
  }
}

/** Names the data center that removes a network from under a cluster, if any does. */
type Remover = (cluster: DesiredCluster, network: string) => string | undefined;

function removerIn(dataCenters: readonly DesiredDataCenter[]): Remover {
  const all = dataCenters.flatMap(({ name, networks = [] }) => networks.map((network) => ({ home: name, network })));
  const absent = new Set(all.flatMap(({ home, network }) => (network.absent ? `${home}\n${network.name}` : [])));
  const absentEverywhere = new Map(
    [...groupBy(all, ({ network }) => network.name)]
      .filter(([, namesakes]) => namesakes.every(({ network }) => network.absent))
      .map(([name, [first]]) => [name, first?.home]),
  );
  return ({ dataCenter }, network) => {
    if (dataCenter === undefined) return absentEverywhere.get(network);
    return absent.has(`${dataCenter}\n${network}`) ? dataCenter : undefined;
  };
}

function checkCluster(cluster: DesiredCluster, removerOf: Remover, report: Report): void {
  const { name, networks = [], roles = {} } = cluster;
  const elsewhere = cluster.dataCenter === undefined ? ` If ${name} is in another data center, write dataCenter.` : "";
  for (const network of networks) {
    const remover = network.absent ? undefined : removerOf(cluster, network.name);
    if (remover !== undefined) {
      const message = `${network.name} is assigned to ${name}, but is absent from the data center ${remover}.`;
      report(
        "absent-network-in-use",
        ["networks", network.name],
        message,
        `Make it absent here too, or keep the network.${elsewhere}`,
      );
    } else if (network.required === false && roles.management === network.name) {
      const message = `${network.name} is the management network of ${name}, which is always required.`;
      report(
        "management-network-required",
        ["networks", network.name, "required"],
        message,
        'Write "required: true", or remove the key.',
      );
    }
  }
  for (const [role, holder] of Object.entries(roles)) {
    const remover = removerOf(cluster, holder);
    const isUnassigned = networks.some((network) => network.absent && network.name === holder);
    if (!isUnassigned && remover === undefined) continue;
    const from = isUnassigned ? `the cluster ${name}` : `the data center ${remover}`;
    const hint = `Give the role to another network.${isUnassigned ? "" : elsewhere}`;
    report(
      "absent-network-in-use",
      ["roles", role],
      `The ${role} role is given to ${holder}, which is absent from ${from}.`,
      hint,
    );
  }
}

export function checkDefinitions(
  dataCenters: readonly DesiredDataCenter[],
  clusters: readonly DesiredCluster[],
  report: Report,
): void {
  for (const { name, networks = [] } of dataCenters) {
    const present = networks.filter((network) => !network.absent);
    for (const network of present) checkNetwork(network, below(report, "dataCenters", name, "networks", network.name));
    checkRenames(present, below(report, "dataCenters", name, "networks"));
  }
  checkStorageDomains(dataCenters, report);
  const removerOf = removerIn(dataCenters);
  for (const cluster of clusters) {
    if (cluster.state !== "absent") checkCluster(cluster, removerOf, below(report, "clusters", cluster.name));
  }
}
