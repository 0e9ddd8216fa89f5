import { saveNetworks, savesOnSuccess } from "../../core/agent.js";
import { applyDelta, synchronizeAll } from "../../core/delta/setup.js";
import { discoverTargets, ISCSI_PORT } from "../../core/discovery.js";
import {
  checkApprovable,
  checkPasswordGiven,
  type Installation,
  reinstall,
  startInstallation,
} from "../../core/install.js";
import { rebootsAfterInstall, updateHost } from "../../core/inventory.js";
import { activate, deactivate } from "../../core/maintenance.js";
import type { Host } from "../../core/model.js";
import { fence, fenceObstacle } from "../../core/power.js";
import { refresh } from "../../core/refresh.js";
import { entityNotFound, incomplete, refused } from "../../core/refusal.js";
import { logInToTarget, selectSpm } from "../../core/storage.js";
import { checkForUpdates, enrollCertificate, upgrade } from "../../core/upkeep.js";
import type { Element } from "../../xml/element.js";
import type { Fields } from "../../xml/write.js";
import { bodyOf, type Call, flagParameter, hostOf, type Reply, type Routes, versionOf } from "../call.js";
import { REFRESH_MS } from "../cost.js";
import { referenceAt } from "../read/common.js";
import { deploymentOf, loginOf } from "../read/host.js";
import { deltaOf } from "../read/networks.js";
import { iscsiLoginOf } from "../read/storage.js";
import { completed, failed } from "../render/action.js";
import { hostReference, status } from "../render/common.js";
import { hostLinks } from "../render/host.js";
import { bareAction, wrappedAction } from "./command.js";

/** The reply of these carries the host's links, and none of its data. */
const hostAction = (run: (call: Call, host: Host, request: Element) => unknown): ((call: Call) => Promise<Reply>) =>
  wrappedAction(async (call, host, request) => {
    await run(call, host, request);
    return { host: { ...hostReference(call, host), ...hostLinks(call, host) } };
  });

function needed(request: Element, path: string, action: string): string {
  const value = request.text(path);
  if (value === undefined) throw incomplete("Action", path.replace("/", ".").replace("_type", "Type"), action);
  return value;
}

const rebootWanted = (call: Call, host: Host, request: Element): boolean =>
  rebootsAfterInstall(call.world, host.cluster) && (request.flag("reboot") ?? true);

function install(call: Call, host: Host, request: Element): void {
  const byDefault = versionOf(call) < 4.3 && host.status !== "maintenance";
  reinstall(
    call.world,
    host,
    {
      login: loginOf(request),
      activate: request.flag("activate") ?? byDefault,
      reboot: rebootWanted(call, host, request),
      // Older engines read the query and ignore the body; newer ones do the opposite.
      hostedEngine: deploymentOf(call, (name) =>
        versionOf(call) >= 4.4 ? request.flag(name) : flagParameter(call, name),
      ),
    },
    request.flag("host/override_iptables"),
  );
}

function approve(call: Call, host: Host, request: Element): void {
  const cluster = referenceAt(request, "cluster");
  const installation: Installation = {
    login: loginOf(request, "publickey"),
    activate: request.flag("activate") ?? true,
    reboot: rebootWanted(call, host, request),
  };
  // A whole edit of the host, with all that a move loses.
  if (cluster?.id ?? cluster?.name) updateHost(call.world, host, { cluster, port: host.port, ssh: {}, power: {} });
  checkApprovable(host);
  checkPasswordGiven(installation.login, "approve");
  startInstallation(call.world, host, installation);
}

const switchPower = hostAction((call, host, request) =>
  fence(
    call.world,
    host,
    needed(request, "fence_type", "fence").toLowerCase(),
    request.flag("maintenance_after_restart") ?? false,
  ),
);

/** Asking for the power status fails with HTTP 200. */
function fenceAction(call: Call): Reply | Promise<Reply> {
  const request = bodyOf(call, "action");
  if (request.text("fence_type")?.toLowerCase() !== "status") return switchPower(call);
  const host = hostOf(call);
  // Engine 3.6 mistakes the type of its own query's result.
  if (versionOf(call) === 3.6) throw entityNotFound(host.id);
  const obstacle =
    fenceObstacle(call.world, host) ??
    (call.world.behaviourOf(host.name).fenceFails ? "The fence agent did not answer." : undefined);
  if (obstacle) return failed(call, request, refused(200, obstacle));
  return completed(call, request, {
    power_management: { status: status(call, host.status === "down" ? "off" : "on") },
  });
}

function discover(call: Call, host: Host, request: Element): Fields {
  const address = needed(request, "iscsi/address", "iscsiDiscover");
  const port = request.number("iscsi/port") ?? ISCSI_PORT;
  const targets = discoverTargets(call.world, host, address, port);
  if (call.api === 3) return { iscsi_target: targets };
  return {
    discovered_targets: {
      iscsi_details: targets.map((target) => ({ address, port, portal: `${address}:${port},1`, target })),
    },
    iscsi_targets: { iscsi_target: targets },
  };
}

/** Which of these an engine offers is decided by the links of its hosts. */
export const HOST_ACTIONS: Readonly<Record<string, Routes["POST hosts"]>> = {
  activate: hostAction((call, host) => activate(call.world, host)),
  deactivate: hostAction((call, host, request) =>
    deactivate(call.world, host, {
      reason: request.text("reason"),
      stopGlusterService: versionOf(call) >= 3.6 && flagParameter(call, "stop_gluster_service") === true,
    }),
  ),
  install: hostAction(install),
  approve: hostAction(approve),
  fence: fenceAction,
  commitnetconfig: hostAction((call, host) => saveNetworks(call.world, host)),
  forceselectspm: hostAction((_call, host) => selectSpm(host)),
  iscsidiscover: bareAction(discover),
  discoveriscsi: bareAction(discover),
  iscsilogin: hostAction((call, host, request) => {
    needed(request, "iscsi/address", "iscsiLogin");
    const login = iscsiLoginOf(request.child("iscsi"), needed(request, "iscsi/target", "iscsiLogin"));
    if (login) logInToTarget(call.world, host, login);
  }),
  refresh: hostAction((call, host) => {
    refresh(call.world, host);
    call.work.ms += REFRESH_MS;
  }),
  upgradecheck: hostAction((call, host) => checkForUpdates(call.world, host)),
  // Engines 3.x never reboot a host that they upgrade.
  upgrade: hostAction((call, host, request) =>
    upgrade(call.world, host, request.flag("reboot") ?? versionOf(call) >= 4),
  ),
  enrollcertificate: hostAction((call, host) => enrollCertificate(call.world, host)),
  syncallnetworks: hostAction((call, host) => synchronizeAll(call.world, host)),
  setupnetworks: bareAction(async (call, host, request) => {
    const delta = deltaOf(call, request);
    await applyDelta(call.world, host, { ...delta, save: delta.save && savesOnSuccess(call.world, host) });
    return undefined;
  }),
};
