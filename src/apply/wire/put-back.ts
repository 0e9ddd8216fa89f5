/** Gives a host its previous layout back. That is planned, applied, verified and saved like any other change. */
import { compareFleet, refuse } from "../../inspect/compare-fleet.js";
import { planOf } from "../../inspect/plan-fleet.js";
import { HostformError } from "../../model/diagnostic.js";
import type { Fallback } from "../../model/fallback.js";
import type { Hazard } from "../../model/hazard.js";
import type { ApplyEvent } from "../../model/outcome.js";
import { changesNetworks } from "../../plan/operations.js";
import { checkHazards } from "../admission.js";
import { preflight } from "../preflight.js";
import type { RunBasis } from "../run.js";
import { runHosts } from "../run-hosts.js";
import { configOf } from "../side-plan.js";

/** The host is in the middle of its own plan, so these steps show as its progress. */
function asProgress(event: ApplyEvent): ApplyEvent | undefined {
  if (event.type === "step-started")
    return { type: "progress", host: event.host, message: `going back: ${event.step.reason}` };
  return event.type === "progress" || event.type === "warning" ? event : undefined;
}

export async function putBack(
  { previous, owesActivation }: Fallback,
  basis: RunBasis,
  allow: readonly Hazard[],
): Promise<boolean> {
  const { engine, settings, warnings } = basis;
  const { name, state, bonds, networks, labels } = previous;
  const config = configOf([{ name, state, unlisted: "keep", bonds, networks, labels }]);
  const comparison = await compareFleet(config, engine, {});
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
  const [outcome] = await runHosts(plan, checked);
  if (outcome?.outcome !== "changed") throw new HostformError({ message: outcome?.reason ?? "" });
  if (owesActivation) for (const { host } of checked.hosts) await checked.tags.mark(host, "activate");
  return true;
}
