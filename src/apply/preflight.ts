/** Everything that can be checked before the first write. */

import type { Engine } from "../engine/engine.js";
import { LAST_INSTALLATION, observeInstallation } from "../inspect/installations.js";
import { checkPlan } from "../inspect/open-plan.js";
import { readContext } from "../inspect/read-context.js";
import { checksumOf } from "../model/checksum.js";
import { named } from "../model/compare.js";
import type { Aspect, Cluster, CurrentFleet, CurrentHost } from "../model/current.js";
import { type Diagnostic, HostformError } from "../model/diagnostic.js";
import { groupBy } from "../model/group-by.js";
import { FIRST_HAZARDS, HAZARDS, type Hazard, inHazardOrder } from "../model/hazard.js";
import type { Operation, PowerFields } from "../model/operation.js";
import type { HostPlan, Plan, Step } from "../model/plan.js";
import type { SecretReader, SecretRef } from "../model/secret.js";
import { unshown } from "../plan/changes.js";
import type { HostDraft } from "../plan/draft.js";
import { clusterFinder } from "../plan/fleet/match.js";
import { aspectsAtRiskInMove } from "../plan/needs.js";
import { movedSince } from "../plan/observe.js";
import { affectsService, keepsMarker } from "../plan/operations.js";
import { LiveHost } from "./live-host.js";
import type { ApplySettings } from "./options.js";
import { replan, subjectOf } from "./replan.js";
import type { Run } from "./run.js";
import { TagKeeper } from "./tag-keeper.js";

export const PLAN_AGAIN = "Nothing was written. Plan again.";

const siteOf = (url: string): string => url.replace(/(\/ovirt-engine)?\/api(\/v\d)?\/?$/, "");

function checkOrigin(plan: Plan, { info }: Engine): void {
  const { url, apiVersion, version } = plan.engine;
  if (checksumOf(plan) !== plan.checksum) {
    throw new HostformError({ message: "The plan was changed after it was made.", hint: PLAN_AGAIN });
  }
  if (siteOf(url) !== siteOf(info.url)) {
    throw new HostformError({ message: `The plan is for the engine at ${url}, not ${info.url}.`, hint: PLAN_AGAIN });
  }
  if (apiVersion !== info.apiVersion || version !== info.version) {
    const message = `The plan is for engine ${version} on API v${apiVersion}, and this is ${info.version} on API v${info.apiVersion}.`;
    throw new HostformError({ message, hint: PLAN_AGAIN });
  }
}

/** Those of a step that may turn out needless are demanded when it is reached. */
const certainHazards = ({ steps }: Pick<HostDraft, "steps">): Hazard[] =>
  steps.flatMap(({ hazards, tentative }) => (tentative ? [] : hazards));

function checkHazards({ hosts }: Plan, allowed: readonly Hazard[]): void {
  const hostsWith = (hazard: Hazard): string[] =>
    hosts.filter((host) => certainHazards(host).includes(hazard)).map(({ name }) => name);
  const present = inHazardOrder(hosts.flatMap(certainHazards));
  const missing = present.filter((hazard) => !allowed.includes(hazard));
  if (missing.length === 0) return;
  const problems = missing.map((hazard, index) => {
    const names = hostsWith(hazard);
    const where = names.length > 5 ? `${names.slice(0, 5).join(", ")} and ${names.length - 5} more` : names.join(", ");
    const hint = `Nothing was written. To accept, add --allow ${missing.join(",")}`;
    return {
      message: `The hazard ${hazard} is not accepted: ${HAZARDS[hazard]} (${where}).`,
      ...(index === missing.length - 1 && { hint }),
    };
  });
  throw new HostformError(problems);
}

function secretsOf(operation: Operation): (SecretRef | undefined)[] {
  const ofPower = ({ agents = [], firstAgent }: PowerFields = {}): (SecretRef | undefined)[] =>
    [...agents, firstAgent].map((agent) => agent?.password);
  if (operation.kind === "add-host") return [operation.installation.rootPassword, ...ofPower(operation.power)];
  if ("installation" in operation) return [operation.installation.rootPassword];
  if (operation.kind === "add-agent" || operation.kind === "update-agent") return [operation.agent.password];
  return operation.kind === "set-power-management" ? ofPower(operation) : [];
}

/** Throws unless every secret that the plan sends can be read. */
export function checkSecrets({ hosts }: Plan, read: SecretReader): void {
  const refs = hosts.flatMap(({ steps }) => steps.flatMap(({ operation }) => secretsOf(operation)));
  for (const [ref] of groupBy(refs, (one) => JSON.stringify(one)).values()) if (ref) read(ref);
}

/** What has moved under a host's plan, as of the last reading. */
export async function staleness(plan: HostPlan, host: LiveHost): Promise<string[]> {
  const watchesInstallation = host.current && Object.hasOwn(plan.observed, LAST_INSTALLATION);
  const extra = watchesInstallation ? await observeInstallation(host.run.engine, host.existing()) : {};
  return movedSince(plan.observed, subjectOf(plan, host), plan.aspects, extra);
}

/** What the plan rests on, and what a move may lose, which a plan of an earlier release has not read. */
function aspectsToWatch({ aspects, steps }: HostPlan, from: Cluster | undefined): Aspect[] {
  const moves = steps.some(({ operation }) => operation.kind === "move-host" || operation.kind === "approve");
  return [...new Set([...aspects, ...(moves && from ? aspectsAtRiskInMove(from) : [])])];
}

