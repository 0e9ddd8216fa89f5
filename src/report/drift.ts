import type { DefinitionDrift, DriftReport, HostDrift } from "../model/drift.js";
import { signedLine } from "./change-tree.js";
import { byKind, quoteDefinition, quoteInFull } from "./definition-names.js";
import { escapeMarkup } from "./inert-text.js";
import { indented, type Line, line, paragraphs, renderLines, renderRows, type TextOptions, titled } from "./lines.js";
import { engineParagraph, htmlCode, notesSection, reviewComment } from "./markdown.js";
import { count, describeOutOfSync, describeValue, engineLines, inWords, noteLines, type Quote } from "./wording.js";

/** A host or a definition that was checked. */
interface Subject extends Pick<HostDrift, "name" | "drifted" | "differences" | "outOfSync"> {
  readonly title: (quote: Quote) => string;
  /** Its class in JUnit. */
  readonly suite: string;
  readonly hosts: number;
}

const hostSubject = (host: HostDrift): Subject => ({
  ...host,
  title: (quote) => `${quote(host.name)}${host.cluster === null ? "" : ` in cluster ${quote(host.cluster)}`}`,
  suite: host.cluster === null ? "hostform.drift" : `hostform.drift.${host.cluster}`,
  hosts: 1,
});

const definitionSubject = (definition: DefinitionDrift): Subject => ({
  ...definition,
  name: quoteDefinition(definition),
  outOfSync: [],
  title: (quote) => quoteInFull(definition, quote),
  suite: `hostform.definitions${definition.dataCenter === undefined ? "" : `.${definition.dataCenter}`}`,
  hosts: 0,
});

const subjectsOf = ({ hosts, definitions = [] }: DriftReport): Subject[] => [
  ...definitions.map(definitionSubject),
  ...hosts.map(hostSubject),
];

const driftedIn = (report: DriftReport): Subject[] => subjectsOf(report).filter(({ drifted }) => drifted);

function totals({ summary, hosts, definitions = [] }: DriftReport): string {
  const hostsToo = hosts.length > 0 || definitions.length === 0;
  const kinds = [...byKind(definitions), ...(hostsToo ? [{ noun: "host", members: hosts }] : [])].map(
    ({ noun, members }) => ({ all: count(members.length, noun), drifted: members.filter((one) => one.drifted).length }),
  );
  if (summary.drifted === 0) return `No drift. ${inWords(kinds.map(({ all }) => all))} checked.`;
  const shares = inWords(kinds.map(({ all, drifted }) => `${drifted} of ${all}`));
  return `Drift: ${shares} ${summary.drifted === 1 && kinds.length === 1 ? "differs" : "differ"} from the configuration.`;
}

const FROM_RECORD = "Compared with the engine's record. To see changes made on the machines, add --refresh.";

const basisLines = ({ refreshed }: DriftReport): Line[] =>
  refreshed === false ? [line("", FROM_RECORD, "faint")] : [];

const heading = ({ title }: Subject, quote: Quote = String): string => `${title(quote)} has drifted`;

const differenceLines = ({ differences, outOfSync }: Subject): Line[] => [
  ...differences.flatMap(({ field, declared, live }) => [
    line("", field),
    line("  declared: ", describeValue(declared), "good"),
    line("  live:     ", describeValue(live), "bad"),
  ]),
  ...outOfSync.map((network) => line("", describeOutOfSync(network), "caution")),
];

/** Declared against live, field by field, for the definitions and hosts that have drifted. */
export function formatDrift(report: DriftReport, options: TextOptions = {}): string {
  const lines = paragraphs([
    engineLines(report.engine),
    ...driftedIn(report).map((one) => [signedLine("~", heading(one)), ...indented(differenceLines(one))]),
    titled("Notes:", noteLines(report.notes)),
    [...basisLines(report), line("", totals(report), "strong")],
  ]);
  return renderLines(lines, options);
}

/** For a comment or an issue; always under 65,536 characters. */
export function formatDriftMarkdown(report: DriftReport): string {
  const sections = driftedIn(report).map((subject) => ({
    title: heading(subject, htmlCode),
    lines: differenceLines(subject),
    hosts: subject.hosts,
  }));
  return reviewComment(
    [`### ${totals(report)}`, engineParagraph(report.engine), ...basisLines(report).map(({ text }) => text)],
    [...sections, notesSection(noteLines(report.notes))],
    "For the full report, run `hostform drift`.",
  );
}

const xmlText = (lines: readonly Line[]): string => renderRows(lines).map(escapeMarkup).join("\n");

function testCase(subject: Subject): string {
  const { suite, name, drifted, differences, outOfSync } = subject;
  const start = `    <testcase classname="${escapeMarkup(suite)}" name="${escapeMarkup(name)}"`;
  if (!drifted) return `${start}/>`;
  const fields = [
    ...differences.map(({ field }) => field),
    ...outOfSync.map(({ network }) => `${network} (out of sync)`),
  ];
  const message = escapeMarkup(`Drifted: ${fields.join(", ")}`);
  const failure = `<failure type="drift" message="${message}">${xmlText(differenceLines(subject))}</failure>`;
  return `${start}>\n      ${failure}\n    </testcase>`;
}

/** A test case for each definition and host that was checked, which fails when that has drifted. */
export function formatDriftJunit(report: DriftReport): string {
  const remarks = [...noteLines(report.notes), ...basisLines(report)];
  const subjects = subjectsOf(report);
  const counts = `tests="${subjects.length}" failures="${driftedIn(report).length}" errors="0"`;
  return [
    '<?xml version="1.0" encoding="UTF-8"?>',
    `<testsuites name="hostform drift" ${counts}>`,
    `  <testsuite name="${escapeMarkup(report.engine.url)}" ${counts} skipped="0">`,
    ...subjects.map(testCase),
    ...(remarks.length > 0 ? [`    <system-out>${xmlText(remarks)}</system-out>`] : []),
    "  </testsuite>",
    "</testsuites>\n",
  ].join("\n");
}
