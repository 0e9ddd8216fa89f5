/** One step: its call, and the wait for what comes of it. */

import type { HostPlan, Step } from "../model/plan.js";
import { changesNetworks, installs } from "../plan/operations.js";
import { aspectsChangedBy, hasTakenEffect } from "./effects.js";
import { newestEvent } from "./events.js";
import { runHostJob } from "./host-job.js";
import type { HostProgress } from "./host-progress.js";
import type { LiveHost } from "./live-host.js";
import { move } from "./move.js";
import { changeNetworks } from "./network-call.js";
import { poll } from "./poll.js";
import { send } from "./send.js";
import type { TagKeeper } from "./tag-keeper.js";
import { awaitMaintenance, awaitReturn, awaitSettled, awaitUp } from "./waits.js";

async function install({ operation }: Step, host: LiveHost, plan: HostPlan): Promise<void> {
  const from = host.current?.status;
  const afterEvent = host.current ? await newestEvent(host.run.engine) : undefined;
  await send(operation, host, { once: operation.kind === "install", afterEvent });
  const expectsNonOperational = plan.steps.some((step) => step.operation.kind === "activate");
  await awaitReturn(host, { what: "the installation", from, afterEvent, expectsNonOperational });
  host.noteRenewal();
}

async function waitOut(host: LiveHost): Promise<void> {
  const isInstalling = ["installing", "reboot"].includes(host.existing().status);
  await (isInstalling
    ? awaitReturn(host, { what: "the installation", expectsNonOperational: true })
    : awaitSettled(host));
}

export async function perform(
  step: Step,
  host: LiveHost,
  plan: HostPlan,
  trail: HostProgress,
  tags: TagKeeper,
): Promise<void> {
  const { operation } = step;
  if (operation.kind === "wait") return waitOut(host);
  trail.wrote = true;
  if (installs(operation)) return install(step, host, plan);
  if (operation.kind === "upgrade" || operation.kind === "enroll-certificate") return runHostJob(operation.kind, host);
  if (changesNetworks(operation)) return changeNetworks(step, host, trail, tags);
  if (operation.kind === "move-host") return move(step, host, plan);
  if (operation.kind === "deactivate")
    trail.deactivated = ["up", "non_operational", "error"].includes(host.existing().status);

  await send(operation, host);
  if (operation.kind === "deactivate") return awaitMaintenance(host);
  // With no state declared, a host that was not operational may end so again.
  if (operation.kind === "activate") return awaitUp(host, plan.desired.state === undefined);
  if (operation.kind === "save-networks") trail.unsaved = false;
  else await host.reread(aspectsChangedBy(operation, host));
  if (operation.kind === "remove-host" && !hasTakenEffect(operation, host)) await awaitRemoval(host);
}

const awaitRemoval = (host: LiveHost): Promise<void> =>
  poll(host.run.settings, { what: "its removal", seen: () => `it is still ${host.existing().status}` }, async () => {
    await host.reread();
    return !host.current;
  });
