/** A saved plan is used only when its parts agree, so that what is shown is what will be sent. */

import * as planFile from "../config/saved-plan/plan-file.js";
import { isCallOf } from "../engine/write/route.js";
import { checksumOf } from "../model/checksum.js";
import { HostformError } from "../model/diagnostic.js";
import type { Plan } from "../model/plan.js";
import { contradictionsIn, unshownEffects } from "../plan/index.js";
import { checkDefinitions } from "./saved-definitions.js";

/** A step's call is only ever shown, since apply encodes its operation anew. */
function* misroutedCalls(plan: Plan): Generator<string> {
  for (const { name, steps } of plan.hosts) {
    for (const [index, step] of steps.entries()) {
      if (isCallOf(step, step.operation, plan.engine.apiVersion)) continue;
      yield `on ${name}, step ${index + 1} shows ${step.method} ${step.path}, which is not the call for ${step.operation.kind}`;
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

/**
 * Makes the checks that need no engine, but for those on a host's `before`. `name` is how to call the plan, such as
 * `The plan`. In the result, each step of a definition has its operation's own reason and body.
 */
export function checkFrame(plan: Plan, name: string): Plan {
  refuseFirst(contradictionsIn(plan), name);
  refuseFirst(misroutedCalls(plan), name);
  const { contradictions, definitions } = checkDefinitions(plan);
  refuseFirst(contradictions, name);
  if (definitions === plan.definitions) return plan;
  const restated = { ...plan, definitions };
  return { ...restated, checksum: checksumOf(restated) };
}

function checked(plan: Plan, fileName: string): Plan {
  const name = `The saved plan ${fileName}`;
  const restated = checkFrame(plan, name);
  refuseFirst(unshownOnBefore(plan), name);
  return restated;
}

/** Throws a `HostformError` for a file that is no plan, a newer one, or a plan that is damaged or edited. */
export const parsePlan = (text: string, fileName: string): Plan =>
  checked(planFile.parsePlan(text, fileName), fileName);

export const readPlan = async (path: string): Promise<Plan> => checked(await planFile.readPlan(path), path);
