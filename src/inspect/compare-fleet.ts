/** Reads what the declarations need, and then, for the hosts that differ, what a change to them needs. */
import pLimit from "p-limit";
import type { Engine, FleetScope } from "../engine/engine.js";
import type { Config } from "../model/config.js";
import type { Aspect, CurrentFleet, CurrentHost } from "../model/current.js";
import type { DesiredHost } from "../model/desired.js";
import { HostformError } from "../model/diagnostic.js";
import { groupBy } from "../model/group-by.js";
import type { PlanOptions } from "../model/plan.js";
import type { HostDraft, Refusal } from "../plan/draft.js";
import { aspectsOf, changesLayout, needsLabels } from "../plan/needs.js";
import { affectsService } from "../plan/operations.js";
import { type FleetDraft, planChanges } from "../plan/plan-changes.js";
import { isSelected } from "../plan/selection.js";
import { type ContextNeeds, readContext } from "./read-context.js";

/** Keeps the queue of requests short; the engine client has its own bound on those in flight. */
const HOSTS_AT_ONCE = 64;

export interface Comparison {
  readonly fleet: CurrentFleet;
  readonly draft: FleetDraft;
  /** What was read of a host; of a new one, what will be. */
  readonly aspectsRead: (draft: HostDraft) => Aspect[];
}

const namesOf = ({ name, renamedFrom }: DesiredHost): string[] => (renamedFrom ? [name, renamedFrom] : [name]);

function scopeOf(hosts: readonly DesiredHost[], { targets, clusters }: PlanOptions): FleetScope {
  const targeted = hosts.filter((desired) => isSelected({ targets }, namesOf(desired), []));
  const byName = groupBy(
    targeted.flatMap((desired) => namesOf(desired).map((name) => ({ name, desired }))),
    ({ name }) => name,
  );
  return {
    aspects: [...new Set(targeted.flatMap((desired) => aspectsOf(desired)))],
    detailedHosts: targeted.length,
    aspectsOf: (host, cluster) =>
      (byName.get(host.name) ?? [])
        .filter(({ desired }) => isSelected({ clusters }, [], [cluster.name, desired.cluster ?? cluster.name]))
        .flatMap(({ desired }) => aspectsOf(desired, { host, cluster })),
  };
}

function needsOf(drafts: readonly HostDraft[]): ContextNeeds {
  const relaid = drafts.filter(changesLayout);
  const serving = drafts.filter(
    (draft) => changesLayout(draft) || draft.steps.some((one) => affectsService(one.operation)),
  );
  return {
    labelsOf: relaid.map(({ subject }) => subject.cluster),
    volumesOf: serving.flatMap(({ subject }) => (subject.current ? [subject.from] : [])),
    tags: drafts.some((draft) => changesLayout(draft) || draft.steps.some(({ operation }) => "tag" in operation)),
    networkNames: relaid.some(
      ({ subject, layout }) =>
        subject.cluster.capabilities.networkCalls === "whole-layout" &&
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
  const lacking = drafts.flatMap((draft) => {
    const { desired, current, from, cluster } = draft.subject;
    return current && !desired.labels && needsLabels(draft, clusters.get(cluster.id) ?? cluster)
      ? [{ current, from }]
      : [];
  });
  const hosts = await pLimit(HOSTS_AT_ONCE).map(lacking, ({ current, from }) =>
    engine.readAspects(current, from, ["networks", "labels"]),
  );
  return new Map(hosts.map((host) => [host.id, host]));
}

export async function compareFleet({ desired }: Config, engine: Engine, options: PlanOptions): Promise<Comparison> {
  const scope = scopeOf(desired.hosts, options);
  const listed = await engine.readFleet(scope);
  const labelled = scope.aspects.includes("labels") ? listed.clusters : [];
  let fleet = await readContext(engine, listed, {
    labelsOf: labelled,
    directory: scope.aspects.includes("permissions"),
  });
  let draft = planChanges(desired, fleet, options);

  const differing = draft.compared.flatMap((host) =>
    host.draft?.changes.length || host.draft?.steps.length ? [host.draft] : [],
  );
  let relabelled = new Map<string, CurrentHost>();
  if (differing.length > 0) {
    const needs = needsOf(differing);
    fleet = await readContext(engine, fleet, labelled.length > 0 ? { ...needs, labelsOf: [] } : needs);
    relabelled = await readLabels(engine, differing, fleet);
    fleet = { ...fleet, hosts: fleet.hosts.map((host) => relabelled.get(host.id) ?? host) };
    draft = planChanges(desired, fleet, options);
  }
  const aspectsRead = ({ subject: { desired: declared, current, from } }: HostDraft): Aspect[] => [
    ...aspectsOf(declared, current && { host: current, cluster: from }),
    ...(current && relabelled.has(current.id) ? (["labels"] as const) : []),
  ];
  return { fleet, draft, aspectsRead };
}

/** Throws the refusals, each at the line that caused it. */
export function refuse(refusals: readonly Refusal[], config: Config): void {
  if (refusals.length === 0) return;
  throw new HostformError(
    refusals.map(({ host, path, message, hint }) => ({ host, message, hint, ...config.locate(path) })),
  );
}
