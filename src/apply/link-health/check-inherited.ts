/** Makes the checks that earlier runs owe, before any step of the plan. */
import { isCheckTag } from "../../model/check-record.js";
import { named } from "../../model/compare.js";
import type { Cluster } from "../../model/current.js";
import { StalePlanError } from "../../model/diagnostic.js";
import { describeStatus } from "../../model/host-status.js";
import type { HostOutcome } from "../../model/outcome.js";
import { owedCheckOf } from "../../model/owed-check.js";
import type { HostPlan, Plan } from "../../model/plan.js";
import type { RollbackPoint } from "../../model/rollback-point.js";
import { BARE_HOSTS } from "../../operations/defined-fleet.js";
import {
  awaitsActivation,
  checksIn,
  describeLeftOwed,
  type Outlook,
  type StoredCheck,
} from "../../operations/owed-checks.js";
import { changesNetworks, clusterFinder, isMarked, usesSamePorts } from "../../plan/index.js";
import { PLAN_AGAIN } from "../admission.js";
import { orElse } from "../events.js";
import { failureOf, problem } from "../failure.js";
import { LiveHost } from "../live-host.js";
import { poll } from "../poll.js";
import { needsRefresh, refresh } from "../refresh.js";
import { type RunBasis, warn } from "../run.js";
import { LinkFaultError } from "./check-links.js";
import type { OwedChecks } from "./owed-checks.js";
import { isConclusive, runChecks, stillOwed, tryRollBack } from "./run-checks.js";

const CONTEXT = "An earlier run changed its networks, and did not check them.";

export interface Verdict {
  readonly outcome: HostOutcome;
  /** False for a host that is out of service, which the rollout's own limits take care of. */
  readonly stopsRun: boolean;
}

const changesItsNetworks = (own: HostPlan | undefined): boolean =>
  own?.steps.some(({ operation }) => changesNetworks(operation)) ?? false;

/** The change is not whole yet. One whose call failed but landed shows only at the refresh before the host's steps. */
function goesOn(host: LiveHost, point: RollbackPoint, own: HostPlan | undefined, plan: Plan): boolean {
  if (host.current?.status === "maintenance" && own) return true;
  if (point.detour && changesItsNetworks(own)) return true;
  if (own && !(plan.checks && changesItsNetworks(own))) return false;
  const hasNotBegun = own !== undefined && host.layout !== undefined && usesSamePorts(point, host.layout);
  return hasNotBegun || isMarked(host.current, "unsaved");
}

function failed(host: LiveHost, error: unknown, leftAs: string | undefined, stopsRun = true): Verdict {
  return { outcome: { name: host.name, outcome: "failed", ...failureOf(error, CONTEXT), leftAs }, stopsRun };
}

/** For a host that has passed what can be checked of it, and has no steps after which to be checked again. */
function leaveOwed(host: LiveHost, point: RollbackPoint): Verdict | undefined {
  const why = isConclusive(host, point)
    ? "Its network change is not finished, which takes an apply of the files that began it."
    : `Its links cannot be checked while it is ${describeStatus(host.existing())}.`;
  if (host.current?.status !== "maintenance" && !isConclusive(host, point))
    return failed(host, problem("check-owed", why), stillOwed(host), false);
  host.warn(`${CONTEXT} ${why}`);
  return undefined;
}

/** The engine goes on with a call whose run has died. */
const awaitNetworkCall = (host: LiveHost): Promise<void> =>
  poll(host.run.settings, { what: "the network call of an earlier run" }, async () =>
    (await host.run.engine.isChangingNetworks(host.existing())) ? "the engine is still at it" : undefined,
  );

