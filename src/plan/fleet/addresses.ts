/** What a host takes must be no other host's when the plan ends. An address must also be given up before it is taken. */

import { named, sorted } from "../../model/compare.js";
import type { CurrentFleet, CurrentHost } from "../../model/current.js";
import { groupBy } from "../../model/group-by.js";
import { mapAsking, needAspect } from "../../model/unread.js";
import type { HostDraft } from "../draft.js";
import { type Claim, claimsAfter, claimsNow, siteOf } from "./claims.js";
import { clusterFinder } from "./match.js";

interface HeldClaim extends Claim {
  readonly host: string;
  /** Undefined for a host that the plan leaves alone. */
  readonly draft?: HostDraft;
  /** The host does not have it yet. */
  readonly isNew?: boolean;
}

const isAddress = ({ kind }: Claim): boolean => kind === "host-address" || kind === "network-address";

function plannedClaims(draft: HostDraft): HeldClaim[] {
  const { desired, current, currentCluster } = draft.input;
  const held = current ? claimsNow(current, currentCluster) : [];
  return claimsAfter(draft).map((claim) => ({
    ...claim,
    host: desired.name,
    draft,
    isNew: !held.some((old) => old.key === claim.key && isAddress(old) === isAddress(claim)),
  }));
}

/** Other hosts are read only for what the plan hands out, and only where they could have it. */
function askForRivals(taken: readonly HeldClaim[], fleet: CurrentFleet): void {
  const clusterOf = clusterFinder(fleet);
  const takesAgent = taken.some(({ kind }) => kind === "fence-device");
  const places = taken.flatMap(({ network, draft }) => (network && draft ? { network, input: draft.input } : []));
  const bySite = groupBy(places, ({ input }) => siteOf(input.targetCluster));
  const clusters = new Set(
    fleet.clusters.filter((cluster) =>
      bySite.get(siteOf(cluster))?.some(({ network }) => named(cluster.networks, network)),
    ),
  );
  const asks = fleet.hosts.flatMap((host) => {
    const cluster = clusterOf(host);
    return [
      ...(cluster && clusters.has(cluster) ? [{ host, part: "networking" } as const] : []),
      ...(cluster && takesAgent ? [{ host, part: "fenceAgents" } as const] : []),
    ];
  });
  mapAsking(asks, ({ host, part }) => needAspect(host, part));
}

/** Both hosts get the same words, so that a mistake in what they share is shown once. */
const sharing = (claim: HeldClaim, rival: HeldClaim): string =>
  `The hosts ${sorted([claim.host, rival.host]).join(" and ")} would share ${claim.what}`;

function judgeAddress(claim: HeldClaim, rival: HeldClaim, { findings }: HostDraft): void {
  const { host, what, path, kind } = claim;
  if (rival.isNew) {
    const hint = 'Give one of them a "number" or an address of its own.';
    findings.refuse("duplicate-address", path, `${sharing(claim, rival)}.`, hint);
    return;
  }
  const mayBeRenamed = kind === "host-address" && !claim.draft?.input.current;
  const hint = mayBeRenamed ? `If that is the same machine, write "renamedFrom: ${rival.host}".` : "Choose another.";
  findings.refuse("duplicate-address", path, `${host} cannot take ${what}, which ${rival.host} has.`, hint);
}

/** Agents of two types may speak to different services at one address. */
function judgeFenceDevice(claim: HeldClaim, rival: HeldClaim, { findings }: HostDraft): void {
  const shared = sharing(claim, rival);
  if (claim.type !== rival.type) {
    findings.note(`${shared}, which ${rival.host} reaches as ${rival.type}. Fencing one may switch off the other.`);
    return;
  }
  const hint = 'Give each its own address, or its own outlet with an option such as "port".';
  findings.refuse("duplicate-fence-device", claim.path, `${shared}, so fencing one would switch off the other.`, hint);
}

/** A host may route for others on purpose, so a gateway's address only gets a note. */
function noteGateway(claim: HeldClaim, alike: readonly HeldClaim[], { findings }: HostDraft): void {
  const owner = isAddress(claim) ? claim : alike.find(isAddress);
  const users = isAddress(claim) ? alike.filter(({ kind }) => kind === "gateway") : [claim];
  const user = users.find(({ draft }) => draft === owner?.draft) ?? users[0];
  // The owner of a new address has the note, once for all who use it.
  if (!owner || !user || (owner !== claim && owner.isNew)) return;
  const whose = user.host === owner.host ? "its own gateway" : `the gateway of ${user.host}`;
  findings.note(`${owner.host} has ${owner.what}, which is ${whose}.`);
}

function judge(draft: HostDraft, taken: readonly HeldClaim[], ending: ReadonlyMap<string, readonly HeldClaim[]>): void {
  const blamed = new Set<string>();
  for (const claim of taken) {
    const alike = ending.get(claim.key) ?? [];
    noteGateway(claim, alike, draft);
    if (claim.kind === "gateway") continue;
    const rivals = alike.filter((other) => other.draft !== draft && other.kind !== "gateway");
    const rival = rivals.find(({ type }) => type === claim.type) ?? rivals[0];
    if (!rival || blamed.has(claim.path.join())) continue;
    blamed.add(claim.path.join());
    if (claim.kind === "fence-device") judgeFenceDevice(claim, rival, draft);
    else judgeAddress(claim, rival, draft);
  }
}

/** Refuses what would be claimed twice. Gives, for each draft, those that must give up an address first. */
export function settleClaims(drafts: readonly HostDraft[], fleet: CurrentFleet): Map<HostDraft, HostDraft[]> {
  // A rollback takes back what the host had a moment ago.
  const planned = drafts.filter(({ input }) => input.purpose !== "rollback").flatMap(plannedClaims);
  const taken = planned.filter(({ isNew }) => isNew);
  if (taken.length === 0) return new Map();
  askForRivals(taken, fleet);

  const clusterOf = clusterFinder(fleet);
  const draftOf = new Map(drafts.map((draft) => [draft.input.current?.id, draft]));
  const liveClaims = (host: CurrentHost): HeldClaim[] => {
    const cluster = clusterOf(host);
    const claims = cluster ? claimsNow(host, cluster) : [];
    return claims.map((claim) => ({ ...claim, host: host.name, draft: draftOf.get(host.id) }));
  };
  const live = fleet.hosts.flatMap(liveClaims);
  const ending = groupBy([...live.filter(({ draft }) => !draft), ...planned], ({ key }) => key);
  const holders = groupBy(live.filter(isAddress), ({ key }) => key);
  const dependencies = new Map<HostDraft, HostDraft[]>();
  for (const [draft, own] of groupBy(taken, (claim) => claim.draft)) {
    if (!draft) continue;
    judge(draft, own, ending);
    const givers = own.filter(isAddress).flatMap(({ key }) => {
      const keeps = (giver: HostDraft): boolean =>
        ending.get(key)?.some((claim) => claim.draft === giver && isAddress(claim)) === true;
      return (holders.get(key) ?? []).flatMap(({ draft: giver }) => (giver && !keeps(giver) ? giver : []));
    });
    dependencies.set(draft, givers);
  }
  return dependencies;
}
