/** A saved plan is used only when its parts agree, so that what is shown is what will be sent. */

import * as planFile from "../config/saved-plan/plan-file.js";
import { blankCall, hasRouteOf } from "../engine/write/route.js";
import { describeDefinition } from "../model/definitions/plan.js";
import { HostformError } from "../model/diagnostic.js";
import type { Plan } from "../model/plan.js";
import { definitionDisagreements } from "../plan/saved/definitions.js";
import { unshownEffects } from "../plan/verify/effects-shown.js";
import { contradictionsIn } from "../plan/verify/frame.js";
import { trueDefinitionCall } from "./saved-definition-calls.js";

/** A step's call is only ever shown, since apply encodes its operation anew. */
function* misroutedCalls(plan: Plan): Generator<string> {
  for (const { name, steps } of plan.hosts) {
    for (const [index, step] of steps.entries()) {
      if (hasRouteOf(step, blankCall(step.operation, plan.engine.apiVersion))) continue;
      yield `on ${name}, step ${index + 1} shows ${step.method} ${step.path}, which is not the call for ${step.operation.kind}`;
    }
  }
  for (const definition of plan.definitions ?? []) {
    for (const [index, step] of definition.steps.entries()) {
      if (trueDefinitionCall(step, plan)) continue;
      yield `for ${describeDefinition(definition)}, step ${index + 1} shows ${step.method} ${step.path}, which is not the call for ${step.operation.kind}`;
    }
  }
}

/** A plan of release 0.1.0 or 0.2.0 has no `before`, and only apply can make this check of it. */
function* unshownOnBefore({ hosts, writtenBy }: Plan): Generator<string> {
  for (const host of hosts) {
    if (!host.before && !(writtenBy && host.id === null)) continue;
    for (const found of unshownEffects(host, host.before)) yield `on ${host.name}, ${found}`;
  }
}

function refuseFirst([contradiction]: Iterable<string>, name: string): void {
  if (contradiction === undefined) return;
  throw new HostformError({
    code: "contradictory-plan",
    message: `${name} contradicts itself: ${contradiction}.`,
    hint: "A plan cannot be edited or mended. Make a new one.",
  });
}

/** Makes the checks that need no state. `name` is how to call the plan, such as `The plan`. */
export function checkFrame(plan: Plan, name: string): void {
  refuseFirst(contradictionsIn(plan), name);
  refuseFirst(definitionDisagreements(plan.definitions ?? []), name);
  refuseFirst(misroutedCalls(plan), name);
}

function checked(plan: Plan, fileName: string): Plan {
  const name = `The saved plan ${fileName}`;
  checkFrame(plan, name);
  refuseFirst(unshownOnBefore(plan), name);
  return plan;
}

/** Throws a `HostformError` for a file that is no plan, a newer one, or a plan that is damaged or edited. */
export const parsePlan = (text: string, fileName: string): Plan =>
  checked(planFile.parsePlan(text, fileName), fileName);

export const readPlan = async (path: string): Promise<Plan> => checked(await planFile.readPlan(path), path);
