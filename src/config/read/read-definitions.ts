/** Reads the definitions into the model. The table of each kind reads its fields, and the other keys are read here. */

import { cluster } from "../../kinds/cluster.js";
import { dataCenter } from "../../kinds/data-center.js";
import { keyPath, type Values, type Written } from "../../kinds/field.js";
import type { Kind } from "../../kinds/kind.js";
import { network } from "../../kinds/network.js";
import { storageDomain } from "../../kinds/storage-domain.js";
import { vnicProfile } from "../../kinds/vnic-profile.js";
import type {
  DesiredCluster,
  DesiredDataCenter,
  DesiredDefinition,
  DesiredLogicalNetwork,
} from "../../model/definitions/desired.js";
import { below, type Report } from "../problems.js";
import type { ClusterEntry, DataCenterEntry, LogicalNetworkEntry } from "../schema/file-format.js";
import { readDns } from "./read-address.js";
import { compact, readSection } from "./read-host.js";

/** In the order of the file. A key that the table lacks stays as it is written. */
function readFields(kind: Kind, entry: object, report: Report, above = ""): Values {
  const entries = Object.entries(entry).flatMap(([name, written]: [string, Written]) => {
    const key = above + name;
    const isGroup = Object.keys(kind.fields).some((other) => other.startsWith(`${key}.`));
    if (isGroup) return Object.entries(readFields(kind, Object(written), report, `${key}.`));
    const codec = kind.fields[key]?.codec;
    const value = codec
      ? codec.parse(written, ({ code, path = [], message, hint }) =>
          report(code, [...keyPath(key), ...path], message, hint),
        )
      : written;
    return [[key, value]];
  });
  return Object.fromEntries(entries);
}

export const readerOf =
  (kind: Kind) =>
  (name: string, entry: object, report: Report): DesiredDefinition => ({ name, ...readFields(kind, entry, report) });

function readLogicalNetwork(name: string, entry: LogicalNetworkEntry, report: Report): DesiredLogicalNetwork {
  if (Array.isArray(entry.dns)) readDns(entry.dns, below(report, "dns"));
  const vnicProfiles = readSection(entry.vnicProfiles, readerOf(vnicProfile), below(report, "vnicProfiles"));
  return compact({ ...readerOf(network)(name, entry, report), vnicProfiles });
}

export function readDataCenter(name: string, entry: DataCenterEntry, report: Report): DesiredDataCenter {
  const networks = readSection(entry.networks, readLogicalNetwork, below(report, "networks"));
  const storageDomains = readSection(entry.storageDomains, readerOf(storageDomain), below(report, "storageDomains"));
  return compact({ ...readerOf(dataCenter)(name, entry, report), networks, storageDomains });
}

export function readCluster(name: string, entry: ClusterEntry, report: Report): DesiredCluster {
  const { profile: _, networks, roles, ...rest } = entry;
  return compact({
    ...readerOf(cluster)(name, rest, report),
    networks: readSection(networks, (assigned, assignment) => ({ name: assigned, ...assignment }), report),
    roles,
  });
}
