/** What the operations on the host itself do. */

import { attachmentOf, type Layout } from "../../model/layout.js";
import type { HostFields, HostOperation, Installation, Operation } from "../../model/operation.js";
import { diffField } from "../changes.js";
import { fieldsToSet } from "../host/fields.js";
import { NEVER_INSTALLED, STOPPED } from "../host/step-list.js";
import { UPKEEP } from "../host/upgrade-or-enroll.js";
import { isUpgradeOrEnroll, revealsState } from "../operations.js";
import { factOf, hasBricks } from "./facts.js";
import { withAttachment, without } from "./layout-lines.js";
import { alike, type Objection, type Place, type Rule, type Rules } from "./rule.js";
import { powerEffect, powerObjections } from "./settings-rules.js";
import { definedIn, NO_HOST, type Sketch, valuesOf } from "./sketch.js";
import { assumedLayout, blankOn } from "./start.js";

function fieldObjections(fields: HostFields, { plan }: Place): Objection[] {
  const declared = valuesOf(fieldsToSet(plan.desired, undefined));
  return Object.entries(valuesOf(fields)).map(
    ([field, value]) => value !== declared[field] && `sets ${field} otherwise than it is declared`,
  );
}

function installationObjections(
  installation: Installation,
  { plan: { desired } }: Place,
  approves = false,
): Objection[] {
  const { rootPassword, ssh, overrideIptables, reboot, hostedEngine } = installation;
  const authentication = desired.ssh?.authentication;
  const isDeclared =
    alike(rootPassword, authentication === "publickey" ? undefined : desired.rootPassword) &&
    (alike(ssh, desired.ssh) || (approves && alike(ssh, authentication && { authentication }))) &&
    overrideIptables === desired.overrideIptables &&
    (reboot === undefined || reboot === desired.rebootAfterInstall) &&
    (hostedEngine === undefined || hostedEngine === desired.hostedEngine);
  return [!isDeclared && "installs it otherwise than it is declared"];
}

const installed = ({ activate, hostedEngine }: Installation, { before }: Place): Partial<Sketch> => ({
  status: activate === false ? "maintenance" : undefined,
  deployed: hostedEngine ?? before.deployed,
});

const elsewhere = (cluster: string, { plan }: Place): Objection =>
  cluster !== plan.cluster && `puts it in cluster ${cluster}, not ${plan.cluster}`;

const whileUp = ({ before }: Place): Objection => before.status === "up" && "comes while the host is up";

/** Which networks a label takes away or brings in another cluster, only the diff says. It is believed that far. */
function relabelled(place: Place): Layout {
  const { layout } = place.before;
  const isLabelled = (carrier: unknown): boolean => layout.labels.some((label) => label.interface === carrier);
  return place.plan.changes.reduce((now, { path: [section, network = "", key], before, after }) => {
    if (section !== "networks" || key === "sync") return now;
    const old = attachmentOf(layout, network);
    if (!old)
      return key === "interface" && isLabelled(after)
        ? withAttachment(now, blankOn(place, network, String(after)))
        : now;
    if (!isLabelled(old.interface) || before === null || (after !== null && after !== "none")) return now;
    const stays = attachmentOf(now, network) && key !== "interface";
    if (stays) return withAttachment(now, blankOn(place, network, old.interface));
    return without(now, [attachmentOf(now, network)]);
  }, layout);
}

function moved(cluster: string | undefined, place: Place): Partial<Sketch> {
  const { values } = place.before;
  if (cluster === undefined || cluster === values.cluster) return {};
  return { values: { ...values, cluster }, layout: relabelled(place) };
}

/** These are done in maintenance even on a host that is declared to end there. */
const isStoppedFor = (operation: Operation): boolean =>
  operation.kind === "update-host"
    ? "sshPort" in operation.fields
    : isUpgradeOrEnroll(operation) || ["install", "move-host"].includes(operation.kind);

const upkeepRule = (kind: keyof typeof UPKEEP): Rule<unknown> => ({
  effect: () => ({}),
  objections: (_, place) => [
    whileUp(place),
    place.earlier.some((one) => one.kind === kind) && "does that a second time",
  ],
  lines: () => UPKEEP[kind].line,
  reason: () => UPKEEP[kind].reason,
});

