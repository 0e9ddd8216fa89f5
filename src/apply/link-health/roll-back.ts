/** Gives a host its previous layout back. That is planned, applied, verified and saved like any other change. */
import { named } from "../../model/compare.js";
import type { Hazard } from "../../model/hazard.js";
import type { ApplyEvent, HostOutcome } from "../../model/outcome.js";
import type { RollbackPoint } from "../../model/rollback-point.js";
import type { Drain } from "../../model/vm.js";
import { type Comparison, compareFleet, refuse } from "../../operations/compare-fleet.js";
import { planOf } from "../../operations/plan-fleet.js";
import { changesNetworks, observedAgain } from "../../plan/index.js";
import { checkHazards } from "../admission.js";
import { problem } from "../failure.js";
import { type PlannedHost, preflight } from "../preflight.js";
import { inputOf } from "../replan.js";
import type { RunBasis } from "../run.js";
import { runHosts } from "../run-hosts.js";
import { configOf } from "../side-plan.js";
import type { TagKeeper } from "../tag-keeper.js";

type Previous = RollbackPoint["previous"];

/** A rollback is not interrupted. The host is in the middle of its own plan, so these steps show as its progress. */
function rollbackBasis({ engine, settings, warnings, changeLog }: RunBasis, allow: readonly Hazard[]): RunBasis {
  const onEvent = (event: ApplyEvent): void => {
    if (event.type === "step-started")
      settings.onEvent({ type: "progress", host: event.host, message: `rolling back: ${event.step.reason}` });
    if (event.type === "progress" || event.type === "warning") settings.onEvent(event);
  };
  const { signal } = new AbortController();
  return { engine, warnings, changeLog, purpose: "rollback", settings: { ...settings, allow, onEvent, signal } };
}

function compare(
  { name, state, bonds, networks, labels }: Previous,
  { engine, purpose }: RunBasis,
  drain?: Drain,
): Promise<Comparison> {
  const config = configOf([{ name, state, unlisted: "keep", bonds, networks, labels }]);
  return compareFleet({ ...config, desired: { ...config.desired, drain } }, engine, { purpose });
}

/** The engine takes a host out of service when it loses a network that is required and operational. */
function mustPark({ state, networks = [] }: Previous, { draft }: Comparison): boolean {
  const defined = draft.compared[0]?.draft?.input.targetCluster.networks;
  const dropped = networks.flatMap((network) => ("absent" in network && named(defined, network.name)) || []);
  return state !== "maintenance" && dropped.some(({ required, operational }) => required && operational);
}

/** The marker is one of the facts that the plan rests on, so the plan takes note of it. */
async function oweActivation({ plan, host }: PlannedHost, tags: TagKeeper): Promise<PlannedHost> {
  await tags.mark(host, "activate");
  return { host, plan: { ...plan, observed: observedAgain(plan.observed, inputOf(plan, host), plan.aspects) } };
}

/** Undefined when the host has that layout already. A host that cannot be up with it is parked, with an activation owed. */
async function restore(previous: Previous, basis: RunBasis, drain?: Drain): Promise<HostOutcome | undefined> {
  const asItWas = await compare(previous, basis, drain);
  const parks = mustPark(previous, asItWas);
  const comparison = parks ? await compare({ ...previous, state: "maintenance" }, basis) : asItWas;
  const config = configOf([]);
  const planned = await planOf(comparison, config, basis.engine);
  const isNeeded = planned.hosts.some(({ steps }) => steps.some(({ operation }) => changesNetworks(operation)));
  // A drain takes all of the host out of service, so it obeys quorum and needs a place for the VMs.
  if (!isNeeded || drain) refuse(comparison.draft.refusals, config);
  if (!isNeeded) return undefined;
  checkHazards(planned, basis.settings.allow);

  // The host is as good as down already, so `maxUnavailable` does not hold its rollback up.
  const plan = { ...planned, rollout: [] };
  const checked = await preflight(plan, basis);
  const hosts = parks ? await Promise.all(checked.hosts.map((one) => oweActivation(one, checked.tags))) : checked.hosts;
  const [outcome] = await runHosts(plan, { ...checked, hosts });
  return outcome;
}

async function runsVms({ name }: Previous, { engine }: RunBasis): Promise<boolean> {
  const [host] = await engine.findHosts(name);
  return Boolean(host?.runningVms);
}

/**
 * False when the host has that layout already. The first try is in place, since VMs may be unable to migrate over the
 * faulty link. The engine refuses it when a VM has arrived on a network that has to go.
 */
export async function rollBack(
  { previous, mayDrain }: RollbackPoint,
  outer: RunBasis,
  allow: readonly Hazard[],
): Promise<boolean> {
  const basis = rollbackBasis(outer, allow);
  const inPlace = await restore(previous, basis);
  const drains = mayDrain && inPlace?.code === "engine-refused" && (await runsVms(previous, basis));
  const outcome = drains ? await restore(previous, basis, "always") : inPlace;
  if (outcome && outcome.outcome !== "changed") throw problem("rollback-failed", outcome.reason ?? "");
  return inPlace !== undefined;
}
