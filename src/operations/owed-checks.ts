/** Finds the checks that runs owe, on the hosts and in a lock of release 0.2.0. */
import type { Engine } from "../engine/engine.js";
import { type DescribedTag, decodeRecord, hostIdOf, isCheckTag, pointsInLockNote } from "../model/check-record.js";
import { named, naturalOrder } from "../model/compare.js";
import type { Cluster, CurrentHost } from "../model/current.js";
import type { DriftReport } from "../model/drift.js";
import { describeDebt, describeOwed, type OwedCheck, owedCheckOf } from "../model/owed-check.js";
import type { Note } from "../model/plan.js";
import type { RollbackPoint } from "../model/rollback-point.js";
import type { FleetDraft } from "../plan/index.js";

export interface StoredCheck {
  readonly tag: DescribedTag;
  /** Undefined when the host is gone. */
  readonly host: CurrentHost | undefined;
  /** Undefined when the record cannot be read. */
  readonly point: RollbackPoint | undefined;
}

export async function checksIn(tags: readonly DescribedTag[], engine: Engine): Promise<StoredCheck[]> {
  const ofRecord = async (tag: DescribedTag): Promise<StoredCheck> => ({
    tag,
    host: await engine.readHost(hostIdOf(tag)),
    point: decodeRecord(tag.description),
  });
  const ofLock = (tag: DescribedTag): Promise<StoredCheck>[] =>
    pointsInLockNote(tag).map(async (point) => ({
      tag,
      host: (await engine.findHosts(point.previous.name))[0],
      point,
    }));
  return Promise.all(tags.flatMap((tag) => (isCheckTag(tag.name) ? [ofRecord(tag)] : ofLock(tag))));
}

export const readStoredChecks = async (engine: Engine): Promise<StoredCheck[]> =>
  checksIn(await engine.readCheckTags(), engine);

/** Another run may begin or end a check while the hosts are read, so the checks are read before and after. */
export async function readWithChecks<T>(engine: Engine, read: () => Promise<T>): Promise<[StoredCheck[], T]> {
  const before = await engine.readCheckTags();
  const hosts = await read();
  const after = await engine.readCheckTags();
  return [await checksIn([...before.filter(({ name }) => !named(after, name)), ...after], engine), hosts];
}

/** One for each host that exists, in the order of their names. */
export function owedChecksOf(stored: readonly StoredCheck[], clusters: readonly Cluster[]): OwedCheck[] {
  const owed = new Map<string, OwedCheck>();
  for (const { host, point } of stored) {
    const cluster = clusters.find(({ id }) => id === host?.clusterId);
    if (host && cluster) owed.set(host.id, owedCheckOf(host.name, cluster.name, point));
  }
  return [...owed.values()].sort((a, b) => naturalOrder(a.host, b.host));
}

/** The engine does not look at the links of a host in maintenance. A change that was meant to end there does without. */
export const awaitsActivation = ({ host, point }: Pick<StoredCheck, "host" | "point">): boolean =>
  host?.status === "maintenance" && point !== undefined && point.previous.state !== "maintenance";

/** Why a run leaves a check owed, in the same words for its plan and for its warning. */
const OUTLOOKS = {
  elsewhere: "To make that check, apply files that declare a host of its cluster.",
  resting: "An apply makes that check once the host is out of maintenance.",
  locked: "To make that check, apply with the lock.",
} as const;

export type Outlook = keyof typeof OUTLOOKS;

export const describeLeftOwed = (check: OwedCheck, outlook: Outlook): string =>
  `Its last network change is owed ${describeOwed(check)}. ${OUTLOOKS[outlook]}`;

/**
 * An apply makes the checks in every cluster of which its files cover a host, since one host's dead links bear on whether
 * the others may be changed. Of the rest, its plan only tells.
 */
export function planOwedChecks(
  stored: readonly StoredCheck[],
  { compared, ordered }: FleetDraft,
  clusters: readonly Cluster[],
): { readonly owed: OwedCheck[]; readonly notes: Note[] } {
  const covered = new Set(compared.map(({ current }) => current?.clusterId));
  for (const { draft } of ordered) covered.add(draft.input.targetCluster.id);
  const changing = ordered.flatMap(({ draft }) => draft.input.current ?? []);
  const isCovered = ({ host }: StoredCheck): boolean => covered.has(host?.clusterId);
  const rests = (check: StoredCheck): boolean => awaitsActivation(check) && !named(changing, check.host?.name);
  const notesOn = (isMeant: (check: StoredCheck) => boolean, outlook: Outlook): Note[] =>
    owedChecksOf(stored.filter(isMeant), clusters).map((check) => ({
      host: check.host,
      code: "check-owed",
      message: describeLeftOwed(check, outlook),
    }));
  const due = stored.filter((check) => isCovered(check) && !rests(check));
  return {
    owed: owedChecksOf(due, clusters),
    notes: [
      ...notesOn((check) => !isCovered(check), "elsewhere"),
      ...notesOn((check) => isCovered(check) && rests(check), "resting"),
    ],
  };
}

/** An owed check is drift of a host that was compared, and otherwise a note. */
export function withOwedChecks(report: DriftReport, owed: readonly OwedCheck[]): DriftReport {
  const hosts = report.hosts.map((host) => {
    const check = owed.find((one) => one.host === host.name);
    if (!check) return host;
    const difference = { field: "unfinished.check", declared: null, live: describeDebt(check) };
    return { ...host, drifted: true, differences: [...host.differences, difference] };
  });
  const notes = owed
    .filter(({ host }) => !named(hosts, host))
    .map((check) => ({
      host: check.host,
      code: "check-owed",
      message: `Its last network change is owed ${describeOwed(check)}.`,
    }));
  const summary = { ...report.summary, drifted: hosts.filter(({ drifted }) => drifted).length };
  return { ...report, summary, hosts, notes: [...report.notes, ...notes] };
}