export const HOST_RULES: Rules<HostOperation> = {
  "add-host": {
    effect({ cluster, port, fields, power = {}, installation }, place) {
      const values = definedIn({ ...valuesOf(fields), name: place.plan.name, cluster, port });
      const added = { ...NO_HOST, exists: true, values, layout: assumedLayout(place) };
      return { ...added, ...powerEffect(power, { ...place, before: added }), ...installed(installation, place) };
    },
    objections: ({ cluster, port, fields, power = {}, installation }, place) => [
      elsewhere(cluster, place),
      port !== place.plan.desired.port && "sets port otherwise than it is declared",
      ...fieldObjections(fields, place),
      ...powerObjections(power, place),
      ...installationObjections(installation, place),
    ],
    reason: ({ cluster }) => `add it to cluster ${cluster}, and wait for the installation`,
  },
  "update-host": {
    effect: ({ fields }, { before }) => ({ values: { ...before.values, ...valuesOf(fields) } }),
    objections: ({ fields }, place) => [
      ...fieldObjections(fields, place),
      Object.keys(fields).length === 0 && "sets nothing",
      ...Object.entries(valuesOf(fields)).map(
        ([field, value]) => String(value) === String(place.before.values[field]) && `sets ${field} to what it is`,
      ),
    ],
    reason({ fields: { name, ...others } }, { before }) {
      const fields = Object.keys(valuesOf(others)).join(", ");
      return [name && `rename from ${before.values.name}`, fields && `set ${fields}`].filter(Boolean).join("; ");
    },
  },
  "move-host": {
    effect: ({ cluster }, place) => moved(cluster, place),
    objections: ({ cluster }, place) => [
      elsewhere(cluster, place),
      cluster === place.before.values.cluster && "moves it to where it is",
      whileUp(place),
    ],
    reason: ({ cluster }, { before }) => `move it from cluster ${before.values.cluster} to ${cluster}`,
  },
  "remove-host": {
    effect: () => ({ ...NO_HOST, status: undefined }),
    objections: (_, place) => [whileUp(place)],
    hazards: () => ["remove-host"],
    reason: (_, { before }) => `remove it from cluster ${before.values.cluster}`,
  },
  activate: {
    effect: () => ({ status: "up" }),
    objections: (_, place) => [
      whileUp(place),
      NEVER_INSTALLED.includes(place.before.status ?? "") && "comes before the host is installed",
    ],
    reason: () => "activate it",
    alsoCalled: () => ["activate it, unless it is up by then"],
  },
  deactivate: {
    effect: () => ({ status: "maintenance" }),
    objections: ({ stopGluster }, { plan, before, earlier }) => [
      before.status === "maintenance" && "comes while the host is in maintenance",
      stopGluster !== (hasBricks(plan) && !earlier.some(({ kind }) => kind === "add-host")) &&
        "does not fit the bricks that were observed",
    ],
    hazards: (_, { plan, before, later }) => [
      plan.action === "change" &&
        !STOPPED.includes(before.status ?? "") &&
        (plan.desired.state !== "maintenance" || later.some(isStoppedFor)) &&
        "maintenance",
    ],
    reason: () => "enter maintenance",
    alsoCalled: () => [/^enter maintenance, (?:as declared|which (?:an? |per-NIC )[\w -]{1,40} needs?)$/],
  },
  approve: {
    effect: ({ cluster, installation }, place) => ({ ...moved(cluster, place), ...installed(installation, place) }),
    objections: ({ cluster, installation }, place) => [
      cluster !== undefined && elsewhere(cluster, place),
      place.before.status !== "pending_approval" && "approves a host that does not wait for that",
      ...installationObjections(installation, place, true),
    ],
    reason: (_, { plan }) => `approve it for cluster ${plan.cluster}, and wait for the installation`,
  },
  install: {
    effect: ({ installation }, place) => ({
      ...installed(installation, place),
      ...(place.before.status === "maintenance" && { status: "maintenance" }),
    }),
    objections: ({ installation }, place) => [
      whileUp(place),
      installation.activate && "puts it into service unchecked",
      place.earlier.some(({ kind }) => kind === "install") && "installs it a second time",
      ...installationObjections(installation, place),
    ],
    lines: (_, { plan }) =>
      factOf(plan, "status") === "install_failed" ? [] : diffField(["installation"], "installed", "installed again"),
    reason: () => "install it again",
    alsoCalled: ({ installation: { hostedEngine } }, { plan }) => [
      hostedEngine === undefined
        ? "install it again, as asked"
        : `install it again, to ${hostedEngine ? "deploy" : "undeploy"} the hosted engine`,
      ...(factOf(plan, "status") === "install_failed" ? ["install it again, since the last attempt failed"] : []),
    ],
  },
  upgrade: upkeepRule("upgrade"),
  "enroll-certificate": upkeepRule("enroll-certificate"),
  wait: {
    effect: () => ({}),
    objections: (_, { before, earlier }) => [
      (before.status !== undefined || earlier.some(revealsState)) &&
        "waits for a host that is not between two statuses",
    ],
    reason: () => "wait until its status has settled",
    alsoCalled: () => [/^wait until it is no longer \w+$/],
  },
};
