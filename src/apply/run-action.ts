/** One host action, outside any plan. */

import type { Engine, Reply } from "../engine/engine.js";
import { requirementOf } from "../model/boundaries.js";
import { HostformError } from "../model/diagnostic.js";
import type { FenceType, Installation, IscsiPortal } from "../model/operation.js";
import type { ActionName, ActionResult } from "../model/outcome.js";
import type { SecretRef } from "../model/secret.js";
import { didYouMean } from "../model/suggest.js";
import { lookUpHost } from "../operations/look-up-host.js";
import { readContext } from "../operations/read-context.js";
import { bricksOf } from "../plan/index.js";
import { isWritingAction } from "./action-limits.js";
import { deactivate } from "./deactivate.js";
import { newestEvent, troublesSince } from "./events.js";
import { expected, problem } from "./failure.js";
import { quorumLoss, readQuorum } from "./gluster.js";
import { runHostJob, runInstallation } from "./host-job.js";
import { engineLoss } from "./hosted-engine.js";
import { LiveHost } from "./live-host.js";
import type { LockRequest } from "./lock/note.js";
import { requestOfAction } from "./lock/requests.js";
import { withLock } from "./lock/with-lock.js";
import { moveKeepingAgents } from "./move.js";
import { type ApplyOptions, type ApplySettings, withDefaults } from "./options.js";
import { send } from "./send.js";
import { awaitReturn, awaitUp, watch } from "./waits.js";

export interface ActionRequest {
  readonly action: ActionName;
  /** The host's exact name. */
  readonly host: string;
  /** Decides between hosts of one name. */
  readonly cluster?: string;
  /** For `fence`. Default `status`. */
  readonly fenceType?: FenceType;
  /** For `iscsidiscover` and `iscsilogin`. */
  readonly portal?: IscsiPortal;
  /** For `install` and `approve`. Without it the engine logs in with its own key. */
  readonly rootPassword?: SecretRef;
  /** For `install` and `approve`. Engines from 4.4.5 reboot the host unless this is false, and older ones never do. */
  readonly reboot?: boolean;
  /** For `approve`. Default: the cluster that the host registered in. */
  readonly toCluster?: string;
}

function portalOf({ action, portal }: ActionRequest): IscsiPortal {
  if (portal && (portal.target || action === "iscsidiscover")) return portal;
  throw problem(
    "missing-portal",
    `${action} needs the portal's address${action === "iscsilogin" ? " and a target" : ""}.`,
  );
}

async function keepService(host: LiveHost): Promise<void> {
  const ofQuorum = quorumLoss(host, await readQuorum(host));
  if (ofQuorum) throw new HostformError({ ...ofQuorum, hint: "Bring the other bricks back first." });
  const ofEngine = engineLoss(host, await host.run.engine.readDeployments());
  if (ofEngine) throw new HostformError({ ...ofEngine, hint: "Bring another hosted-engine host up first." });
}

async function install(host: LiveHost, { action, rootPassword, toCluster, reboot }: ActionRequest): Promise<Reply> {
  const clusters = host.run.fleet.clusters.map(({ name }) => name);
  if (toCluster !== undefined && !clusters.includes(toCluster))
    throw problem("unknown-cluster", `The engine has no cluster named ${toCluster}.`, didYouMean(toCluster, clusters));
  const from = host.existing().status;
  const moves = action === "approve" && toCluster !== undefined && toCluster !== host.cluster.name;
  if (moves && from === "pending_approval" && host.cluster.capabilities.moveDropsAgents) {
    // The move inside an approval would erase the fence agents.
    await host.reread(["fenceAgents"]);
    if (host.existing().fenceAgents?.length) await moveKeepingAgents({ kind: "move-host", cluster: toCluster }, host);
  }
  const installation: Installation = {
    rootPassword,
    reboot: host.cluster.capabilities.rebootChoice ? reboot : undefined,
  };
  const operation =
    action === "approve"
      ? ({ kind: "approve", cluster: toCluster, installation } as const)
      : ({ kind: "install", installation } as const);
  return runInstallation(operation, host, true);
}

