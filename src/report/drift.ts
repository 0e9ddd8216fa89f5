import type { DefinitionDrift, DriftReport, HostDrift } from "../model/drift.js";
import { groupBy } from "../model/group-by.js";
import type { Note } from "../model/plan.js";
import { signedLine } from "./change-tree.js";
import { byKind, quoteDefinition, quoteInFull } from "./definition-names.js";
import { EVENT_CAVEAT, historyLines } from "./drift-history.js";
import { escapeMarkup } from "./inert-text.js";
import { indented, type Line, line, paragraphs, renderLines, renderRows, type TextOptions, titled } from "./lines.js";
import { engineParagraph, htmlCode, notesSection, reviewComment } from "./markdown.js";
import { count, describeOutOfSync, describeValue, engineLines, inWords, noteLines, type Quote } from "./wording.js";

/** A host or a definition that was checked. */
interface Subject extends Pick<HostDrift, "name" | "drifted" | "differences" | "outOfSync" | "history"> {
  readonly title: (quote: Quote) => string;
  /** Its class in JUnit. */
  readonly suite: string;
  readonly hosts: number;
  readonly key: string;
}

/** Joins a note to the host or definition that it is about. */
const keyOf = ({ host, definition }: Pick<Note, "host" | "definition">): string =>
  definition ? `${definition.kind} ${definition.name}` : `host ${host}`;

const hostSubject = (host: HostDrift): Subject => ({
  ...host,
  title: (quote) => `${quote(host.name)}${host.cluster === null ? "" : ` in cluster ${quote(host.cluster)}`}`,
  suite: host.cluster === null ? "hostform.drift" : `hostform.drift.${host.cluster}`,
  hosts: 1,
  key: keyOf({ host: host.name }),
});

const definitionSubject = (definition: DefinitionDrift): Subject => ({
  ...definition,
  name: quoteDefinition(definition),
  outOfSync: [],
  title: (quote) => quoteInFull(definition, quote),
  suite: `hostform.definitions${definition.dataCenter === undefined ? "" : `.${definition.dataCenter}`}`,
  hosts: 0,
  key: keyOf({ host: null, definition }),
});

const subjectsOf = ({ hosts, definitions = [] }: DriftReport): Subject[] => [
  ...definitions.map(definitionSubject),
  ...hosts.map(hostSubject),
];

const driftedIn = (report: DriftReport): Subject[] => subjectsOf(report).filter(({ drifted }) => drifted);

function driftTotals({ summary, hosts, definitions = [] }: DriftReport): string {
  const hostsToo = hosts.length > 0 || definitions.length === 0;
  const kinds = [...byKind(definitions), ...(hostsToo ? [{ noun: "host", members: hosts }] : [])].map(
    ({ noun, members }) => ({ all: count(members.length, noun), drifted: members.filter((one) => one.drifted).length }),
  );
  if (summary.drifted === 0) return `No drift. ${inWords(kinds.map(({ all }) => all))} checked.`;
  const shares = inWords(kinds.map(({ all, drifted }) => `${drifted} of ${all}`));
  return `Drift: ${shares} ${summary.drifted === 1 && kinds.length === 1 ? "differs" : "differ"} from the configuration.`;
}

function totals(report: DriftReport): string {
  const failed = [...groupBy(report.failures ?? [], ({ code }) => code)].map(
    ([code, all]) => `${code} (${all.length})`,
  );
  return failed.length > 0 ? `${driftTotals(report)} Failed checks: ${failed.join(", ")}.` : driftTotals(report);
}

const otherNotes = ({ notes, failures = [] }: DriftReport): Line[] => {
  const failing = new Set(failures.map(({ code }) => code));
  return noteLines(notes.filter(({ code }) => !failing.has(code)));
};

const showsEvents = (report: DriftReport): boolean =>
  driftedIn(report).some(({ history = [] }) => history.some(({ event }) => event));

const FROM_RECORD = "Compared with the engine's record. To see changes made on the machines, add --refresh.";

const basisLines = (report: DriftReport): Line[] => [
  ...(showsEvents(report) ? [line("", EVENT_CAVEAT, "faint")] : []),
  ...(report.refreshed === false ? [line("", FROM_RECORD, "faint")] : []),
];

