/** The planner's entry point. It is pure: the same declarations and the same fleet give the same draft. */

import type { CurrentFleet, CurrentHost } from "../model/current.js";
import type { DesiredFleet } from "../model/desired.js";
import type { Note } from "../model/plan.js";
import type { Problem } from "../model/problem.js";
import { mapAsking } from "../model/unread.js";
import type { HostDraft, PlannerOptions } from "./draft.js";
import { withClusterProfiles } from "./fleet/cluster-profiles.js";
import { matchHosts, type Pair } from "./fleet/match.js";
import { type OrderedHost, orderHosts } from "./fleet/order.js";
import { massRemoval, prunedPairs, unknownPrunedClusters } from "./fleet/prune.js";
import { selectPairs } from "./fleet/scope.js";
import { checkVmsInPlace } from "./fleet/vms-in-place.js";
import { planHost } from "./host/plan-host.js";

export interface Compared extends Pair {
  /** Undefined when the host has no cluster to be planned in. */
  readonly draft?: HostDraft;
}

export interface FleetDraft {
  /** Every host of the run, whether it changes or not. */
  readonly compared: readonly Compared[];
  /** The hosts that have steps, in order. */
  readonly ordered: readonly OrderedHost[];
  /** Live hosts that are neither declared nor pruned. Those under a cluster's profile are compared too. */
  readonly undeclared: readonly CurrentHost[];
  readonly refusals: readonly Problem[];
  readonly notes: readonly Note[];
}

/** Only the first host that needs a missing tag creates it. */
function createTagsOnce(ordered: readonly OrderedHost[]): OrderedHost[] {
  const created = new Set<string>();
  const isNew = (tag: string): boolean => created.size < created.add(tag).size;
  return ordered.map(({ draft, waitsFor }) => {
    const steps = draft.steps.filter(({ operation }) => operation.kind !== "create-tag" || isNew(operation.tag));
    return { draft: { ...draft, steps }, waitsFor };
  });
}

/** The draft's input has the real names of NICs that the files know by MAC address. */
function compare(pair: Pair, { drain }: DesiredFleet): Compared {
  const draft = pair.input && planHost({ ...pair.input, drain });
  return draft ? { ...pair, desired: draft.input.desired, input: draft.input, draft } : pair;
}

export function planChanges(desired: DesiredFleet, current: CurrentFleet, options: PlannerOptions = {}): FleetDraft {
  const { pairs, undeclared } = matchHosts(desired.hosts, current);
  // Strays are found among all declared hosts, so that a target never widens `prune`.
  const pruned = prunedPairs(desired, undeclared, current);
  const strays = new Set(pruned.map((pair) => pair.current));
  const staying = undeclared.filter((host) => !strays.has(host));
  const managed = withClusterProfiles(desired, pairs, staying, current);
  const selected = selectPairs([...managed, ...pruned], current, options);
  const compared = mapAsking(selected, (pair) => compare(pair, desired));
  const changing = compared.flatMap(({ draft }) => (draft?.steps.length ? [draft] : []));
  checkVmsInPlace(changing, current);
  const ordered = createTagsOnce(orderHosts(changing, current));

  const findings = compared.flatMap((host) => (host.draft ? [host.findings, host.draft.findings] : [host.findings]));
  const removed = selected.filter((pair) => pair.current && strays.has(pair.current));
  return {
    compared,
    ordered,
    undeclared: staying,
    refusals: [
      ...unknownPrunedClusters(desired, current),
      ...massRemoval(removed, desired, current, options.maxPrune),
      ...findings.flatMap(({ refusals }) => refusals),
    ],
    notes: findings.flatMap(({ notes }) => notes),
  };
}
