/** A saved plan is used only when its parts agree, so that what is shown is what will be sent. */
import * as planFile from "../config/saved-plan/plan-file.js";
import { HostformError } from "../model/diagnostic.js";
import type { Plan } from "../model/plan.js";
import { disagreementsIn } from "../plan/saved/disagreements.js";

/** Throws unless the plan's parts agree. `name` is how to call it, such as `The plan`. */
export function checkPlan(plan: Plan, name: string): Plan {
  const [disagreement] = disagreementsIn(plan);
  if (disagreement === undefined) return plan;
  const hint = "A plan cannot be edited or mended. Make a new one.";
  throw new HostformError({ message: `${name} contradicts itself: ${disagreement}.`, hint });
}

/** Throws a `HostformError` for a file that is no plan, a newer format, or a plan that is damaged or edited. */
export const parsePlan = (text: string, fileName: string): Plan =>
  checkPlan(planFile.parsePlan(text, fileName), `The saved plan ${fileName}`);

export const readPlan = async (path: string): Promise<Plan> =>
  checkPlan(await planFile.readPlan(path), `The saved plan ${path}`);
