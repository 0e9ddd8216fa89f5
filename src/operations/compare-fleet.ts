/** Reads what the declarations need, and then, for the hosts that differ, what a change to them needs. */

import pLimit from "p-limit";
import type { Engine, FleetScope } from "../engine/engine.js";
import type { Config } from "../model/config.js";
import type { Aspect, CurrentFleet, CurrentHost } from "../model/current.js";
import type { DesiredFleet } from "../model/desired.js";
import { HostformError } from "../model/diagnostic.js";
import { foldDiagnostics } from "../model/fold-diagnostics.js";
import { attachmentOf } from "../model/layout.js";
import type { Note, PlanOptions } from "../model/plan.js";
import type { Problem } from "../model/problem.js";
import { DefinitionFindings } from "../plan/definitions/draft.js";
import { listTasks } from "../plan/definitions/list-tasks.js";
import { planWhole, type WholeDraft } from "../plan/definitions/plan-definitions.js";
import { clustersWithDeclaredNetworks } from "../plan/definitions/reach.js";
import { coversDefinitions, selectDefinitions } from "../plan/definitions/selection.js";
import type { HostDraft, PlannerOptions } from "../plan/draft.js";
import { keyThatNeedsAgent } from "../plan/host/agentless.js";
import { aspectsOf, changesLayout, needsLabels } from "../plan/needs.js";
import { affectsService } from "../plan/operations.js";
import { type FleetDraft, planChanges } from "../plan/plan-changes.js";
import { isSettled, readCoveredFirst, withOtherHosts } from "./covered-first.js";
import { type AffectedHosts, isDefined, readAffectedHosts, readDefinedFleet } from "./defined-fleet.js";
import { hostScopeOf } from "./host-scope.js";
import { type ContextNeeds, readContext } from "./read-context.js";
import { refreshHosts } from "./refresh-hosts.js";

/** Keeps the queue of requests short; the engine client has its own bound on those in flight. */
const HOSTS_AT_ONCE = 64;

export interface Comparison {
  readonly fleet: CurrentFleet;
  readonly draft: FleetDraft | WholeDraft;
  /** What was read of a host; of a new one, what will be. */
  readonly aspectsRead: (draft: HostDraft) => Aspect[];
  /** Of the hosts that were to be refreshed and could not be. */
  readonly unrefreshed: readonly Note[];
}

/** It sends a custom property or a fence agent, either of which the engine may not know. */
const makesChoices = ({ changes, layout }: HostDraft): boolean =>
  changes.some(
    ({ path: [section, name = ""] }) =>
      (section === "powerManagement" && name === "agents") ||
      (section === "networks" && layout && Object.keys(attachmentOf(layout, name)?.properties ?? {}).length > 0),
  );

function needsOf(drafts: readonly HostDraft[]): ContextNeeds {
  const relaid = drafts.filter(changesLayout);
  const serving = drafts
    .filter((draft) => changesLayout(draft) || draft.steps.some((one) => affectsService(one.operation)))
    .flatMap(({ input }) => (input.current ? [input.currentCluster] : []));
  const moving = drafts.filter(({ input }) => input.currentCluster.id !== input.targetCluster.id);
  return {
    labelsOf: [...relaid, ...moving].flatMap(({ input }) => [input.currentCluster, input.targetCluster]),
    volumesOf: serving,
    deployments: serving.length > 0,
    pinnedVms: drafts.some(
      ({ input, steps }) => input.current?.runningVms && steps.some(({ operation }) => operation.kind === "deactivate"),
    ),
    choicesOf: drafts.filter(makesChoices).map(({ input }) => input.targetCluster),
    permissionsOf: drafts.filter(({ action }) => action === "replace").map(({ input }) => input.currentCluster),
    tags: drafts.some((draft) => changesLayout(draft) || draft.steps.some(({ operation }) => "tag" in operation)),
    networkNames: relaid.some(
      ({ input, layout }) =>
        input.targetCluster.capabilities.networkCalls === "whole-layout" &&
        layout?.attachments.some((one) => one.unmanaged),
    ),
  };
}

/** The hosts whose labels turn out to matter, read again with them. */
async function readLabels(
  engine: Engine,
  drafts: readonly HostDraft[],
  fleet: CurrentFleet,
): Promise<Map<string, CurrentHost>> {
  const clusters = new Map(fleet.clusters.map((cluster) => [cluster.id, cluster]));
  // A draft has the host as the definitions will leave it, and with definitions its cluster has the labels to come.
  const live = new Map(fleet.hosts.map((host) => [host.id, host]));
  const lacking = drafts.flatMap((draft) => {
    const { desired, currentCluster, targetCluster } = draft.input;
    const current = live.get(draft.input.current?.id ?? "");
    const labelled = isDefined(fleet) ? targetCluster : (clusters.get(targetCluster.id) ?? targetCluster);
    return current && !desired.labels && needsLabels(draft, labelled)
      ? [{ current, from: clusters.get(currentCluster.id) ?? currentCluster }]
      : [];
  });
  const hosts = await pLimit(HOSTS_AT_ONCE).map(lacking, ({ current, from }) =>
    engine.readAspects(current, from, ["networks", "labels"]),
  );
  return new Map(hosts.map((host) => [host.id, host]));
}

