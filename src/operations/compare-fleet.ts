/** Reads what the declarations need, and then whatever the rules ask for. */

import type { Engine, FleetScope } from "../engine/engine.js";
import type { Config } from "../model/config.js";
import type { Aspect, CurrentFleet } from "../model/current.js";
import type { DesiredFleet } from "../model/desired.js";
import { HostformError } from "../model/diagnostic.js";
import { foldDiagnostics } from "../model/fold-diagnostics.js";
import type { Note, PlanOptions } from "../model/plan.js";
import type { Problem } from "../model/problem.js";
import { mapAsking } from "../model/unread.js";
import {
  aspectsOf,
  checkUpgradeRequests,
  clustersWithDeclaredNetworks,
  coversDefinitions,
  DefinitionFindings,
  type FleetDraft,
  type HostDraft,
  kindsUsedBy,
  listTasks,
  observe,
  type PlannerOptions,
  planChanges,
  planWhole,
  selectDefinitions,
  type WholeDraft,
} from "../plan/index.js";
import { isSettled, readCoveredFirst, withOtherHosts } from "./covered-first.js";
import { type AffectedHosts, isDefined, readAffectedHosts, readDefinedFleet } from "./defined-fleet.js";
import { withFailedJobs } from "./failed-job.js";
import { hostScopeOf } from "./host-scope.js";
import { readContext, withReads } from "./read-context.js";
import { refreshHosts } from "./refresh-hosts.js";

export interface Comparison {
  readonly fleet: CurrentFleet;
  readonly draft: FleetDraft | WholeDraft;
  /** What was read of a host; of a new one, what will be. */
  readonly aspectsRead: (draft: HostDraft) => Aspect[];
  /** Of the hosts that were to be refreshed and could not be. */
  readonly unrefreshed: readonly Note[];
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
  const defined = await readDefinedFleet(engine, scope, kindsUsedBy(desired));
  const covered = selectDefinitions(desired, options, defined);
  // The hosts decide only the order of the operations, and not which clusters those reach.
  const { fleet, result: tasks } = await withReads(engine, defined, (read) =>
    listTasks(covered, desired.hosts, { ...read, hosts: [] }, new DefinitionFindings()),
  );
  const operations = tasks.map(({ operation }) => operation);
  return readAffectedHosts(engine, fleet, scope, operations, clustersWithDeclaredNetworks(covered, fleet));
}

interface CompareOptions extends PlannerOptions {
  /** The caller has nothing to say of undeclared hosts, so a comparison that finds no difference may lack them. */
  readonly skipsUndeclared?: boolean;
}

export async function compareFleet({ desired }: Config, engine: Engine, options: CompareOptions): Promise<Comparison> {
  checkUpgradeRequests(desired, options);
  const { scope, keeps, declaresDeployments, names } = hostScopeOf(desired, options);
  const unrefreshed = options.refresh ? await refreshHosts(engine, keeps) : [];
  const start: Start = coversDefinitions(desired, options)
    ? await readWithDefinitions(engine, desired, scope, options)
    : { fleet: await readCoveredFirst(engine, scope, options.skipsUndeclared ? names : undefined) };
  const aspectsRead = ({ input: { desired: declared, current, currentCluster, replace } }: HostDraft): Aspect[] => [
    ...new Set([
      ...aspectsOf(declared, current && { host: current, cluster: currentCluster }, current && replace),
      ...((current && start.aspectsOf?.(current)) ?? []),
      ...(current?.networking?.labelsRead ? (["labels"] as const) : []),
    ]),
  ];
  const plan = (fleet: CurrentFleet): Comparison["draft"] => {
    const draft = isDefined(fleet) ? planWhole(desired, fleet, options) : planChanges(desired, fleet, options);
    // The facts that a plan records must be read too.
    mapAsking(draft.ordered, (host) => observe(host.draft, aspectsRead(host.draft)));
    return draft;
  };

  // What the files declare is read at once, so that a run without changes plans only once.
  const declaredNames = new Set(desired.hosts.flatMap(({ name, renamedFrom }) => [name, renamedFrom]));
  const explained = await withFailedJobs(engine, start.fleet, ({ name }) => declaredNames.has(name));
  const declared = await readContext(engine, explained, {
    labelsOf: scope.aspects.includes("labels") && !isDefined(start.fleet) ? start.fleet.clusters : [],
    directory: scope.aspects.includes("permissions"),
    deployments: declaresDeployments,
  });
  const first = await withReads(engine, declared, plan);
  const needsOthers = first.fleet.isPartial && !isSettled(first.result);
  const last = needsOthers ? await withReads(engine, await withOtherHosts(engine, first.fleet, scope), plan) : first;
  return { fleet: last.fleet, draft: last.result, aspectsRead, unrefreshed };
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
