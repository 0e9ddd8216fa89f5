/** Holds the hosts' plans against the live engine, before the first write. */

import type { Engine, FleetScope } from "../engine/engine.js";
import { named } from "../model/compare.js";
import type { Aspect, Cluster, CurrentFleet, CurrentHost } from "../model/current.js";
import { type Diagnostic, StalePlanError } from "../model/diagnostic.js";
import { groupBy } from "../model/group-by.js";
import { FIRST_HAZARDS } from "../model/hazard.js";
import type { Operation } from "../model/operation.js";
import type { HostPlan, Plan, Step } from "../model/plan.js";
import { isDefined } from "../operations/defined-fleet.js";
import { observeHistoryAgain } from "../operations/job-history.js";
import { readContext } from "../operations/read-context.js";
import {
  affectsService,
  aspectsAtRiskInMove,
  clusterFinder,
  keepsMarker,
  staleFacts,
  unreviewedEffects,
} from "../plan/index.js";
import { PLAN_AGAIN } from "./admission.js";
import { LiveHost } from "./live-host.js";
import { crowdedClusters, type Parked, parkedBesides } from "./parked.js";
import { inputOf, replan } from "./replan.js";
import type { Run, RunBasis } from "./run.js";
import { TagKeeper } from "./tag-keeper.js";

/** What has moved under a host's plan, as of the last reading. */
export async function staleness(plan: HostPlan, host: LiveHost): Promise<string[]> {
  const extra = host.current ? await observeHistoryAgain(host.run.engine, host.current, plan.observed) : {};
  return staleFacts(plan.observed, inputOf(plan, host), plan.aspects, extra);
}

/** What the plan rests on, and what a move may lose, which a plan of an earlier release has not read. */
function aspectsToWatch({ aspects, steps }: HostPlan, from: Cluster | undefined): Aspect[] {
  const moves = steps.some(({ operation }) => operation.kind === "move-host" || operation.kind === "approve");
  return [...new Set([...aspects, ...(moves && from ? aspectsAtRiskInMove(from) : [])])];
}

export function scopeOf({ hosts }: Plan): FleetScope {
  const byId = new Map(hosts.map((host) => [host.id, host]));
  return {
    aspects: [...new Set(hosts.flatMap((host) => host.aspects))],
    aspectsOf: ({ id }, cluster) => {
      const host = byId.get(id);
      return host ? aspectsToWatch(host, cluster) : [];
    },
  };
}

/** What the planned hosts need besides themselves. */
export function readPlannedContext<Fleet extends CurrentFleet>(
  { hosts }: Plan,
  engine: Engine,
  fleet: Fleet,
): Promise<Fleet> {
  const byId = new Map(hosts.map((host) => [host.id, host]));
  const clusterOf = clusterFinder(fleet);
  const clustersOf = (isWanted: (host: HostPlan) => boolean): Cluster[] => [
    ...hosts.filter(isWanted).flatMap((host) => named(fleet.clusters, host.cluster) ?? []),
    ...fleet.hosts.flatMap((live) => {
      const host = byId.get(live.id);
      return (host && isWanted(host) && clusterOf(live)) || [];
    }),
  ];
  const operations = (host: HostPlan): Operation[] => host.steps.map(({ operation }) => operation);
  const serving = clustersOf(
    (host) => host.id !== null && operations(host).some((one) => affectsService(one) || keepsMarker(one)),
  );
  return readContext(engine, fleet, {
    labelsOf: isDefined(fleet)
      ? []
      : clustersOf((host) => aspectsToWatch(host, named(fleet.clusters, host.cluster)).includes("labels")),
    volumesOf: serving,
    deployments:
      serving.length > 0 ||
      hosts.some(({ desired, observed }) => desired.hostedEngine !== undefined || "hostedEngine" in observed),
    permissionsOf: clustersOf(({ action }) => action === "replace"),
    tags: hosts.some((host) => operations(host).some((operation) => "tag" in operation)),
    directory: hosts.some(({ aspects }) => aspects.includes("permissions")),
  });
}

export function throwAll(problems: readonly Diagnostic[], Failure = StalePlanError): void {
  const last = problems.at(-1);
  if (last) throw new Failure([...problems.slice(0, -1), { ...last, hint: PLAN_AGAIN }]);
}

export interface PlannedHost {
  readonly plan: HostPlan;
  readonly host: LiveHost;
  /** The plan's steps, where a refresh has shown that some are done already. */
  readonly revised?: readonly (Step | undefined)[];
}

export interface CheckedHosts {
  readonly run: Run;
  readonly hosts: readonly PlannedHost[];
  readonly tags: TagKeeper;
  readonly parked: readonly Parked[];
  /** The ids of all hosts that are up. */
  readonly inService: readonly string[];
}

/** Throws unless every host of the plan can go ahead on this fleet. */
export async function checkHosts(
  plan: Plan,
  basis: RunBasis,
  { hosts: live, ...fleet }: CurrentFleet,
): Promise<CheckedHosts> {
  const run: Run = { ...basis, fleet };
  const [byId, byName] = [groupBy(live, ({ id }) => id), groupBy(live, ({ name }) => name)];
  const find = ({ id, name }: HostPlan): CurrentHost | undefined =>
    (id === null ? byName.get(name) : byId.get(id))?.[0];

  const clusterOf = clusterFinder(fleet);
  const problems: Diagnostic[] = [];
  const hosts: PlannedHost[] = [];
  for (const hostPlan of plan.hosts) {
    const { name } = hostPlan;
    const cluster = named(fleet.clusters, hostPlan.cluster);
    const current = find(hostPlan);
    const aspects = aspectsToWatch(hostPlan, current && clusterOf(current));
    const host = cluster && new LiveHost(run, name, cluster, aspects, current);
    const moved = host ? await staleness(hostPlan, host) : [`cluster ${hostPlan.cluster} is gone`];
    if (moved.length > 0)
      problems.push({ code: "stale-plan", host: name, message: `The plan is stale for ${name}: ${moved.join("; ")}.` });
    if (host) hosts.push({ plan: hostPlan, host });
  }
  throwAll(problems);
  const tags = new TagKeeper(plan, fleet.tags);
  const unreviewed = hosts.map(async ({ plan: stored, host }): Promise<Diagnostic[]> => {
    const fresh = await replan(stored, host, tags, stored.steps);
    const found = unreviewedEffects(stored, fresh, plan.knownHazards ?? FIRST_HAZARDS);
    const message = `The plan does not say all about ${host.name}: ${found.join("; ")}.`;
    return found.length > 0 ? [{ code: "unreviewed-effect", host: host.name, message }] : [];
  });
  throwAll((await Promise.all(unreviewed)).flat());
  const parked = parkedBesides(plan, { ...fleet, hosts: live });
  const crowded = crowdedClusters(plan, parked);
  // The host may have been parked since the plan was made, and a new plan may cover it.
  if (crowded.length > 0) throw new StalePlanError(crowded);
  const inService = live.filter(({ status }) => status === "up").map(({ id }) => id);
  return { run, hosts, tags, inService, parked };
}

export async function preflight(plan: Plan, basis: RunBasis): Promise<CheckedHosts> {
  const { engine } = basis;
  if (plan.hosts.length === 0) return checkHosts(plan, basis, { hosts: [], clusters: [] });
  return checkHosts(plan, basis, await readPlannedContext(plan, engine, await engine.readFleet(scopeOf(plan))));
}
