import { sorted } from "../model/compare.js";
import type { CurrentFleet } from "../model/current.js";
import type { MaxUnavailable } from "../model/desired.js";
import type { Plan } from "../model/plan.js";
import type { HostDraft } from "./draft.js";

/** The limit of each cluster that the plan touches. A percentage is of its present hosts, rounded down, at least one. */
export function rolloutOf(limit: MaxUnavailable, drafts: readonly HostDraft[], fleet: CurrentFleet): Plan["rollout"] {
  const ids = new Map(
    drafts.flatMap(({ subject }) => [subject.from, subject.cluster]).map(({ name, id }) => [name, id]),
  );
  return sorted(ids.keys()).map((cluster) => {
    const size = fleet.hosts.filter(({ clusterId }) => clusterId === ids.get(cluster)).length;
    const count = "count" in limit ? limit.count : Math.floor((size * limit.percent) / 100);
    return { cluster, maxUnavailable: Math.max(1, count) };
  });
}
