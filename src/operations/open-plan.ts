/** A saved plan is used only when its parts agree, so that what is shown is what will be sent. */

import * as planFile from "../config/saved-plan/plan-file.js";
import { checksumOf } from "../model/checksum.js";
import { type DefinitionStep, describeDefinition } from "../model/definitions/plan.js";
import { trueDefinitionReason } from "../model/definitions/reason.js";
import { HostformError } from "../model/diagnostic.js";
import type { Call } from "../model/operation.js";
import type { HostPlan, Plan, Step } from "../model/plan.js";
import { disagreementsIn } from "../plan/saved/disagreements.js";
import { replay, trueReason } from "../plan/saved/replay.js";
import { trueCall } from "./saved-calls.js";
import { capabilitiesFor } from "./saved-context.js";
import { trueDefinitionCall } from "./saved-definition-calls.js";

const contradiction = (name: string, disagreement: string): HostformError =>
  new HostformError({
    message: `${name} contradicts itself: ${disagreement}.`,
    hint: "A plan cannot be edited or mended. Make a new one.",
  });

/**
 * Throws unless the plan's parts agree. `name` is how to call it, such as `The plan`. Releases word reasons and bodies
 * differently, so one that cannot be vouched for is no cause to refuse: the result has the operation's own instead.
 */
export function checkPlan(plan: Plan, name: string): Plan {
  const [disagreement] = disagreementsIn(plan);
  if (disagreement !== undefined) throw contradiction(name, disagreement);
  let isRestated = false;
  const restated = <Stored extends Step | DefinitionStep>(
    step: Stored,
    where: string,
    call: Call | undefined,
    reason: string,
  ): Stored => {
    if (!call)
      throw contradiction(
        name,
        `${where} shows ${step.method} ${step.path}, which is not the call for ${step.operation.kind}`,
      );
    if (call === step && reason === step.reason) return step;
    isRestated = true;
    return { ...step, path: call.path, body: call.body, reason };
  };

  const engines = capabilitiesFor(plan);
  const hosts = plan.hosts.map((host): HostPlan => {
    const replayed = replay(host, plan);
    const steps = replayed.played.map((played, index) =>
      restated(
        played.step,
        `on ${host.name}, step ${index + 1}`,
        trueCall(played, replayed, engines),
        trueReason(played),
      ),
    );
    return { ...host, steps };
  });
  const definitions = plan.definitions?.map((definition) => ({
    ...definition,
    steps: definition.steps.map((step, index) =>
      restated(
        step,
        `for ${describeDefinition(definition)}, step ${index + 1}`,
        trueDefinitionCall(step, plan),
        trueDefinitionReason(step.operation, step.reason),
      ),
    ),
  }));
  const own = { ...plan, hosts, ...(definitions && { definitions }) };
  return isRestated ? { ...own, checksum: checksumOf(own) } : plan;
}

/** Throws a `HostformError` for a file that is no plan, a newer format, or a plan that is damaged or edited. */
export const parsePlan = (text: string, fileName: string): Plan =>
  checkPlan(planFile.parsePlan(text, fileName), `The saved plan ${fileName}`);

export const readPlan = async (path: string): Promise<Plan> =>
  checkPlan(await planFile.readPlan(path), `The saved plan ${path}`);
