import { HAZARDS, type Hazard } from "../model/hazard.js";
import type { Plan } from "../model/plan.js";
import { indented, type Line, line, paragraphs, renderLines, type TextOptions, titled } from "./lines.js";
import {
  allowFlag,
  blocksOf,
  type PlanDetail,
  planTotals,
  rolloutLines,
  subjectsWith,
  summaryLines,
} from "./plan-parts.js";
import { VMS_TITLE, vmLines } from "./plan-vms.js";
import { engineLines, noteLines } from "./wording.js";

export interface PlanTextOptions extends TextOptions, PlanDetail {
  /** Hazards that the user has accepted already, so that no flag is suggested for them. */
  readonly allow?: readonly Hazard[];
}

function hazardLines(plan: Plan, accepted?: readonly Hazard[]): Line[] {
  const explained = plan.summary.hazards.flatMap((hazard) => [
    line("! ", `${hazard}: ${HAZARDS[hazard]}${plan.allow.includes(hazard) ? " (allowed by the files)" : ""}`, "bad"),
    ...subjectsWith(plan, hazard).map((names) => line("  on ", names)),
  ]);
  const flag = allowFlag(plan, accepted);
  return flag ? [...explained, line("", `To apply without a prompt, add: ${flag}`)] : explained;
}

const detailParagraphs = (plan: Plan, detail: PlanDetail): Line[][] => [
  ...blocksOf(plan, detail).map(({ heading, body }) => [heading(String), ...indented(body)]),
  titled("Notes:", [...noteLines(plan.notes), ...rolloutLines(plan)]),
];

/** For each definition and host what changes and the calls that do it, then notes, hazards and totals. */
export function formatPlan(plan: Plan, options: PlanTextOptions = {}): string {
  const lines = paragraphs([
    engineLines(plan.engine),
    ...(options.summary ? [summaryLines(plan)] : detailParagraphs(plan, options)),
    titled(`${VMS_TITLE}:`, vmLines(plan, options.summary)),
    titled("Hazards:", hazardLines(plan, options.allow)),
    [line("", planTotals(plan), "strong")],
  ]);
  return renderLines(lines, options);
}
