/** What has become of each definition of a run. */
import { editOf } from "../../kinds/edits.js";
import { isEmpty } from "../../kinds/field.js";
import { describeDefinition } from "../../kinds/index.js";
import type { DefinedFleet } from "../../model/definitions/current.js";
import type { DefinitionPlan } from "../../model/definitions/plan.js";
import type { DefinitionOutcome, Failure } from "../../model/outcome.js";
import {
  changesBetween,
  definitionsAfter,
  factsOf,
  hasTakenEffect,
  type PlannedStep,
  showOutcome,
} from "../../plan/index.js";
import { type RunBasis, warn } from "../run.js";

export class StepLog {
  readonly #taken: PlannedStep[] = [];
  readonly #failures = new Map<DefinitionPlan, Failure>();
  /** How many of the steps were held against the engine. */
  #checked = 0;

  get hasWritten(): boolean {
    return this.#taken.length > 0;
  }

  noteTaken(step: PlannedStep): void {
    this.#taken.push(step);
  }

  noteFailure(definition: DefinitionPlan, failure: Failure): void {
    if (!this.#failures.has(definition)) this.#failures.set(definition, failure);
  }

  hasTaken(count: number): boolean {
    return this.#taken.length === count;
  }

  /** The engine can answer that it has set fields, and have ignored them. */
  get hasUncheckedFields(): boolean {
    return this.#taken
      .slice(this.#checked)
      .some(({ operation }) => operation.kind === "update-assignment" || !isEmpty(editOf(operation)?.fields ?? {}));
  }

  #expected(start: DefinedFleet): DefinedFleet {
    return this.#taken.reduce((fleet, { operation }) => definitionsAfter(fleet, operation), start);
  }

  /** A step must show on the engine, unless a later one undid it. Says whether all do. */
  check(start: DefinedFleet, now: DefinedFleet): boolean {
    const expected = this.#expected(start);
    const ignored = this.#taken.filter(
      ({ operation }) => hasTakenEffect(expected, operation) && !hasTakenEffect(now, operation),
    );
    for (const { definition, reason } of ignored)
      this.noteFailure(definition, { code: "not-converged", reason: `It did not converge: still to do: ${reason}.` });
    this.#checked = this.#taken.length;
    return ignored.length === 0;
  }

  /** Checks the steps. Whatever else differs from the plan gets a warning. */
  verify(start: DefinedFleet, now: DefinedFleet, basis: RunBasis): void {
    this.check(start, now);
    const expected = this.#expected(start);
    for (const definition of new Set(this.#taken.map((step) => step.definition))) {
      // The engine fills in what the files leave open about something new.
      if (definition.action === "add" || this.#failures.has(definition)) continue;
      const surprises = changesBetween(factsOf(definition, expected), factsOf(definition, now)).filter(
        // A cluster without a CPU type takes that of its first host.
        ({ field, before }) => field !== "cpuType" || before !== null,
      );
      if (surprises.length > 0)
        warn(
          basis,
          describeDefinition(definition),
          `More changed than the plan showed: ${surprises.map(showOutcome).join("; ")}.`,
        );
    }
  }

  /** `stopped` says why the run did not get to every step. */
  outcomeOf(definition: DefinitionPlan, stopped: Failure): DefinitionOutcome {
    const { kind, name, dataCenter, steps } = definition;
    const subject = { kind, name, ...(dataCenter !== undefined && { dataCenter }) };
    const failure = this.#failures.get(definition);
    const taken = this.#taken.filter((step) => step.definition === definition).length;
    if (failure) return { ...subject, outcome: "failed", ...failure };
    if (taken === steps.length) return { ...subject, outcome: "changed" };
    if (taken === 0) return { ...subject, outcome: "not-attempted", ...stopped };
    return {
      ...subject,
      outcome: "failed",
      code: stopped.code,
      reason: `${stopped.reason} It has had ${taken} of its ${steps.length} steps, and the next apply goes on from here.`,
    };
  }
}
