import { HAZARDS, type Hazard, inHazardOrder } from "../model/hazard.js";
import type { Plan } from "../model/plan.js";
import type { HostGroup } from "./host-groups.js";
import { engineParagraph, htmlCode, inlineCode, notesSection, reviewComment, type Section } from "./markdown.js";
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
import { noteLines, someNames } from "./wording.js";

const hazardsOf = (group: HostGroup): Hazard[] => inHazardOrder(group.steps.flatMap((step) => step.hazards));

function hazardParagraphs(plan: Plan): string[] {
  const items = inHazardOrder(plan.summary.hazards).map((hazard) => {
    const hosts = hostsWith(plan, hazard);
    const where = hosts.length > 0 ? `, on ${someNames(hosts, inlineCode)}` : "";
    return `- **${hazard}**: ${HAZARDS[hazard]}${where}${plan.allow.includes(hazard) ? " (allowed by the files)" : ""}`;
  });
  const flag = allowFlag(plan);
  return [
    ...(items.length > 0 ? ["**Hazards**", items.join("\n")] : []),
    ...(flag ? [`Applying this plan needs ${inlineCode(flag)}.`] : []),
  ];
}

function groupSection(group: HostGroup, detail: PlanDetail): Section {
  const hazards = hazardsOf(group);
  const warning = hazards.length > 0 ? ` <b>(${hazards.join(", ")})</b>` : "";
  return {
    title: groupHeading(group, htmlCode).text + warning,
    lines: groupBody(group, detail),
    hosts: group.hosts.length,
  };
}

/** A review comment: totals and hazards first, details folded, always under 65,536 characters. */
export function formatPlanMarkdown(plan: Plan, detail: PlanDetail = {}): string {
  // Hosts with hazards come first, so that they are the last to be cut.
  const groups = groupsOf(plan, detail).sort((a, b) => Math.sign(hazardsOf(b).length) - Math.sign(hazardsOf(a).length));
  return reviewComment(
    [`### ${planTotals(plan)}`, ...hazardParagraphs(plan), engineParagraph(plan.engine)],
    [
      notesSection([...noteLines(plan.notes), ...rolloutLines(plan)]),
      ...groups.map((group) => groupSection(group, detail)),
    ],
    "For the full plan, run `hostform show` on the saved plan, or `hostform plan`.",
  );
}
