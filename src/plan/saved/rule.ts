import { canonicalJson } from "../../model/checksum.js";
import type { Hazard } from "../../model/hazard.js";
import type { Operation } from "../../model/operation.js";
import type { Change } from "../../model/plan.js";
import type { Sketch } from "./sketch.js";
import type { Reading } from "./start.js";

/** A step's place in its host's plan. */
export interface Place extends Reading {
  readonly before: Sketch;
  readonly earlier: readonly Operation[];
  readonly later: readonly Operation[];
}

/** A sentence that holds only if it is there. */
export type Objection = string | false | undefined;

/** All that the check knows of one kind of operation. */
export interface Rule<Own> {
  /** What is different about the host afterwards. */
  effect(operation: Own, place: Place): Partial<Sketch>;
  /** Why it cannot stand here, or is not what is declared. */
  objections?(operation: Own, place: Place): Objection[];
  /** The lines that it needs in the diff, besides those that follow from its effect. */
  lines?(operation: Own, place: Place): Change[];
  /** Besides those that follow from its effect on networks and fence agents. */
  hazards?(operation: Own, place: Place): (Hazard | false)[];
  /** What to call it. */
  reason(operation: Own, place: Place, after: Sketch): string;
  /** Other reasons that are true of it, in the words of any release. */
  alsoCalled?(operation: Own, place: Place): (string | RegExp)[];
}

export type Rules<Family extends Operation> = { readonly [Kind in Family["kind"]]: Rule<Family & { kind: Kind }> };

export const alike = (a: unknown, b: unknown): boolean => canonicalJson(a) === canonicalJson(b);

export const raised = (objections: readonly Objection[]): string[] =>
  objections.filter((one) => typeof one === "string");
