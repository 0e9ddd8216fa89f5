/** A lock is a tag on the engine. */
import { sorted } from "./compare.js";
import type { Named } from "./current.js";
import { someOf } from "./some-of.js";

export const LOCK_PREFIX = "hostform-lock";

export interface LockTag extends Named {
  readonly description: string;
}

/** What a lock covers, by name. A lock on a data center also lists its clusters. */
export type LockScope = "engine" | { readonly clusters: readonly string[]; readonly dataCenters: readonly string[] };

export const lockScope = (clusters: readonly string[], dataCenters: readonly string[] = []): LockScope => ({
  clusters: sorted(new Set(clusters)),
  dataCenters: sorted(new Set(dataCenters)),
});

const PARTS = ["clusters", "dataCenters"] as const;

export const overlaps = (a: LockScope, b: LockScope): boolean =>
  a === "engine" || b === "engine" || PARTS.some((part) => a[part].some((name) => b[part].includes(name)));

export function covers(held: LockScope, needed: LockScope): boolean {
  if (held === "engine" || needed === "engine") return held === "engine";
  return PARTS.every((part) => needed[part].every((name) => held[part].includes(name)));
}

export function union(a: LockScope, b: LockScope): LockScope {
  if (a === "engine" || b === "engine") return "engine";
  return lockScope([...a.clusters, ...b.clusters], [...a.dataCenters, ...b.dataCenters]);
}

/** Such as `cluster gluster`. */
export function describeScope(scope: LockScope): string {
  if (scope === "engine") return "the whole engine";
  const listed = (noun: string, names: readonly string[]): string[] =>
    names.length === 0 ? [] : [`${noun}${names.length > 1 ? "s" : ""} ${someOf(names)}`];
  return [...listed("data center", scope.dataCenters), ...listed("cluster", scope.clusters)].join(" and ");
}

export interface UnlockOptions {
  /** Removes only the locks that cover one of these clusters. */
  readonly clusters?: readonly string[];
}

export interface UnlockResult {
  readonly formatVersion: 1;
  readonly removed: readonly {
    readonly tag: string;
    readonly holder: string;
    readonly scope: LockScope;
    /** The hosts whose links a run of release 0.2.0 had yet to check. */
    readonly uncheckedHosts: readonly string[];
  }[];
}
