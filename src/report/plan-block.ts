import type { Hazard } from "../model/hazard.js";
import type { HostPlan } from "../model/plan.js";
import type { Line } from "./lines.js";
import type { Quote } from "./wording.js";

/** What a plan says about one definition, or one group of alike hosts, in any format. */
export interface Block {
  readonly heading: (quote: Quote) => Line;
  readonly body: readonly Line[];
  /** The body in a few phrases. */
  readonly gist: readonly string[];
  readonly hazards: readonly Hazard[];
  /** How many of the plan's hosts it stands for. */
  readonly hosts: number;
  readonly hostPlans?: readonly HostPlan[];
}

export function summaryLine({ heading, gist, hazards }: Block): Line {
  const start = heading(String);
  return { ...start, text: `${start.text}: ${gist.join("; ")}${hazards.length > 0 ? ` (${hazards.join(", ")})` : ""}` };
}
