/** A kind of definition is a table of fields, with hand-written hooks for the engine's rules. */
import { type BoundaryName, has } from "../model/boundaries.js";
import type { Named } from "../model/current.js";
import type { DefinedFleet, Release } from "../model/definitions/current.js";
import type { Place, Verb } from "../model/definitions/operation.js";
import type { Hazard } from "../model/hazard.js";
import type { Problem } from "../model/problem.js";
import type { Field, LinkTarget, Table, Values, ValuesOf } from "./field.js";

/** One call that creates a definition, sets some of its fields or removes it. */
export interface Edit<Live = Values> extends Place {
  readonly verb: Verb;
  readonly fields: Partial<Live>;
}

/** An edit, with what it meets and leaves. */
export interface Transition<Live = Values> extends Edit<Live> {
  readonly before?: Live & Named;
  readonly after?: Live & Named;
  /** The others of its kind. */
  readonly siblings: readonly (Live & Named)[];
}

/** A rule, with the problem that it is when broken. `key` is the one to blame. */
export type Check = readonly [code: string, isBroken: unknown, message: string, hint: string, key?: string];

export const problemsOf = (checks: readonly Check[]): Problem[] =>
  checks
    .filter(([, isBroken]) => isBroken)
    .map(([code, , message, hint, key]) => ({ code, message, hint, path: key?.split(".") }));

export interface Kind<Rows extends Table = Table, Reported extends Table = Table> {
  /** As plans and reports store it. */
  readonly name: string;
  readonly noun: string;
  /** The key under which a file lists them. It is empty for a kind that files only link to. */
  readonly section: string;
  readonly since?: BoundaryName;
  /** The hazard of removing one. */
  readonly removal?: Hazard;
  /** `order` is that of the children in the schema of API v3, as far as the table has another. */
  readonly rest: {
    readonly collection: string;
    readonly list: string;
    readonly item: string;
    readonly order?: readonly string[];
  };
  readonly fields: Rows;
  /** What the engine shows and no file can set, for the hooks. */
  readonly reported?: Reported;
  /** The fields that lead a diff. Plans have always left these out of `observed` while they are empty. Add none. */
  readonly firstFields?: readonly string[];

  /** The values that the engine ends with, where it merges or completes those that are declared. */
  settle?(declared: Values, live: Values | undefined, fleet: DefinedFleet): Values;
  /** A hook asks with `need` for what is read only on demand, such as the VMs. */
  check?(transition: Transition<ValuesOf<Rows & Reported>>, fleet: DefinedFleet): Check[];
  /** Judges an edit that links a definition of another kind to this one. */
  checkLink?(target: ValuesOf<Rows & Reported> & Named, edit: Edit, fleet: DefinedFleet): Check[];
  /** The fields of an edit that are set only once the clusters have changed their links. */
  waitsForClusters?(transition: Transition<ValuesOf<Rows & Reported>>, fleet: DefinedFleet): string[];
  /** Whether an edit takes something that another one has to give up first. */
  mustFollow?(
    one: Transition<ValuesOf<Rows & Reported>>,
    other: Transition<ValuesOf<Rows & Reported>>,
    release: Release,
  ): boolean;
}

/** Gives the hooks the types of the table's values. */
export const defineKind = <Rows extends Table, Reported extends Table = Record<never, never>>(
  kind: Kind<Rows, Reported>,
): Kind => kind as Kind;

/** Whether the API that is in use has a kind or a field. */
export const offers = (release: Release, { since, gap }: Pick<Field, "since" | "gap">): boolean =>
  (since === undefined || has(release, since)) && !gap?.covers(release);

/** The definitions of a kind that belongs to no data center. */
export function engineWideOf({ definitions }: DefinedFleet, kind: string): readonly Named[] {
  const all = definitions.engineWide[kind];
  if (!all) throw new Error(`A rule needs what was not read: ${kind}.`);
  return all;
}

/** An engine-wide kind, as the target of a link. */
export const targetOf = ({ name, noun }: Kind): LinkTarget => ({
  kind: name,
  describe: () => noun,
  among: ({ engineWide }) => engineWide[name],
});
