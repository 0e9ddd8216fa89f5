/** One step: its call, and the wait for what comes of it. */

import type { Operation } from "../model/operation.js";
import type { Step } from "../model/plan.js";
import { changesNetworks, installs } from "../plan/index.js";
import { aspectsChangedBy } from "./effects.js";
import { newestEvent } from "./events.js";
import { runHostJob } from "./host-job.js";
import type { HostWork } from "./host-work.js";
import type { LiveHost } from "./live-host.js";
import { move } from "./move.js";
import { changeNetworks } from "./network-call.js";
import { poll } from "./poll.js";
import { send } from "./send.js";
import { verifyLayout } from "./verify.js";
import { awaitMaintenance, awaitReturn, awaitSettled, awaitUp, INSTALLATION } from "./waits.js";

async function install(operation: Operation, { plan, host }: HostWork): Promise<void> {
  const from = host.current?.status;
  const afterEvent = host.current ? await newestEvent(host.run.engine) : undefined;
  await send(operation, host, { once: operation.kind === "install", afterEvent });
  const expectsNonOperational = plan.steps.some((step) => step.operation.kind === "activate");
  await awaitReturn(host, { ...INSTALLATION, from, afterEvent, expectsNonOperational });
  host.noteRenewal();
}

async function waitOut(host: LiveHost): Promise<void> {
  const isInstalling = ["installing", "reboot"].includes(host.existing().status);
  await (isInstalling ? awaitReturn(host, { ...INSTALLATION, expectsNonOperational: true }) : awaitSettled(host));
}

async function awaitRemoval(host: LiveHost): Promise<void> {
  await poll(host.run.settings, { what: "its removal" }, async () => {
    await host.reread();
    return host.current && `it is still ${host.current.status}`;
  });
}

export async function perform(step: Pick<Step, "operation" | "hazards">, work: HostWork): Promise<void> {
  const { operation } = step;
  const { plan, host, progress } = work;
  if (operation.kind === "wait") return waitOut(host);
  if (operation.kind === "save-networks") await verifyLayout(work);
  progress.wrote = true;
  if (installs(operation)) return install(operation, work);
  if (operation.kind === "upgrade" || operation.kind === "enroll-certificate") return runHostJob(operation.kind, host);
  if (changesNetworks(operation)) return changeNetworks(step, work);
  if (operation.kind === "move-host") return move(operation, work);
  if (operation.kind === "deactivate")
    progress.deactivated = ["up", "non_operational", "error"].includes(host.existing().status);

  await send(operation, host);
  if (operation.kind === "deactivate") return awaitMaintenance(host);
  // With no state declared, a host that was not operational may end so again.
  if (operation.kind === "activate") return awaitUp(host, plan.desired.state === undefined);
  if (operation.kind === "save-networks") progress.unsaved = false;
  else await host.reread(aspectsChangedBy(operation, host));
  if (operation.kind === "remove-host" && host.current) await awaitRemoval(host);
}
