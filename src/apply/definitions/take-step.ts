/** Sends the call of one step, and then sees to it that the hosts follow. */
import pLimit from "p-limit";
import { describeDefinition } from "../../kinds/index.js";
import type { CurrentHost } from "../../model/current.js";
import type { DesiredHost } from "../../model/desired.js";
import type { Plan } from "../../model/plan.js";
import { someOf } from "../../model/some-of.js";
import { clusterFinder, forgottenCarriers } from "../../plan/index.js";
import { newestEvent } from "../events.js";
import { LiveHost } from "../live-host.js";
import { refresh } from "../refresh.js";
import { type Run, type RunBasis, warn } from "../run.js";
import { unnamedIn } from "../vm-guard.js";
import { awaitPushes } from "./await-pushes.js";
import { catchUp, goalOf, withOnly } from "./catch-up.js";
import type { ProjectedStep } from "./check-steps.js";
import type { DefinitionSender } from "./definition-sender.js";

export async function refreshAll(hosts: readonly CurrentHost[], run: Run): Promise<void> {
  const clusterOf = clusterFinder(run.fleet);
  await pLimit(run.settings.parallelism).map(hosts, (host) => {
    const cluster = clusterOf(host);
    return cluster && refresh(new LiveHost(run, host.name, cluster, [], host));
  });
}

/** The engine pushes no new default route, and only flags both networks as out of sync. */
const rerouted = ({ consequences: { reroute } }: ProjectedStep): DesiredHost[] =>
  (reroute?.hosts ?? []).map(({ host, networks }) =>
    withOnly(
      host.name,
      networks.map((name) => ({ name, sync: true })),
    ),
  );

export async function takeStep(
  step: ProjectedStep,
  plan: Plan,
  sender: DefinitionSender,
  basis: RunBasis,
): Promise<void> {
  const { operation, fleet, consequences } = step;
  const { pushes, reconfigures } = consequences;
  const subject = describeDefinition(step.definition);
  const progress = (message: string): void => basis.settings.onEvent({ type: "progress", host: subject, message });
  const run: Run = { ...basis, fleet };

  progress(step.reason);
  const unnamed = unnamedIn(consequences.disturbs, step.disturbs).map(({ vm, host }) => `${vm} on ${host}`);
  if (unnamed.length > 0)
    warn(basis, subject, `The change may interrupt ${someOf(unnamed)}, which the plan did not name there.`);
  const afterEvent = pushes.length > 0 ? await newestEvent(basis.engine) : undefined;
  await sender.send(operation, subject);

  if (pushes.length > 0) progress(`waiting for the engine to reconfigure ${someOf(reconfigures)}`);
  // A host whose push was bound to fail has a plan of its own for that.
  const laggards = (await awaitPushes(pushes, run, afterEvent)).filter(({ push }) => !push.isRefused);
  for (const { push, cause } of laggards)
    warn(basis, subject, `The engine did not reconfigure ${push.host.name}. ${cause}`);
  await catchUp([...laggards.map(({ push }) => goalOf(push)), ...rerouted(step)], plan, basis);
  await refreshAll(forgottenCarriers(operation, fleet), run);
}