async function readPlannedHosts({ hosts }: Plan, engine: Engine): Promise<CurrentFleet> {
  const byId = new Map(hosts.map((host) => [host.id, host]));
  const aspects = [...new Set(hosts.flatMap((host) => host.aspects))];
  const fleet = await engine.readFleet({
    aspects,
    detailedHosts: hosts.length,
    aspectsOf: ({ id }, cluster) => {
      const host = byId.get(id);
      return host ? aspectsToWatch(host, cluster) : [];
    },
  });
  const clusterOf = clusterFinder(fleet);
  const clustersOf = (isWanted: (host: HostPlan) => boolean): Cluster[] => [
    ...hosts.filter(isWanted).flatMap((host) => named(fleet.clusters, host.cluster) ?? []),
    ...fleet.hosts.flatMap((live) => {
      const host = byId.get(live.id);
      return (host && isWanted(host) && clusterOf(live)) || [];
    }),
  ];
  const operations = (host: HostPlan): Operation[] => host.steps.map(({ operation }) => operation);
  const serving = clustersOf(
    (host) => host.id !== null && operations(host).some((one) => affectsService(one) || keepsMarker(one)),
  );
  return readContext(engine, fleet, {
    labelsOf: clustersOf((host) => aspectsToWatch(host, named(fleet.clusters, host.cluster)).includes("labels")),
    volumesOf: serving,
    deployments:
      serving.length > 0 ||
      hosts.some(({ desired, observed }) => desired.hostedEngine !== undefined || "hostedEngine" in observed),
    permissionsOf: clustersOf(({ action }) => action === "replace"),
    tags: hosts.some((host) => operations(host).some((operation) => "tag" in operation)),
    directory: aspects.includes("permissions"),
  });
}

/** What planning the host again finds, and its plan does not say. */
function understatements({ plan, host }: PlannedHost, tags: TagKeeper, known: readonly Hazard[]): string[] {
  const draft = replan(plan, host, tags, plan.steps);
  const listed = plan.steps.flatMap(({ hazards }) => hazards);
  const hazards = inHazardOrder(certainHazards(draft)).filter((one) => known.includes(one) && !listed.includes(one));
  const losses =
    plan.action === "change" ? unshown(draft.changes, plan.changes).filter(({ after }) => after === null) : [];
  return [
    ...draft.findings.refusals.map(({ message }) => message.replace(/\.$/, "")),
    ...hazards.map((hazard) => `it has the hazard ${hazard}`),
    ...losses.map(({ field, before }) => `it would lose ${field} (${[before].flat().join(", ")})`),
  ];
}

export function throwAll(problems: readonly Diagnostic[], Failure = HostformError): void {
  const last = problems.at(-1);
  if (last) throw new Failure([...problems.slice(0, -1), { ...last, hint: PLAN_AGAIN }]);
}

export interface PlannedHost {
  readonly plan: HostPlan;
  readonly host: LiveHost;
  /** The plan's steps, where a refresh has shown that some are done already. */
  readonly revised?: readonly (Step | undefined)[];
}

/** Throws, with nothing written, unless the whole plan can go ahead. */
export async function preflight(
  plan: Plan,
  engine: Engine,
  settings: ApplySettings,
): Promise<{ run: Run; hosts: PlannedHost[]; tags: TagKeeper }> {
  checkOrigin(plan, engine);
  checkPlan(plan, "The plan");
  checkHazards(plan, settings.allow);
  checkSecrets(plan, settings.secrets);
  const { hosts: live, ...fleet } =
    plan.hosts.length > 0 ? await readPlannedHosts(plan, engine) : { hosts: [], clusters: [] };
  const run: Run = { engine, settings, fleet, warnings: [] };
  const [byId, byName] = [groupBy(live, ({ id }) => id), groupBy(live, ({ name }) => name)];
  const find = ({ id, name }: HostPlan): CurrentHost | undefined =>
    (id === null ? byName.get(name) : byId.get(id))?.[0];

  const clusterOf = clusterFinder(fleet);
  const problems: Diagnostic[] = [];
  const hosts: PlannedHost[] = [];
  for (const hostPlan of plan.hosts) {
    const { name } = hostPlan;
    const cluster = named(fleet.clusters, hostPlan.cluster);
    const current = find(hostPlan);
    const aspects = aspectsToWatch(hostPlan, current && clusterOf(current));
    const host = cluster && new LiveHost(run, name, cluster, aspects, current);
    const moved = host ? await staleness(hostPlan, host) : [`cluster ${hostPlan.cluster} is gone`];
    if (moved.length > 0) problems.push({ host: name, message: `The plan is stale for ${name}: ${moved.join("; ")}.` });
    if (host) hosts.push({ plan: hostPlan, host });
  }
  throwAll(problems);
  const tags = new TagKeeper(plan, fleet.tags);
  throwAll(
    hosts.flatMap((planned) => {
      const { name } = planned.plan;
      const found = understatements(planned, tags, plan.knownHazards ?? FIRST_HAZARDS);
      return found.length > 0
        ? [{ host: name, message: `The plan does not say all about ${name}: ${found.join("; ")}.` }]
        : [];
    }),
  );
  return { run, hosts, tags };
}
