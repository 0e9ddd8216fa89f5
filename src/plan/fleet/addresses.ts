/** An address that one host takes must be free, or given up by another host earlier in the plan. */

import type { Cluster, CurrentFleet, CurrentHost } from "../../model/current.js";
import type { KeyPath } from "../../model/desired.js";
import { groupBy } from "../../model/group-by.js";
import type { Attachment, Layout } from "../../model/layout.js";
import { FAMILIES, type Family } from "../../model/reported-ip.js";
import type { HostDraft } from "../draft.js";
import { addressKey } from "../host/fields.js";
import { clusterFinder } from "./match.js";

interface Claim {
  /** Equal keys collide. */
  readonly key: string;
  readonly what: string;
  readonly path: KeyPath;
}

/** One data center has each address once on each network. */
export function staticClaims(network: string, ips: Pick<Attachment, Family>, cluster: Cluster): Claim[] {
  return FAMILIES.flatMap((family) => {
    const ip = ips[family];
    if (ip?.method !== "static") return [];
    const what = `${ip.address} on ${network}`;
    return { key: `${cluster.dataCenterId ?? cluster.id} ${what}`, what, path: ["networks", network, family] };
  });
}

function claimsOf(address: string | undefined, layout: Layout | undefined, cluster: Cluster): Claim[] {
  const assigned = (layout?.attachments ?? []).flatMap((one) => staticClaims(one.network, one, cluster));
  if (address === undefined) return assigned;
  const scope = cluster.capabilities.uniquePerCluster ? cluster.id : "";
  return [{ key: `${scope} ${addressKey(address)}`, what: `the address ${address}`, path: ["address"] }, ...assigned];
}

function claimsAfter({ input, layout, action }: HostDraft): Claim[] {
  const address = input.desired.address ?? input.current?.address;
  return action === "remove" ? [] : claimsOf(address, layout, input.targetCluster);
}

/** For each draft, those that must give up an address first. Only hosts whose networks were read can be seen. */
export function addressDependencies(drafts: readonly HostDraft[], fleet: CurrentFleet): Map<HostDraft, HostDraft[]> {
  const clusterOf = clusterFinder(fleet);
  const claimsNow = (host: CurrentHost): (Claim & { host: CurrentHost })[] => {
    const cluster = clusterOf(host);
    return cluster ? claimsOf(host.address, host.networking?.layout, cluster).map((claim) => ({ ...claim, host })) : [];
  };
  const holders = groupBy(drafts.length > 0 ? fleet.hosts.flatMap(claimsNow) : [], ({ key }) => key);
  const draftOf = new Map(drafts.map((draft) => [draft.input.current?.id, draft]));
  const dependencies = new Map<HostDraft, HostDraft[]>();
  for (const draft of drafts) {
    const { desired, current } = draft.input;
    const earlier = claimsAfter(draft).flatMap(({ key, what, path }) => {
      const [holder, ...others] = holders.get(key) ?? [];
      if (!holder || [holder, ...others].some(({ host }) => host.id === current?.id)) return [];
      const giver = draftOf.get(holder.host.id);
      if (giver && !claimsAfter(giver).some((claim) => claim.key === key)) return [giver];
      const hint =
        path[0] === "address"
          ? `If that is the same machine, write "renamedFrom: ${holder.host.name}".`
          : "Choose another.";
      draft.findings.refuse(
        "duplicate-address",
        path,
        `${desired.name} cannot take ${what}, which ${holder.host.name} has.`,
        hint,
      );
      return [];
    });
    dependencies.set(draft, earlier);
  }
  return dependencies;
}