async function checkOne(host: LiveHost, point: RollbackPoint, plan: Plan): Promise<Verdict | undefined> {
  const own = plan.hosts.find(({ id }) => id === host.current?.id);
  host.progress("checking its links, since an earlier run changed its networks and did not");
  try {
    await awaitNetworkCall(host);
    // A call can change the machine and leave the engine's record as it was.
    if (!own || !needsRefresh(own)) await refresh(host).catch(orElse(undefined));
    await runChecks(host, changesItsNetworks(own) ? { ...point, detour: undefined } : point);
    if (isConclusive(host, point) && !goesOn(host, point, own, plan)) await host.run.rollbacks?.clear(host.existing());
    else if (!own) return leaveOwed(host, point);
    return undefined;
  } catch (error) {
    if (!(error instanceof LinkFaultError)) return failed(host, error, host.current && stillOwed(host));
    const rollback = await tryRollBack(host, point);
    if (!rollback || rollback.isBack) return failed(host, error, rollback?.leftAs);
    if (!changesItsNetworks(own)) return failed(host, error, `${rollback.leftAs} ${stillOwed(host)}`);
    // The plan may be the very cure, and the host is checked again after it.
    host.warn(`${CONTEXT} ${error.message} ${rollback.leftAs}`);
    return undefined;
  }
}

function unreadable(host: LiveHost, tag: string): Verdict {
  const message = `The record in the tag ${tag} is damaged, or was written by a later release.`;
  const hint = `Apply with that release, or look at "hostform status ${host.name}" and delete the tag.`;
  return failed(host, problem("unreadable-check", message, hint), undefined);
}

/** A plan that has nothing but checks is stale once another run has ended one, since that may have been by a rollback. */
function checkStillOwed({ owed = [], hosts, definitions = [] }: Plan, names: readonly (string | undefined)[]): void {
  const ended = hosts.length + definitions.length > 0 ? undefined : owed.find(({ host }) => !names.includes(host));
  if (!ended) return;
  const message = `The plan is stale for ${ended.host}: another run has made its check.`;
  throw new StalePlanError({ code: "stale-plan", host: ended.host, message, hint: PLAN_AGAIN });
}

/** Undefined for a check that this run makes. A rollback could activate a host in maintenance, so the plan must name that. */
function whyLeft({ hosts, owed = [] }: Plan, check: StoredCheck, { name }: Cluster): Outlook | undefined {
  const hasSteps = hosts.some(({ id }) => id === check.host?.id);
  const isListed = owed.some(({ host }) => host === check.host?.name);
  if (!hasSteps && !isListed && awaitsActivation(check)) return "resting";
  if (!hasSteps && ![...hosts, ...owed].some(({ cluster }) => cluster === name)) return "elsewhere";
  return isCheckTag(check.tag.name) ? undefined : "locked";
}

/** Gives the hosts that failed. It covers the plan's clusters, which the run has locked, and warns of the others. */
export async function checkInherited(plan: Plan, basis: RunBasis, checks: OwedChecks): Promise<Verdict[]> {
  const { engine } = basis;
  const stored = await checksIn(await checks.store.read(), engine);
  const names = stored.map(({ host }) => host?.name);
  checkStillOwed(plan, names);
  for (const { tag, host } of stored) if (!host) await checks.store.remove(tag.name).catch(orElse(undefined));
  if (!stored.some(({ host }) => host)) return [];

  const fleet = await engine.readFleet(BARE_HOSTS);
  const clusterOf = clusterFinder(fleet);
  const verdicts = stored.map(async ({ tag, host: bare, point }) => {
    const current = named(fleet.hosts, bare?.name);
    const cluster = current && clusterOf(current);
    if (!current || !cluster) return undefined;
    const outlook = whyLeft(plan, { tag, host: current, point }, cluster);
    if (outlook) {
      warn(basis, current.name, describeLeftOwed(owedCheckOf(current.name, cluster.name, point), outlook));
      return undefined;
    }
    const host = new LiveHost({ ...basis, fleet }, current.name, cluster, [], current);
    if (!point) return unreadable(host, tag.name);
    checks.inherit(current, point);
    return checkOne(host, point, plan);
  });
  return (await Promise.all(verdicts)).flatMap((verdict) => verdict ?? []);
}