async function fence(host: LiveHost, type: FenceType): Promise<Reply> {
  const from = host.existing().status;
  if (type === "status" && !host.cluster.capabilities.fenceStatus) {
    const message = "This engine cannot report a host's power status: through a fault of its own, its API answers 404.";
    const hint = `That is mended in ${requirementOf("mendsFenceStatus")}. Until then, use the power management test in the portal.`;
    throw problem("unsupported-by-engine", message, hint);
  }
  if (type === "restart") await keepService(host);
  const reply = await send({ kind: "fence", type }, host, { once: type !== "status" });
  if (type === "stop")
    await watch(host, { what: "the power to go off", interruptible: true }, ({ status }) => status === "down");
  if (type === "start") await awaitReturn(host, { what: "it to boot" });
  if (type === "restart") await awaitReturn(host, { what: "it to boot", from });
  return reply;
}

async function act(host: LiveHost, request: ActionRequest): Promise<Reply | undefined> {
  const { id, status, spm } = host.existing();
  switch (request.action) {
    case "activate":
      if (status !== "up") await send({ kind: "activate" }, host);
      await awaitUp(host);
      return undefined;
    case "deactivate":
      await keepService(host);
      if (status !== "maintenance")
        await deactivate({ kind: "deactivate", stopGluster: bricksOf(id, host.cluster).length > 0 }, host);
      return undefined;
    case "approve":
    case "install":
      return install(host, request);
    case "fence":
      return fence(host, request.fenceType ?? "status");
    case "forceselectspm":
      if (!spm) await send({ kind: "select-spm" }, host, { once: true });
      await watch(host, { what: "the SPM role", interruptible: true }, (current) => current.spm);
      return undefined;
    case "commitnetconfig":
      return send({ kind: "save-networks" }, host);
    case "refresh":
      return send({ kind: "refresh" }, host);
    case "upgradecheck":
      if (!host.cluster.capabilities.checksForUpdates) {
        const hint = `That needs ${requirementOf("checksForUpdates")}.`;
        throw problem("unsupported-by-engine", "This engine cannot be asked to check for updates.", hint);
      }
      await runHostJob("check-for-updates", host);
      return undefined;
    case "iscsidiscover":
      return send({ kind: "iscsi-discover", portal: portalOf(request) }, host, { once: true });
    case "iscsilogin":
      // A refused login looks like a lost answer, and repeating it can lock the account.
      return send({ kind: "iscsi-login", portal: portalOf(request) }, host, { once: true });
  }
}

export async function actOnHost(
  engine: Engine,
  request: ActionRequest,
  settings: ApplySettings,
): Promise<ActionResult> {
  const { action, host: name } = request;
  const { listed, current, cluster } = await lookUpHost(engine, name, request.cluster);
  const fleet = await readContext(engine, listed, { volumesOf: action === "deactivate" ? [cluster] : [] });
  const host = new LiveHost({ engine, settings, fleet, warnings: [] }, name, cluster, [], current);
  const afterEvent = await newestEvent(engine);
  try {
    const { power, targets } = (await act(host, request)) ?? {};
    await host.reread();
    const { status, updateAvailable } = host.existing();
    const updates = action === "upgradecheck" && { updateAvailable };
    return { formatVersion: 1, action, host: name, status, power, targets, ...updates };
  } catch (error) {
    const { diagnostics } = expected(error);
    const events = await troublesSince(host, afterEvent);
    throw new HostformError([
      ...diagnostics.map((one) => ({ ...one, host: name, message: `${action} on ${name} failed. ${one.message}` })),
      ...events.map((one) => ({ code: "engine-event", host: name, message: `The engine reports: ${one.description}` })),
    ]);
  }
}

/** Sends the action and waits for its real outcome. A failure is thrown, with the engine's events about it. */
export async function runAction(
  engine: Engine,
  request: ActionRequest,
  options: ApplyOptions = {},
): Promise<ActionResult> {
  const settings = withDefaults(options);
  if (!settings.lock || !isWritingAction(request)) return actOnHost(engine, request, settings);
  // The host is looked up before the lock is taken, so a misspelt name costs neither a write nor a wait.
  const readRequest = async (session: Engine): Promise<LockRequest> => {
    const { cluster } = await lookUpHost(session, request.host, request.cluster);
    return requestOfAction(request, [{ name: request.host, cluster }]);
  };
  return withLock({ engine, settings, warnings: [] }, readRequest, (locked) => actOnHost(locked, request, settings));
}
