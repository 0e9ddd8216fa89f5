import { HAZARDS, type Hazard } from "../model/hazard.js";
import type { Plan } from "../model/plan.js";
import { indented, type Line, line, paragraphs, renderLines, type TextOptions, titled } from "./lines.js";
import {
  allowFlag,
  groupBody,
  groupHeading,
  groupsOf,
  hostsWith,
  type PlanDetail,
  planTotals,
  rolloutLines,
} from "./plan-parts.js";
import { engineLines, noteLines, someNames } from "./wording.js";

export interface PlanTextOptions extends TextOptions, PlanDetail {
  /** Hazards that the user has accepted already, so that no flag is suggested for them. */
  readonly allow?: readonly Hazard[];
}

function hazardLines(plan: Plan, accepted?: readonly Hazard[]): Line[] {
  const explained = plan.summary.hazards.flatMap((hazard) => {
    const hosts = hostsWith(plan, hazard);
    return [
      line("! ", `${hazard}: ${HAZARDS[hazard]}${plan.allow.includes(hazard) ? " (allowed by the files)" : ""}`, "bad"),
      ...(hosts.length > 0 ? [line("  on ", someNames(hosts))] : []),
    ];
  });
  const flag = allowFlag(plan, accepted);
  return flag ? [...explained, line("", `To apply without a prompt, add: ${flag}`)] : explained;
}

/** Per host what changes and the calls that do it, then notes, hazards and totals. */
export function formatPlan(plan: Plan, options: PlanTextOptions = {}): string {
  const lines = paragraphs([
    engineLines(plan.engine),
    ...groupsOf(plan, options).map((group) => [groupHeading(group), ...indented(groupBody(group, options))]),
    titled("Notes:", [...noteLines(plan.notes), ...rolloutLines(plan)]),
    titled("Hazards:", hazardLines(plan, options.allow)),
    [line("", planTotals(plan), "strong")],
  ]);
  return renderLines(lines, options);
}
