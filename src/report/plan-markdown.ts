import { HAZARDS, inHazardOrder } from "../model/hazard.js";
import type { Plan } from "../model/plan.js";
import { fitsMermaid, mermaidBlock } from "./graph/mermaid.js";
import { plannedDiagrams } from "./graph/plan-graph.js";
import { engineParagraph, htmlCode, inlineCode, notesSection, reviewComment, type Section } from "./markdown.js";
import type { Block } from "./plan-block.js";
import {
  allowFlag,
  blocksOf,
  type PlanDetail,
  planTotals,
  rolloutLines,
  subjectsWith,
  summaryLines,
} from "./plan-parts.js";
import { interruptionTotal, VMS_TITLE, vmLines } from "./plan-vms.js";
import { noteLines } from "./wording.js";

function hazardParagraphs(plan: Plan): string[] {
  const items = inHazardOrder(plan.summary.hazards).map((hazard) => {
    const where = subjectsWith(plan, hazard, inlineCode)
      .map((names) => `, on ${names}`)
      .join("");
    return `- **${hazard}**: ${HAZARDS[hazard]}${where}${plan.allow.includes(hazard) ? " (allowed by the files)" : ""}`;
  });
  const flag = allowFlag(plan);
  return [
    ...(items.length > 0 ? ["**Hazards**", items.join("\n")] : []),
    ...(flag ? [`Applying this plan needs ${inlineCode(flag)}.`] : []),
  ];
}

function sectionOf({ heading, body, hazards, hosts, hostPlans = [] }: Block, plan: Plan): Section {
  const warning = hazards.length > 0 ? ` <b>(${hazards.join(", ")})</b>` : "";
  const diagrams = plannedDiagrams(hostPlans, plan).filter((group) => fitsMermaid([group]));
  return { title: heading(htmlCode).text + warning, lines: body, hosts, diagrams: diagrams.map(mermaidBlock) };
}

function sectionsOf(plan: Plan, detail: PlanDetail): Section[] {
  const warnings = { ...notesSection(noteLines(plan.notes.filter(({ warning }) => warning))), title: "Warnings" };
  const notes = plan.notes.filter(({ warning }) => !warning);
  if (detail.summary) {
    return [
      warnings,
      { title: "Summary", lines: summaryLines({ ...plan, notes }), open: true, hosts: plan.hosts.length },
    ];
  }
  // Blocks with hazards come first, so that they are the last to be cut.
  const blocks = blocksOf(plan, detail).sort((a, b) => Math.sign(b.hazards.length) - Math.sign(a.hazards.length));
  return [
    warnings,
    notesSection([...noteLines(notes), ...rolloutLines(plan)]),
    ...blocks.map((block) => sectionOf(block, plan)),
  ];
}

/** A review comment: totals and hazards first, details folded, always under 65,536 characters. */
export function formatPlanMarkdown(plan: Plan, detail: PlanDetail = {}): string {
  return reviewComment(
    [`### ${planTotals(plan)}`, ...hazardParagraphs(plan), ...interruptionTotal(plan), engineParagraph(plan.engine)],
    [{ title: VMS_TITLE, lines: vmLines(plan, detail.summary), open: true, hosts: 0 }, ...sectionsOf(plan, detail)],
    "For the full plan, run `hostform show` on the saved plan, or `hostform plan`.",
  );
}