const heading = ({ title }: Subject, quote: Quote = String): string => `${title(quote)} has drifted`;

const differenceLines = ({ differences, outOfSync, history }: Subject): Line[] => [
  ...differences.flatMap(({ field, declared, live }) => [
    line("", field),
    line("  declared: ", describeValue(declared), "good"),
    line("  live:     ", describeValue(live), "bad"),
  ]),
  ...outOfSync.map((network) => line("", describeOutOfSync(network), "caution")),
  ...historyLines(history),
];

/** Declared against live, field by field, for the definitions and hosts that have drifted. */
export function formatDrift(report: DriftReport, options: TextOptions = {}): string {
  const lines = paragraphs([
    engineLines(report.engine),
    ...driftedIn(report).map((one) => [signedLine("~", heading(one)), ...indented(differenceLines(one))]),
    titled("Failed checks:", noteLines(report.failures ?? [])),
    titled("Notes:", otherNotes(report)),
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
    [
      { ...notesSection(noteLines(report.failures ?? [])), title: "Failed checks" },
      ...sections,
      notesSection(otherNotes(report)),
    ],
    "For the full report, run `hostform drift`.",
  );
}

const xmlText = (lines: readonly Line[]): string => renderRows(lines).map(escapeMarkup).join("\n");

/** JUnit gives a case one failure, so that tells of both the drift and the failed checks. */
function testCase(subject: Subject, failures: readonly Note[]): string {
  const { suite, name, drifted, differences, outOfSync } = subject;
  const start = `    <testcase classname="${escapeMarkup(suite)}" name="${escapeMarkup(name)}"`;
  if (!drifted && failures.length === 0) return `${start}/>`;
  const fields = [
    ...differences.map(({ field }) => field),
    ...outOfSync.map(({ network }) => `${network} (out of sync)`),
  ];
  const reasons = [...(drifted ? [`Drifted: ${fields.join(", ")}`] : []), ...failures.map(({ message }) => message)];
  const type = escapeMarkup(drifted ? "drift" : (failures[0]?.code ?? ""));
  const text = xmlText([...differenceLines(subject), ...noteLines(failures)]);
  const failure = `<failure type="${type}" message="${escapeMarkup(reasons.join("; "))}">${text}</failure>`;
  return `${start}>\n      ${failure}\n    </testcase>`;
}

/** A failed check of something that was not compared, such as an undeclared host, gets a case of its own. */
function withUncompared(subjects: readonly Subject[], failures: readonly Note[]): Subject[] {
  const compared = new Set(subjects.map(({ key }) => key));
  const others = [...groupBy(failures, keyOf)].flatMap(([key, [{ host, definition, code }]]) => {
    const name = host ?? definition?.name ?? code ?? "";
    const subject = hostSubject({ name, cluster: null, drifted: false, differences: [], outOfSync: [] });
    return compared.has(key) ? [] : [{ ...subject, key }];
  });
  return [...subjects, ...others];
}

/** A test case for each definition and host that was checked, which fails when that has drifted or fails a check. */
export function formatDriftJunit(report: DriftReport): string {
  const remarks = [...otherNotes(report), ...basisLines(report)];
  const subjects = withUncompared(subjectsOf(report), report.failures ?? []);
  const failures = groupBy(report.failures ?? [], keyOf);
  const failed = subjects.filter(({ drifted, key }) => drifted || failures.has(key));
  const counts = `tests="${subjects.length}" failures="${failed.length}" errors="0"`;
  return [
    '<?xml version="1.0" encoding="UTF-8"?>',
    `<testsuites name="hostform drift" ${counts}>`,
    `  <testsuite name="${escapeMarkup(report.engine.url)}" ${counts} skipped="0">`,
    ...subjects.map((subject) => testCase(subject, failures.get(subject.key) ?? [])),
    ...(remarks.length > 0 ? [`    <system-out>${xmlText(remarks)}</system-out>`] : []),
    "  </testsuite>",
    "</testsuites>\n",
  ].join("\n");
}
