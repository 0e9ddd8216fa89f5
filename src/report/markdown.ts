/**
 * Markdown for review comments. Text from files and engines only ever stands in code, where it cannot become markup,
 * a mention or a link.
 */
import type { EngineInfo } from "../model/current.js";
import { escapeMarkup, inert } from "./inert-text.js";
import { type Line, renderRows } from "./lines.js";
import { count, describeRelease } from "./wording.js";

/** A comment holds 65,536 characters. Counting bytes, and fewer, leaves a pipeline room for a heading of its own. */
const COMMENT_BYTES = 64_000;
const NOTICE_BYTES = 400;
/** Less of a section than this is not worth showing. */
const SMALLEST_EXCERPT_BYTES = 1_000;
/** More would bury the text that follows them. */
const DIAGRAMS_IN_A_SECTION = 3;
const LONGEST_NAME = 255;
const WIDTH = 110;

export interface Section {
  /** HTML, in which names have been through `htmlCode`. */
  readonly title: string;
  readonly lines: readonly Line[];
  readonly open?: boolean;
  /** Blocks of Mermaid, which get only the room that the text of all sections leaves. */
  readonly diagrams?: readonly string[];
  /** How many hosts go unseen when it is left out. */
  readonly hosts: number;
}

const bytes = (text: string): number => Buffer.byteLength(text);

const clipped = (text: string): string => (text.length > LONGEST_NAME ? `${text.slice(0, LONGEST_NAME)}...` : text);

function backticksAround(text: string, fewest: number): string {
  const runs: readonly string[] = text.match(/`+/g) ?? [];
  return "`".repeat(runs.reduce((most, run) => Math.max(most, run.length + 1), fewest));
}

export function inlineCode(text: string): string {
  const content = clipped(inert(text));
  const ticks = backticksAround(content, 1);
  const padding = ticks.length > 1 || content === "" ? " " : "";
  return `${ticks}${padding}${content}${padding}${ticks}`;
}

export const htmlCode = (text: string): string => `<code>${escapeMarkup(clipped(inert(text)))}</code>`;

export const engineParagraph = (engine: EngineInfo): string =>
  `Engine: ${inlineCode(`${engine.url} (${describeRelease(engine)})`)}`;

export const notesSection = (lines: readonly Line[]): Section => ({ title: "Notes", lines, open: true, hosts: 0 });

/** Diff highlighting looks at the first column only. */
const signFirst = (item: Line): Line => ({ ...item, lead: item.lead.replace(/^( *)([+~-]) $/, "$2$1 ") });

function fold({ title, open }: Section, rows: readonly string[], diagrams: readonly string[] = []): string {
  const body = rows.join("\n");
  const fence = backticksAround(body, 3);
  return `<details${open ? " open" : ""}><summary>${title}</summary>\n\n${fence}diff\n${body}\n${fence}\n\n${diagrams.join("")}</details>\n\n`;
}

/** The first rows that fit, or nothing when not even the frame does. */
function excerpt(section: Section, rows: readonly string[], room: number): string {
  const firstRows = (kept: number): string =>
    fold(section, [...rows.slice(0, kept), `... ${count(rows.length - kept, "more line")} cut`]);
  let fits = 0;
  let overflows = rows.length;
  while (overflows - fits > 1) {
    const middle = (fits + overflows) >> 1;
    if (bytes(firstRows(middle)) <= room) fits = middle;
    else overflows = middle;
  }
  return bytes(firstRows(fits)) <= room ? firstRows(fits) : "";
}

function cutNotice(shortened: number, omitted: readonly Section[], undrawn: number, whereToLook: string): string[] {
  const hosts = omitted.reduce((sum, section) => sum + section.hosts, 0);
  const about = hosts > 0 ? ` about ${count(hosts, "host")}` : "";
  const losses = [
    ...(shortened > 0 ? [`${count(shortened, "section")} shortened`] : []),
    ...(omitted.length > 0 ? [`${count(omitted.length, "section")}${about} left out`] : []),
    ...(undrawn > 0 ? [`${count(undrawn, "diagram")} left out`] : []),
  ];
  if (losses.length === 0) return [];
  return [`> **Detail was cut to fit a comment:** ${losses.join(", ")}. The totals are complete. ${whereToLook}`];
}

/** `head` is always kept. Sections are shortened or left out, later ones first, until the whole fits a comment. */
export function reviewComment(head: readonly string[], sections: readonly Section[], whereToLook: string): string {
  const folded = sections
    .filter((section) => section.lines.length > 0)
    .map((section) => {
      const rows = renderRows(section.lines.map(signFirst), { width: WIDTH });
      return { section, rows, whole: fold(section, rows) };
    });
  let room = COMMENT_BYTES - NOTICE_BYTES - bytes(head.join("\n\n"));
  let stillToCome = folded.reduce((sum, { whole }) => sum + bytes(whole), 0);
  let shortened = 0;
  const omitted: Section[] = [];
  const kept = folded.map(({ section, rows, whole }) => {
    stillToCome -= bytes(whole);
    // One huge section must not crowd out all that follow it.
    const share = room - Math.min(stillToCome, room / 2);
    const text = bytes(whole) <= share ? whole : share >= SMALLEST_EXCERPT_BYTES ? excerpt(section, rows, share) : "";
    if (text === "") omitted.push(section);
    else if (text !== whole) shortened++;
    room -= bytes(text);
    return { section, rows, text, isWhole: text === whole };
  });
  let undrawn = 0;
  const drawn = kept.map(({ section, rows, text, isWhole }) => {
    const diagrams: string[] = [];
    for (const diagram of section.diagrams ?? []) {
      if (isWhole && diagrams.length < DIAGRAMS_IN_A_SECTION && bytes(diagram) <= room) {
        diagrams.push(diagram);
        room -= bytes(diagram);
      } else undrawn++;
    }
    return isWhole ? fold(section, rows, diagrams) : text;
  });
  return `${[...head, ...cutNotice(shortened, omitted, undrawn, whereToLook), drawn.join("")].join("\n\n").trimEnd()}\n`;
}
