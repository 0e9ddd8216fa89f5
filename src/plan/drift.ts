import { named, naturalOrder } from "../model/compare.js";
import type { CurrentFleet, EngineInfo } from "../model/current.js";
import type { DesiredHost } from "../model/desired.js";
import type { Difference, DriftReport, HostDrift } from "../model/drift.js";
import { curableOutOfSync } from "../model/host-routes.js";
import { describeStatus } from "../model/host-status.js";
import { describeFault, linkFaults, rootFaults } from "../model/link-health.js";
import type { Change, Note, Selection } from "../model/plan.js";
import { isSync } from "./changes.js";
import { clusterFinder } from "./fleet/match.js";
import type { Compared, FleetDraft } from "./plan-changes.js";
import { isSelected } from "./selection.js";
import { declaresNetworking, unmanagedNotes } from "./wiring/plan-networks.js";

/** A plan may set more of a bond than is written, such as link monitoring, and that is no drift. */
function isImplied({ bonds }: DesiredHost, { path: [section, name, key, option = ""] }: Change): boolean {
  const bond = section === "bonds" ? named(bonds, name) : undefined;
  if (!bond || bond.absent) return false;
  return key === "mode" ? bond.mode === undefined : key === "options" && !Object.hasOwn(bond.options ?? {}, option);
}

function differencesOf({ desired, current, draft }: Compared): Difference[] {
  const wanted = desired.state !== "absent";
  if (!current) return wanted ? [{ field: "host", declared: "present", live: null }] : [];
  if (!wanted) return [{ field: "host", declared: null, live: "present" }];
  return (draft?.changes ?? [])
    .filter((change) => !isSync(change))
    .filter((change) => !isImplied(desired, change) && !draft?.sideEffects?.includes(change))
    .map(({ field, before, after }) => ({ field, declared: after, live: before }));
}

function driftOf(host: Compared): HostDrift {
  const { desired, current, input } = host;
  const differences = differencesOf(host);
  const watched = desired.bonds || desired.networks || desired.labels ? curableOutOfSync(current?.networking) : [];
  // The host is judged as the definitions will leave it, and what their edits put out of sync is not so yet.
  const outOfSync = watched.filter(({ isForeseen }) => !isForeseen);
  const drifted = differences.length > 0 || outOfSync.length > 0;
  return { name: desired.name, cluster: input?.currentCluster.name ?? null, drifted, differences, outOfSync };
}

function healthNotes({ desired, current }: Compared): Note[] {
  if (!current || current.status === "up" || desired.state === "absent") return [];
  const asDeclared = current.status === "maintenance" && desired.state === "maintenance";
  const message = `The status is ${describeStatus(current)}.`;
  return asDeclared ? [] : [{ host: desired.name, message, code: "unhealthy" }];
}

const leftoverNotes = ({ desired, draft }: Compared): Note[] =>
  draft && declaresNetworking(desired)
    ? unmanagedNotes(draft.input, draft.layout).map((message) => ({ host: desired.name, message }))
    : [];

const linkNotes = ({ desired, current }: Compared): Note[] =>
  rootFaults(current?.networking ? linkFaults(current.networking) : []).map((fault) => ({
    host: desired.name,
    message: `${describeFault(fault)}.`,
    code: "degraded",
  }));

/** Declared against live. Whether a plan could mend it makes no difference here. */
export function driftReport(
  draft: FleetDraft,
  fleet: CurrentFleet,
  selection: Selection,
  engine: EngineInfo,
): DriftReport {
  const clusterOf = clusterFinder(fleet);
  const hosts = draft.compared.map(driftOf).sort((a, b) => naturalOrder(a.name, b.name));
  // A cluster's profile has hosts compared that have no entry.
  const profiled = new Set(draft.compared.flatMap(({ current, draft }) => (draft ? current?.id : undefined) ?? []));
  const undeclared = draft.undeclared
    .filter(({ id }) => !profiled.has(id))
    .toSorted((a, b) => naturalOrder(a.name, b.name))
    .map((host) => ({ host: host.name, cluster: clusterOf(host)?.name ?? "" }))
    .filter(({ host, cluster }) => isSelected(selection, [host], [cluster]))
    .map(({ host, cluster }) => ({ host, message: `In cluster ${cluster}, and not declared.`, code: "undeclared" }));
  const refusals = draft.refusals.map(({ host, message }) => ({
    host: host ?? null,
    message: `A plan would stop: ${message}`,
  }));
  return {
    formatVersion: 1,
    engine,
    summary: { checked: hosts.length, drifted: hosts.filter(({ drifted }) => drifted).length },
    hosts,
    notes: [
      ...draft.compared.flatMap(healthNotes),
      ...draft.compared.flatMap(linkNotes),
      ...draft.compared.flatMap(leftoverNotes),
      ...refusals,
      ...undeclared,
    ],
  };
}
