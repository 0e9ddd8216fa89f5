/** One step: its call, and the wait for what comes of it. */

import type { Step } from "../model/plan.js";
import { changesNetworks } from "../plan/index.js";
import { deactivate } from "./deactivate.js";
import { aspectsChangedBy } from "./effects.js";
import { joinJob, runHostJob, runInstallation } from "./host-job.js";
import type { HostWork } from "./host-work.js";
import type { LiveHost } from "./live-host.js";
import { move } from "./move.js";
import { changeNetworks } from "./network-call.js";
import { poll } from "./poll.js";
import { send } from "./send.js";
import { verifyLayout } from "./verify.js";
import { checkStillDrained } from "./vm-guard.js";
import { awaitSettled, awaitUp, watch } from "./waits.js";

const waitOut = (host: LiveHost): Promise<void> =>
  ["installing", "reboot"].includes(host.existing().status) ? joinJob(host) : awaitSettled(host);

async function activate({ plan, host }: HostWork): Promise<void> {
  const isRelease = host.existing().status === "installing";
  await send({ kind: "activate" }, host);
  // A host that a failed enrolment left installing may end in any status, which the next step waits for.
  if (isRelease) await watch(host, { what: "its activation" }, ({ status }) => status !== "installing");
  // With no state declared, a host that was not operational may end so again.
  else await awaitUp(host, plan.desired.state === undefined);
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
  if (changesNetworks(operation)) checkStillDrained(work);
  progress.wrote = true;
  if ("installation" in operation) {
    const activatesLater = plan.steps.some((other) => other.operation.kind === "activate");
    await runInstallation(operation, host, activatesLater);
    // The installation may have made the management network.
    if (host.layout) await host.reread(["networks"]);
    return host.noteRenewal();
  }
  if (operation.kind === "upgrade" || operation.kind === "enroll-certificate") return runHostJob(operation.kind, host);
  if (changesNetworks(operation)) return changeNetworks(step, work);
  if (operation.kind === "move-host") return move(operation, work);
  if (operation.kind === "activate") return activate(work);
  if (operation.kind === "deactivate") {
    progress.deactivated = ["up", "non_operational", "error"].includes(host.existing().status);
    return deactivate(operation, host);
  }

  await send(operation, host);
  if (operation.kind === "save-networks") progress.unsaved = false;
  else await host.reread(aspectsChangedBy(operation, host));
  if (operation.kind === "remove-host" && host.current) await awaitRemoval(host);
}
