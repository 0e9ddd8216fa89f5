/** Tells the shape of a host's changes from their values, and finds the values in which hosts of one shape differ. */
import type { Several } from "../model/group-by.js";
import type { Change, HostPlan } from "../model/plan.js";
import { describeChange } from "./change-tree.js";

/** A value that the hosts of a group do not share. */
export interface Column {
  readonly title: string;
  /** One for each host, in order. */
  readonly cells: readonly string[];
}

export interface GroupChanges {
  /** The first host's, with a placeholder in each path that has a value of its own. */
  readonly changes: readonly Change[];
  /** The changes whose values are in a column. */
  readonly varying: ReadonlySet<Change>;
  readonly columns: readonly Column[];
}

/** The sections whose entries are named by a value, such as the address of a fence agent. */
const NAMED_BY_VALUE = [
  { section: ["powerManagement", "agents"], noun: "agent" },
  { section: ["labels"], noun: "labelled interface" },
  { section: ["interfaces"], noun: "interface" },
] as const;

interface PathValue {
  readonly depth: number;
  /** Such as `{agent}`, or `{agent 2}` for the host's second. */
  readonly placeholder: string;
}

function pathValuesOf(changes: readonly Change[]): (PathValue | undefined)[] {
  const seen = new Map<string, Set<string>>();
  return changes.map(({ path }) => {
    const kind = NAMED_BY_VALUE.find(({ section }) => section.every((key, index) => path[index] === key));
    const name = kind && path[kind.section.length];
    if (!kind || name === undefined) return undefined;
    const names = (seen.get(kind.noun) ?? new Set<string>()).add(name);
    seen.set(kind.noun, names);
    const place = [...names].indexOf(name) + 1;
    return { depth: kind.section.length, placeholder: `{${kind.noun}${place > 1 ? ` ${place}` : ""}}` };
  });
}

/** A host that loses something is never alike one that does not. */
function loses({ before, after }: Change): boolean {
  const kept = [after ?? []].flat();
  return Array.isArray(before) ? before.some((item) => !kept.includes(item)) : after === null || after === "none";
}

/** Equal for hosts whose changes differ only in values. */
export function shapeOf({ changes }: HostPlan): unknown {
  const inPaths = pathValuesOf(changes);
  return changes.map((change, index) => {
    const own = inPaths[index];
    const path = own ? change.path.with(own.depth, own.placeholder) : change.path;
    return [path, change.before === null, change.after === null, loses(change)];
  });
}

const differ = (values: readonly unknown[]): boolean => new Set(values.map((value) => JSON.stringify(value))).size > 1;

/** For hosts of one shape. */
export function compareChanges(hosts: Readonly<Several<HostPlan>>): GroupChanges {
  const inPaths = pathValuesOf(hosts[0].changes);
  const varying = new Set<Change>();
  const columns: Column[] = [];
  const changes = hosts[0].changes.map((first, index) => {
    const all = hosts.map((host) => host.changes[index] ?? first);
    const own = inPaths[index];
    const names = own ? all.map(({ path }) => path[own.depth] ?? "") : [];
    let change = first;
    if (own && differ(names)) {
      const path = first.path.with(own.depth, own.placeholder);
      change = { ...first, path, field: path.join(".") };
      if (!columns.some(({ title }) => title === own.placeholder))
        columns.push({ title: own.placeholder, cells: names });
    }
    if (differ(all.map(({ before, after }) => [before, after]))) {
      varying.add(change);
      columns.push({ title: change.field, cells: all.map(describeChange) });
    }
    return change;
  });
  return { changes, varying, columns };
}