/** The fleet, with the fence agents of the hosts that the engine edits only if they have one. */
async function withNeededAgents(
  engine: Engine,
  drafts: readonly HostDraft[],
  fleet: CurrentFleet,
): Promise<CurrentFleet> {
  const needy = drafts.filter(({ input, steps }) => keyThatNeedsAgent(input, steps));
  const clusters = new Map(needy.map(({ input }) => [input.current?.id, input.currentCluster]));
  const hosts = await pLimit(HOSTS_AT_ONCE).map(fleet.hosts, (host) => {
    const cluster = clusters.get(host.id);
    return cluster && !host.fenceAgents ? engine.readAspects(host, cluster, ["fenceAgents"]) : host;
  });
  return { ...fleet, hosts };
}

interface Start {
  readonly fleet: CurrentFleet;
  /** What was read of a host besides what its declaration calls for. */
  readonly aspectsOf?: AffectedHosts["aspectsOf"];
}

async function readWithDefinitions(
  engine: Engine,
  desired: DesiredFleet,
  scope: FleetScope,
  options: PlanOptions,
): Promise<Start> {
  const fleet = await readDefinedFleet(engine, scope);
  const covered = selectDefinitions(desired, options, fleet);
  const operations = listTasks(covered, desired.hosts, fleet, new DefinitionFindings()).map(
    ({ operation }) => operation,
  );
  return readAffectedHosts(engine, fleet, scope, operations, clustersWithDeclaredNetworks(covered, fleet));
}

interface CompareOptions extends PlannerOptions {
  /** The caller has nothing to say of undeclared hosts, so a comparison that finds no difference may lack them. */
  readonly skipsUndeclared?: boolean;
}

export async function compareFleet({ desired }: Config, engine: Engine, options: CompareOptions): Promise<Comparison> {
  const { scope, keeps, declaresDeployments, names } = hostScopeOf(desired, options);
  const unrefreshed = options.refresh ? await refreshHosts(engine, keeps) : [];
  const start: Start = coversDefinitions(desired, options)
    ? await readWithDefinitions(engine, desired, scope, options)
    : { fleet: await readCoveredFirst(engine, scope, options.skipsUndeclared ? names : undefined) };
  const plan = (fleet: CurrentFleet): Comparison["draft"] =>
    isDefined(fleet) ? planWhole(desired, fleet, options) : planChanges(desired, fleet, options);

  const [hasLabels, readsLabels] = [isDefined(start.fleet), scope.aspects.includes("labels")];
  let fleet = await readContext(engine, start.fleet, {
    labelsOf: readsLabels && !hasLabels ? start.fleet.clusters : [],
    directory: scope.aspects.includes("permissions"),
    deployments: declaresDeployments,
  });
  let draft = plan(fleet);
  if (fleet.isPartial && !isSettled(draft)) {
    fleet = await withOtherHosts(engine, fleet, scope);
    draft = plan(fleet);
  }

  const differing = draft.compared.flatMap((host) =>
    host.draft?.changes.length || host.draft?.steps.length ? [host.draft] : [],
  );
  let relabelled = new Map<string, CurrentHost>();
  if (differing.length > 0) {
    const needs = needsOf(differing);
    fleet = await readContext(engine, fleet, hasLabels || readsLabels ? { ...needs, labelsOf: [] } : needs);
    relabelled = await readLabels(engine, differing, fleet);
    fleet = { ...fleet, hosts: fleet.hosts.map((host) => relabelled.get(host.id) ?? host) };
    fleet = await withNeededAgents(engine, differing, fleet);
    draft = plan(fleet);
  }
  const aspectsRead = ({ input: { desired: declared, current, currentCluster, replace } }: HostDraft): Aspect[] => [
    ...new Set([
      ...aspectsOf(declared, current && { host: current, cluster: currentCluster }, current && replace),
      ...(current && relabelled.has(current.id) ? (["labels"] as const) : []),
      ...((current && start.aspectsOf?.(current)) ?? []),
    ]),
  ];
  return { fleet, draft, aspectsRead, unrefreshed };
}

/** Throws the refusals, each at the line that caused it. */
export function refuse(refusals: readonly Problem[], config: Config): void {
  if (refusals.length === 0) return;
  throw new HostformError(
    foldDiagnostics(
      refusals.map(({ path = [], incomparable: _, ...problem }) => ({ ...problem, ...config.locate(path) })),
    ),
  );
}
