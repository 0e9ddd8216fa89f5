/** Reads data centers, logical networks and clusters into the model, checking each value on its own. */
import {
  type DesiredCluster,
  type DesiredDataCenter,
  type DesiredLogicalNetwork,
  type DesiredVnicProfile,
  SERVICES,
} from "../../model/definitions/desired.js";
import { below, type Report } from "../problems.js";
import {
  type ClusterEntry,
  type DataCenterEntry,
  type LogicalNetworkEntry,
  NONE,
  type VnicProfileEntry,
} from "../schema/file-format.js";
import { readDns } from "./read-address.js";
import { compact, readSection } from "./read-host.js";

const MIN_MTU = 68;

const nameOrNone = (name: string | undefined): string | null | undefined =>
  name?.toLowerCase() === NONE ? null : name;

function readVnicProfile(name: string, entry: VnicProfileEntry): DesiredVnicProfile {
  const { filter, qos, properties } = entry;
  return compact({
    name,
    ...entry,
    filter: nameOrNone(filter),
    qos: nameOrNone(qos),
    properties: properties && { ...properties },
  });
}

function readLogicalNetwork(name: string, entry: LogicalNetworkEntry, report: Report): DesiredLogicalNetwork {
  const { vlan, mtu, dns } = entry;
  if (typeof mtu === "number" && mtu > 0 && mtu < MIN_MTU) {
    report(
      "invalid-value",
      ["mtu"],
      `An MTU of ${mtu} is too small to carry IP.`,
      `Write ${MIN_MTU} or more, or default.`,
    );
  }
  return compact({
    name,
    ...entry,
    vlan: vlan === NONE ? null : vlan,
    mtu: mtu === "default" ? 0 : mtu,
    dns: dns === NONE ? [] : dns && readDns(dns, below(report, "dns")),
    qos: nameOrNone(entry.qos),
    label: nameOrNone(entry.label),
    vnicProfiles: readSection(entry.vnicProfiles, readVnicProfile, report),
  });
}

export const readDataCenter = (name: string, { networks }: DataCenterEntry, report: Report): DesiredDataCenter =>
  compact({ name, networks: readSection(networks, readLogicalNetwork, below(report, "networks")) });

export function readCluster(name: string, entry: ClusterEntry, report: Report): DesiredCluster {
  const { profile: _, services, networks, roles, ...rest } = entry;
  return compact({
    name,
    ...rest,
    services: services && SERVICES.filter((service) => services.includes(service)),
    networks: readSection(networks, (network, assignment) => ({ name: network, ...assignment }), report),
    roles: roles && { ...roles },
  });
}
