import type { DriftReport, HostDrift } from "../model/drift.js";
import { signedLine } from "./change-tree.js";
import { escapeMarkup } from "./inert-text.js";
import { indented, type Line, line, paragraphs, renderLines, renderRows, type TextOptions, titled } from "./lines.js";
import { engineParagraph, htmlCode, notesSection, reviewComment } from "./markdown.js";
import { count, describeOutOfSync, describeValue, engineLines, noteLines } from "./wording.js";

const driftedHosts = (report: DriftReport): HostDrift[] => report.hosts.filter((host) => host.drifted);

function totals({ summary: { checked, drifted } }: DriftReport): string {
  if (drifted === 0) return `No drift. ${count(checked, "host")} checked.`;
  return `Drift: ${drifted} of ${count(checked, "host")} ${drifted === 1 ? "differs" : "differ"} from the configuration.`;
}

const FROM_RECORD = "Compared with the engine's record. To see changes made on the machines, add --refresh.";

const basisLines = ({ refreshed }: DriftReport): Line[] =>
  refreshed === false ? [line("", FROM_RECORD, "faint")] : [];

const heading = ({ name, cluster }: HostDrift, spell: (name: string) => string = String): string =>
  `${spell(name)}${cluster === null ? "" : ` in cluster ${spell(cluster)}`} has drifted`;

const differenceLines = (host: HostDrift): Line[] => [
  ...host.differences.flatMap(({ field, declared, live }) => [
    line("", field),
    line("  declared: ", describeValue(declared), "good"),
    line("  live:     ", describeValue(live), "bad"),
  ]),
  ...host.outOfSync.map((network) => line("", describeOutOfSync(network), "caution")),
];

/** Declared against live, field by field, for the hosts that have drifted. */
export function formatDrift(report: DriftReport, options: TextOptions = {}): string {
  const lines = paragraphs([
    engineLines(report.engine),
    ...driftedHosts(report).map((host) => [signedLine("~", heading(host)), ...indented(differenceLines(host))]),
    titled("Notes:", noteLines(report.notes)),
    [...basisLines(report), line("", totals(report), "strong")],
  ]);
  return renderLines(lines, options);
}

/** For a comment or an issue; always under 65,536 characters. */
export function formatDriftMarkdown(report: DriftReport): string {
  const hosts = driftedHosts(report).map((host) => ({
    title: heading(host, htmlCode),
    lines: differenceLines(host),
    hosts: 1,
  }));
  return reviewComment(
    [`### ${totals(report)}`, engineParagraph(report.engine), ...basisLines(report).map(({ text }) => text)],
    [...hosts, notesSection(noteLines(report.notes))],
    "For the full report, run `hostform drift`.",
  );
}

const xmlText = (lines: readonly Line[]): string => renderRows(lines).map(escapeMarkup).join("\n");

function testCase(host: HostDrift): string {
  const suite = host.cluster === null ? "hostform.drift" : `hostform.drift.${host.cluster}`;
  const start = `    <testcase classname="${escapeMarkup(suite)}" name="${escapeMarkup(host.name)}"`;
  if (!host.drifted) return `${start}/>`;
  const fields = [
    ...host.differences.map(({ field }) => field),
    ...host.outOfSync.map(({ network }) => `${network} (out of sync)`),
  ];
  const message = escapeMarkup(`Drifted: ${fields.join(", ")}`);
  const failure = `<failure type="drift" message="${message}">${xmlText(differenceLines(host))}</failure>`;
  return `${start}>\n      ${failure}\n    </testcase>`;
}

/** A test case for each host that was checked, which fails when the host has drifted. */
export function formatDriftJunit(report: DriftReport): string {
  const remarks = [...noteLines(report.notes), ...basisLines(report)];
  const counts = `tests="${report.hosts.length}" failures="${driftedHosts(report).length}" errors="0"`;
  return [
    '<?xml version="1.0" encoding="UTF-8"?>',
    `<testsuites name="hostform drift" ${counts}>`,
    `  <testsuite name="${escapeMarkup(report.engine.url)}" ${counts} skipped="0">`,
    ...report.hosts.map(testCase),
    ...(remarks.length > 0 ? [`    <system-out>${xmlText(remarks)}</system-out>`] : []),
    "  </testsuite>",
    "</testsuites>\n",
  ].join("\n");
}
