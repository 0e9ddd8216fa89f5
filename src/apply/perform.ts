/** One step: its call, and the wait for what comes of it. */
import type { HostPlan, Step } from "../model/plan.js";
import { changesNetworks, installs } from "../plan/operations.js";
import { aspectsChangedBy, shows } from "./effects.js";
import { newestEvent } from "./events.js";
import type { LiveHost } from "./live-host.js";
import { poll } from "./poll.js";
import { send } from "./send.js";
import { awaitMaintenance, awaitReturn, awaitSettled, awaitUp } from "./waits.js";

/** What a run has done to a host so far, for when it must stop halfway. */
export interface Trail {
  /** A write has gone out, whatever came of it. */
  wrote: boolean;
  /** It was in service, and a deactivation has gone out. */
  deactivated: boolean;
  /** A network change has been made, or may have been, and is not saved. */
  unsaved: boolean;
}

async function install({ operation }: Step, host: LiveHost, plan: HostPlan): Promise<void> {
  const from = host.current?.status;
  const afterEvent = host.current ? await newestEvent(host.run.engine) : undefined;
  await send(operation, host, { once: operation.kind === "install", afterEvent });
  const expectsNonOperational = plan.steps.some((step) => step.operation.kind === "activate");
  await awaitReturn(host, { what: "the installation", from, afterEvent, expectsNonOperational });
}

async function changeNetworks({ operation, hazards }: Step, host: LiveHost, trail: Trail): Promise<void> {
  const wasUp = host.current?.status === "up";
  // A change that cut the host off once would do so again.
  await send(operation, host, { once: hazards.includes("management-network") });
  trail.unsaved ||= !(operation.kind === "set-networks" && operation.save);
  await host.reread(aspectsChangedBy(operation, host));
  if (wasUp && host.current?.status !== "up") await awaitUp(host);
}

async function waitOut(host: LiveHost): Promise<void> {
  const isInstalling = ["installing", "reboot"].includes(host.existing().status);
  await (isInstalling
    ? awaitReturn(host, { what: "the installation", expectsNonOperational: true })
    : awaitSettled(host));
}

export async function perform(step: Step, host: LiveHost, plan: HostPlan, trail: Trail): Promise<void> {
  const { operation } = step;
  if (operation.kind === "wait") return waitOut(host);
  trail.wrote = true;
  if (installs(operation)) return install(step, host, plan);
  if (changesNetworks(operation)) return changeNetworks(step, host, trail);
  if (operation.kind === "deactivate")
    trail.deactivated = ["up", "non_operational", "error"].includes(host.existing().status);

  await send(operation, host);
  if (operation.kind === "deactivate") return awaitMaintenance(host);
  // With no state declared, a host that was not operational may end so again.
  if (operation.kind === "activate") return awaitUp(host, plan.desired.state === undefined);
  if (operation.kind === "save-networks") trail.unsaved = false;
  else await host.reread(aspectsChangedBy(operation, host));
  if (operation.kind === "remove-host" && !shows(operation, host)) await awaitRemoval(host);
}

const awaitRemoval = (host: LiveHost): Promise<void> =>
  poll(host.run.settings, { what: "its removal", seen: () => `it is still ${host.existing().status}` }, async () => {
    await host.reread();
    return !host.current;
  });
