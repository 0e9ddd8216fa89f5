import type { ActionOutcome, ActionsResult } from "../model/action-run.js";
import { closingLines, describeUpdates, linesByReason, verdictOf } from "./apply-result.js";
import { type Line, paragraphs, renderLines, type TextOptions, titled } from "./lines.js";
import { table } from "./table.js";

function doneLines(hosts: readonly ActionOutcome[]): Line[] {
  if (hosts.length === 0) return [];
  const columns: [string, (host: ActionOutcome) => string | undefined][] = [
    ["HOST", ({ name }) => name],
    ["CLUSTER", ({ cluster }) => cluster],
    ["STATUS", ({ status }) => status],
    ["POWER", ({ power }) => power],
    ["UPDATES", describeUpdates],
    ["TARGETS", ({ targets }) => targets && (targets.join(", ") || "none found")],
  ];
  const filled = columns.filter(([, cell]) => hosts.some(cell));
  const rows = hosts.map((host) => ({ cells: filled.map(([, cell]) => cell(host) ?? "") }));
  const header = filled.map(([title]) => title);
  return table(header, rows);
}

/** The hosts that are done with their status, then those that failed or were not attempted. */
export function formatActionsResult(result: ActionsResult, options: TextOptions = {}): string {
  const { action, summary, hosts } = result;
  const having = (outcome: ActionOutcome["outcome"]): ActionOutcome[] => hosts.filter((one) => one.outcome === outcome);
  const totals = `${summary.done} done, ${summary.failed} failed, ${summary.notAttempted} not attempted`;
  const lines = paragraphs([
    titled("Done:", doneLines(having("done"))),
    titled("Failed:", linesByReason(having("failed")), "bad"),
    titled("Not attempted:", linesByReason(having("not-attempted"))),
    closingLines(`Action ${action} ${verdictOf(result)}: ${totals}.`, result),
  ]);
  return renderLines(lines, options);
}
