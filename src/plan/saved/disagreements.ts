import type { Plan } from "../../model/plan.js";

/** Where one part of a plan says something else than its operations will do, in words. */
export function disagreementsIn({ summary, hosts, definitions = [] }: Plan): string[] {
  const count = [...hosts, ...definitions].reduce((sum, { steps }) => sum + steps.length, 0);
  return count === summary.steps ? [] : [`it counts ${summary.steps} steps and has ${count}`];
}
