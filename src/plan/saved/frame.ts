/** Which host a plan is about, what it is to become, and that no fact which the plan rests on is left out. */
import type { Aspect } from "../../model/current.js";
import { isMarker } from "../../model/marker.js";
import type { Operation } from "../../model/operation.js";
import type { HostPlan } from "../../model/plan.js";
import { fieldsToSet } from "../host/fields.js";
import { affectsService } from "../operations.js";
import { declaresNetworking } from "../wiring/plan-networks.js";
import { factOf, itemsIn } from "./facts.js";
import type { Replay } from "./replay.js";
import type { Objection } from "./rule.js";
import { valuesOf } from "./sketch.js";
import { sightOf } from "./start.js";

const ACTIONS: Readonly<Record<HostPlan["action"], string>> = {
  add: "add-host",
  change: "",
  replace: "remove-host add-host",
  remove: "remove-host",
};

const precedesRemoval = (operation: Operation): boolean =>
  ["wait", "deactivate"].includes(operation.kind) || ("tag" in operation && isMarker(operation.tag));

export function frameObjections({ plan, played }: Replay): Objection[] {
  const { name, id, action, cluster, desired, steps } = plan;
  const kinds = steps.map(({ operation }) => operation.kind);
  const beforeRemoval = steps.slice(0, Math.max(0, kinds.indexOf("remove-host")));
  return [
    steps.length === 0 && "it has no step",
    kinds.filter((kind) => kind === "add-host" || kind === "remove-host").join(" ") !== ACTIONS[action] &&
      `its action is ${action}, and its steps are ${kinds.join(", ")}`,
    ((id === null) !== (action === "add") || (desired.state === "absent") !== (action === "remove")) &&
      `its action is ${action}, which does not fit its id or its declared state`,
    factOf(plan, "host") !== (id ?? "absent") && "its id is not that of the host that was observed",
    (desired.name !== name || (id !== null && ![name, desired.renamedFrom].includes(factOf(plan, "name")))) &&
      "its name is not that of the host that was declared and observed",
    (action === "remove" ? factOf(plan, "cluster") : (desired.cluster ?? factOf(plan, "cluster") ?? cluster)) !==
      cluster && "its cluster is not the one that was declared or observed",
    played.some(({ step, place }) => place.before.exists === (step.operation.kind === "add-host")) &&
      "a step comes while the host does not exist",
    !beforeRemoval.every(({ operation }) => precedesRemoval(operation)) && "it is changed before it is removed",
  ];
}

function aspectsNeeded({ desired, id }: HostPlan, apiVersion: 3 | 4): Aspect[] {
  if (id === null || desired.state === "absent") return [];
  const needs: Readonly<Record<Aspect, unknown>> = {
    networks: declaresNetworking(desired),
    // An old cluster has no labels.
    labels: apiVersion === 4 ? desired.labels : desired.labels?.some(({ names }) => names.length > 0),
    tags: desired.tags,
    fenceAgents: desired.powerManagement?.agents,
    permissions: desired.permissions?.length,
  };
  return (Object.keys(needs) as Aspect[]).filter((aspect) => needs[aspect]);
}

function networkFactsNeeded({ plan, isFirstRelease }: Replay): string[] {
  const each = (list: string, keys: readonly string[]): string[] =>
    itemsIn(factOf(plan, list)).flatMap((name) => keys.map((key) => `${list}.${name}.${key}`));
  return [
    ...["interfaces", "bonds", "networks", "out of sync"],
    ...(isFirstRelease
      ? []
      : ["outside addresses", ...itemsIn(factOf(plan, "out of sync")).map((name) => `networks.${name}.sync`)]),
    ...(plan.aspects.includes("labels") ? ["labels"] : []),
    ...each("bonds", ["slaves", "options"]),
    ...each("networks", ["interface", "ipv4", "ipv6", "dns", "properties"]),
    ...itemsIn(factOf(plan, "networks")).map((name) => `the definition of ${name}`),
  ];
}

function factsNeeded(replay: Replay): (string | false | undefined)[] {
  const { plan } = replay;
  const { desired, aspects, steps } = plan;
  const definitions = (desired.networks ?? []).map(({ name }) => `the definition of ${name}`);
  if (plan.id === null) return definitions;
  const operations = steps.map(({ operation }) => operation);
  const [status, first] = [factOf(plan, "status"), operations.find(affectsService)?.kind];
  const hasNetworks = ["interfaces", "networks"].some((field) => factOf(plan, field) !== undefined);
  const needsNetworks =
    status !== undefined && declaresNetworking(desired) && sightOf(plan) !== "assumed" && plan.action !== "remove";
  const reinstalls = operations.some((one) => one.kind === "install" && one.installation.hostedEngine === undefined);
  return [
    ...definitions,
    ...["name", "address", "cluster", "markers"],
    // A replaced host carries over fields that no file declares.
    ...Object.keys(valuesOf(fieldsToSet(desired, undefined))).filter(
      (field) => plan.action !== "replace" || plan.changes.some((change) => change.field === field),
    ),
    // Only a host between two statuses has none. It is waited for, or called back from entering maintenance.
    (hasNetworks || (first !== undefined && first !== "wait" && first !== "activate")) && "status",
    desired.powerManagement && "powerManagement",
    aspects.includes("tags") && "tags",
    aspects.includes("fenceAgents") && "powerManagement.agents",
    aspects.includes("permissions") && "permissions",
    reinstalls && status !== "install_failed" && "the last installation",
    operations.some(({ kind }) => kind === "enroll-certificate") && "the last enrolment",
    ...(hasNetworks || needsNetworks ? networkFactsNeeded(replay) : []),
  ];
}

const FACT_OF_ASPECT: Readonly<Record<Aspect, string>> = {
  networks: "networks",
  labels: "labels",
  tags: "tags",
  fenceAgents: "powerManagement.agents",
  permissions: "permissions",
};

export function factObjections(replay: Replay): Objection[] {
  const { plan, apiVersion } = replay;
  const observed = (Object.keys(FACT_OF_ASPECT) as Aspect[]).filter(
    (one) => factOf(plan, FACT_OF_ASPECT[one]) !== undefined,
  );
  return [
    ...[...aspectsNeeded(plan, apiVersion), ...observed].map(
      (one) => !plan.aspects.includes(one) && `its aspects lack ${one}`,
    ),
    ...factsNeeded(replay).map(
      (field) => field && factOf(plan, field) === undefined && `what was observed lacks ${field}`,
    ),
  ];
}
