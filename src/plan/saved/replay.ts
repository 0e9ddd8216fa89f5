/** Plays a host's operations, in order, on what was observed. */
import { FIRST_HAZARDS } from "../../model/hazard.js";
import type { Operation } from "../../model/operation.js";
import type { HostPlan, Plan, Step } from "../../model/plan.js";
import { HOST_RULES } from "./host-rules.js";
import { NETWORK_RULES } from "./network-rules.js";
import type { Place, Rule, Rules } from "./rule.js";
import { SETTINGS_RULES } from "./settings-rules.js";
import type { Sketch } from "./sketch.js";
import { type Reading, startOf } from "./start.js";

const RULES: Rules<Operation> = { ...HOST_RULES, ...NETWORK_RULES, ...SETTINGS_RULES };

export interface Played {
  readonly step: Step;
  readonly rule: Rule<Operation>;
  readonly place: Place;
  readonly after: Sketch;
}

export interface Replay extends Reading {
  readonly start: Sketch;
  readonly played: readonly Played[];
  readonly end: Sketch;
}

export function replay(plan: HostPlan, { engine, knownHazards }: Plan): Replay {
  const reading = {
    plan,
    apiVersion: engine.apiVersion,
    knownHazards: knownHazards ?? FIRST_HAZARDS,
    isFirstRelease: !knownHazards,
  };
  const operations = plan.steps.map(({ operation }) => operation);
  const start = startOf(reading);
  let end = start;
  const played = plan.steps.map((step, index): Played => {
    const rule: Rule<Operation> = RULES[step.operation.kind];
    const place: Place = {
      ...reading,
      before: end,
      get earlier() {
        return operations.slice(0, index);
      },
      get later() {
        return operations.slice(index + 1);
      },
    };
    end = { ...end, ...rule.effect(step.operation, place) };
    return { step, rule, place, after: end };
  });
  return { ...reading, start, played, end };
}

/** The stored reason if it is known to be true of the operation, and otherwise one that is. */
export function trueReason({ step: { operation, reason }, rule, place, after }: Played): string {
  const isTrue = rule
    .alsoCalled?.(operation, place)
    .some((one) => (typeof one === "string" ? one === reason : one.test(reason)));
  return isTrue ? reason : rule.reason(operation, place, after);
}
