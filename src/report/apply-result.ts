import { groupBy } from "../model/group-by.js";
import type { ActionResult, ApplyResult, HostOutcome } from "../model/outcome.js";
import { allOf } from "../model/some-of.js";
import { namerAmong } from "./definition-names.js";
import { indented, type Line, line, paragraphs, renderLines, type TextOptions, titled } from "./lines.js";
import { inlineCode, reviewComment, type Section } from "./markdown.js";
import { type Ending, endingOf } from "./progress.js";
import { facts } from "./table.js";

type Outcome = Pick<HostOutcome, "name" | "reason">;
type Run = Pick<ApplyResult, "ok" | "interrupted" | "correlationId">;

const listed = (hosts: readonly Outcome[]): string => allOf(hosts.map((host) => host.name));

const failureLines = ({ name, reason, leftAs, events = [] }: HostOutcome): Line[] => [
  line("", `${name}: ${reason ?? "failed"}`, "bad"),
  ...indented([
    ...(leftAs ? [line("Left as: ", leftAs, "caution")] : []),
    ...events.map((event) => line(`Event ${event.id}: `, `(${event.severity}) ${event.description}`)),
  ]),
];

export const linesByReason = (hosts: readonly Outcome[]): Line[] =>
  [...groupBy(hosts, (host) => host.reason ?? "")].map(([reason, alike]) =>
    line("", reason ? `${listed(alike)}: ${reason}` : listed(alike)),
  );

const stoppedLines = (hosts: readonly HostOutcome[]): Line[] =>
  linesByReason(
    hosts.map(({ name, reason, leftAs }) => ({ name, reason: [reason, leftAs].filter(Boolean).join(" ") })),
  );

function partsOf({ definitions = [], ...result }: ApplyResult): Section[] {
  const nameOf = namerAmong(definitions);
  const named: HostOutcome[] = definitions.map((definition) => ({ ...definition, name: nameOf(definition) }));
  const part = (title: string, ending: Ending, describe: (hosts: HostOutcome[]) => Line[]): Section => {
    const hosts = result.hosts.filter((host) => endingOf(host) === ending);
    const all = [...named.filter((definition) => endingOf(definition) === ending), ...hosts];
    return { title, lines: describe(all), hosts: hosts.length, open: ending === "failed" || ending === "stopped" };
  };
  return [
    part("Changed", "changed", linesByReason),
    part("Failed", "failed", (hosts) => hosts.flatMap(failureLines)),
    part("Stopped partway", "stopped", stoppedLines),
    part("Not attempted", "not-attempted", linesByReason),
    { title: "Warnings", lines: result.warnings.map((warning) => line("* ", warning, "caution")), hosts: 0 },
  ];
}

export const verdictOf = ({ ok, interrupted }: Run): string =>
  interrupted ? "interrupted" : ok ? "complete" : "failed";

function totals(result: ApplyResult): string {
  const { changed, failed, notAttempted } = result.summary;
  const stopped = [...result.hosts, ...(result.definitions ?? [])].filter((one) => endingOf(one) === "stopped").length;
  const partway = stopped > 0 ? `${stopped} stopped partway, ` : "";
  return `Apply ${verdictOf(result)}: ${changed} changed, ${failed - stopped} failed, ${partway}${notAttempted} not attempted.`;
}

const CORRELATION = "Correlation id in the engine's events:";

export const closingLines = (summary: string, { ok, interrupted, correlationId }: Run): Line[] => [
  line("", summary, ok && !interrupted ? "good" : "bad"),
  ...(ok ? [] : [line("", `${CORRELATION} ${correlationId}`)]),
];

/** Definitions and hosts changed, failed and not attempted, with what each failure left behind. */
export function formatApplyResult(result: ApplyResult, options: TextOptions = {}): string {
  const parts = partsOf(result).map((part) => titled(`${part.title}:`, part.lines));
  return renderLines(paragraphs([...parts, closingLines(totals(result), result)]), options);
}

/** For a comment; always under 65,536 characters. */
export function formatApplyResultMarkdown(result: ApplyResult): string {
  return reviewComment(
    [`### ${totals(result)}`, `${CORRELATION} ${inlineCode(result.correlationId)}`],
    partsOf(result),
    "The log of the run names every host.",
  );
}

export function formatActionResult(result: ActionResult, options: TextOptions = {}): string {
  const details = facts([
    ["Status:", result.status],
    ["Power:", result.power],
    ["Updates:", describeUpdates(result)],
    ["Targets:", result.targets?.length === 0 ? "none found" : undefined],
    ...(result.targets ?? []).map((target) => ["Target:", target] as const),
  ]);
  return renderLines(titled(`${result.host}: ${result.action} done`, details, "good"), options);
}

export function describeUpdates({ updateAvailable }: Pick<ActionResult, "updateAvailable">): string | undefined {
  if (updateAvailable === undefined) return undefined;
  return updateAvailable ? "pending" : "none";
}
