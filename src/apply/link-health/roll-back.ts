/** Gives a host its previous layout back. That is planned, applied, verified and saved like any other change. */
import type { Engine } from "../../engine/engine.js";
import { named } from "../../model/compare.js";
import { HostformError } from "../../model/diagnostic.js";
import type { Hazard } from "../../model/hazard.js";
import type { ApplyEvent } from "../../model/outcome.js";
import type { RollbackPoint } from "../../model/rollback-point.js";
import { type Comparison, compareFleet, refuse } from "../../operations/compare-fleet.js";
import { planOf } from "../../operations/plan-fleet.js";
import { isMarked } from "../../plan/host/markers.js";
import { changesNetworks } from "../../plan/operations.js";
import { checkHazards } from "../admission.js";
import { preflight } from "../preflight.js";
import type { RunBasis } from "../run.js";
import { runHosts } from "../run-hosts.js";
import { configOf } from "../side-plan.js";
import { withoutDuties, withoutOwedActivation } from "./way-back-view.js";

/** The host is in the middle of its own plan, so these steps show as its progress. */
function asProgress(event: ApplyEvent): ApplyEvent | undefined {
  if (event.type === "step-started")
    return { type: "progress", host: event.host, message: `going back: ${event.step.reason}` };
  return event.type === "progress" || event.type === "warning" ? event : undefined;
}

function compare(
  { name, state, bonds, networks, labels }: RollbackPoint["previous"],
  engine: Engine,
): Promise<Comparison> {
  return compareFleet(configOf([{ name, state, unlisted: "keep", bonds, networks, labels }]), engine, {});
}

/** A host that cannot be up with that layout is parked, with an activation owed. */
export async function rollBack(
  { previous }: RollbackPoint,
  basis: RunBasis,
  allow: readonly Hazard[],
): Promise<boolean> {
  const { settings, warnings } = basis;
  const dropped = (previous.networks ?? []).filter((network) => "absent" in network).map(({ name }) => name);
  const relieved = withoutDuties(basis.engine, dropped);
  const asItWas = await compare(previous, relieved);
  const { targetCluster, current } = asItWas.draft.compared[0]?.draft?.input ?? {};
  const parks =
    previous.state !== "maintenance" && dropped.some((name) => named(targetCluster?.networks, name)?.required);
  const engine = parks ? withoutOwedActivation(relieved) : relieved;
  const comparison = parks ? await compare({ ...previous, state: "maintenance" }, engine) : asItWas;
  const config = configOf([]);
  const planned = await planOf(comparison, config, engine);
  if (!planned.hosts.some(({ steps }) => steps.some(({ operation }) => changesNetworks(operation)))) {
    refuse(comparison.draft.refusals, config);
    return false;
  }
  checkHazards(planned, allow);

  // The host is as good as down already, so neither quorum nor an interruption holds its way back up.
  const plan = { ...planned, rollout: [], hosts: planned.hosts.map((host) => ({ ...host, interrupts: false })) };
  const onEvent = (event: ApplyEvent): void => {
    const shown = asProgress(event);
    if (shown) settings.onEvent(shown);
  };
  const checked = await preflight(plan, {
    engine,
    warnings,
    settings: { ...settings, allow, onEvent, signal: new AbortController().signal },
  });
  if (parks && !isMarked(current, "activate"))
    for (const { host } of checked.hosts) await checked.tags.mark(host, "activate");
  const [outcome] = await runHosts(plan, checked);
  if (outcome?.outcome !== "changed") throw new HostformError({ message: outcome?.reason ?? "" });
  return true;
}
