import type { ActionOutcome, ActionsResult } from "../model/action-run.js";
import { groupBy } from "../model/group-by.js";
import { describeUpdates } from "./apply-result.js";
import { type Line, line, paragraphs, renderLines, type TextOptions, titled } from "./lines.js";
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
  return table(
    filled.map(([title]) => title),
    rows,
  );
}

const reasonLines = (hosts: readonly ActionOutcome[]): Line[] =>
  [...groupBy(hosts, ({ reason }) => reason)].map(([reason, alike]) =>
    line("", `${alike.map(({ name }) => name).join(", ")}: ${reason}`),
  );

/** The hosts that are done with their status, then those that failed or were not attempted. */
export function formatActionsResult(result: ActionsResult, options: TextOptions = {}): string {
  const { action, ok, interrupted, summary, hosts } = result;
  const having = (outcome: ActionOutcome["outcome"]): ActionOutcome[] => hosts.filter((one) => one.outcome === outcome);
  const verdict = interrupted ? "interrupted" : ok ? "complete" : "failed";
  const totals = `${summary.done} done, ${summary.failed} failed, ${summary.notAttempted} not attempted`;
  const lines = paragraphs([
    titled("Done:", doneLines(having("done"))),
    titled("Failed:", reasonLines(having("failed")), "bad"),
    titled("Not attempted:", reasonLines(having("not-attempted"))),
    [
      line("", `Action ${action} ${verdict}: ${totals}.`, ok ? "good" : "bad"),
      ...(ok ? [] : [line("", `Correlation id in the engine's events: ${result.correlationId}`)]),
    ],
  ]);
  return renderLines(lines, options);
}
