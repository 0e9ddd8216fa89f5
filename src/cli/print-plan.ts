import type { Plan } from "../model/plan.js";
import { formatPlanMarkdown } from "../report/plan-markdown.js";
import { formatPlan } from "../report/plan-text.js";
import type { VerboseFlags } from "./flags.js";
import type { Output } from "./output.js";

export function printPlan(plan: Plan, { verbose, summary }: VerboseFlags, output: Output): void {
  output.result(plan, {
    text: (style) => formatPlan(plan, { ...style, verbose, summary }),
    markdown: () => formatPlanMarkdown(plan, { verbose, summary }),
  });
}
