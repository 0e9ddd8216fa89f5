/** What the engine does by itself when a fleet is edited. */
import { isDeepStrictEqual } from "node:util";
import {
  DEFAULT_FILTER,
  type Fleet,
  type Host,
  MANAGEMENT,
  networksOf,
  newAttachment,
  newNetwork,
  newProfile,
} from "./fleet.js";

/** The interface to which a label brings the network, if one does. */
export function labelledInterface(fleet: Fleet, host: Host, network: string): string | undefined {
  if (!fleet.clusters[host.cluster]?.networks[network]) return undefined;
  const label = networksOf(fleet, host.cluster)[network]?.label ?? "none";
  return Object.keys(host.labels).find((device) => label !== "none" && host.labels[device]?.includes(label));
}

function followLabels(before: Fleet, old: Host, after: Fleet, host: Host): void {
  for (const network of Object.keys({ ...old.networks, ...after.clusters[host.cluster]?.networks })) {
    const was = labelledInterface(before, old, network);
    const is = labelledInterface(after, host, network);
    if (is && !was) host.networks[network] ??= newAttachment(is);
    if (was && !is && isDeepStrictEqual(old.networks[network], host.networks[network])) delete host.networks[network];
  }
}

/** The state that an apply must end in. */
export function withConsequences(before: Fleet, edited: Fleet): Fleet {
  const after = structuredClone(edited);
  for (const [dataCenter, { networks }] of Object.entries(after.dataCenters)) {
    if (!before.dataCenters[dataCenter])
      networks[MANAGEMENT] = newNetwork({ vm: true, description: "Default Management Network" });
    for (const [name, network] of Object.entries(networks)) {
      const old = before.dataCenters[dataCenter]?.networks[name];
      if (network.vm && !old) network.vnicProfiles[name] ??= newProfile({ filter: DEFAULT_FILTER });
      if (!network.vm && old?.vm && isDeepStrictEqual(old.vnicProfiles, network.vnicProfiles))
        network.vnicProfiles = {};
    }
  }
  for (const [name, host] of Object.entries(after.hosts)) followLabels(before, before.hosts[name] ?? host, after, host);
  return after;
}
