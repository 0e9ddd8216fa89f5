import type { Diagnostic, SourcePosition } from "../model/diagnostic.js";
import { foldDiagnostics } from "../model/fold-diagnostics.js";
import { inert } from "./inert-text.js";
import { fixedLine, indented, type Line, line, paragraphs, renderLines, type TextOptions, widthOf } from "./lines.js";
import { unnamedHost } from "./wording.js";

const EXCERPT_WIDTH = 64;
const CONTEXT_BEFORE_CARET = 40;

function excerptLines(excerpt: string, position: SourcePosition): Line[] {
  const source = excerpt.replaceAll("\t", " ").trimEnd();
  const text = inert(source);
  const caret = inert(source.slice(0, position.column - 1)).length;
  const start = text.length > EXCERPT_WIDTH ? Math.max(0, caret - CONTEXT_BEFORE_CARET) : 0;
  const before = start > 0 ? "..." : "";
  const after = text.length > start + EXCERPT_WIDTH ? "..." : "";
  const gutter = String(position.line);
  return [
    fixedLine(`${gutter} | ${before}${text.slice(start, start + EXCERPT_WIDTH)}${after}`),
    fixedLine(
      `${" ".repeat(gutter.length)} | ${" ".repeat(widthOf(before + text.slice(start, caret).padEnd(caret - start)))}^`,
      "bad",
    ),
  ];
}

function diagnosticLines({ message, hint, host, position, excerpt }: Diagnostic): Line[] {
  const where = position ? `${position.file}:${position.line}:${position.column}: ` : "";
  const about = unnamedHost(host, message);
  return [
    line("", `${where}${position ? "error" : "Error"}: ${about ? `${about}: ` : ""}${message}`, "bad"),
    ...indented([
      ...(position && excerpt !== undefined ? excerptLines(excerpt, position) : []),
      ...(hint ? [line("", hint)] : []),
    ]),
  ];
}

/** Each problem with its `file:line:column`, the source line with a caret, and what to do next. */
export function formatDiagnostics(all: readonly Diagnostic[], options: TextOptions = {}): string {
  const diagnostics = foldDiagnostics(all);
  const total = diagnostics.length > 1 ? [line("", `${diagnostics.length} errors.`, "strong")] : [];
  return renderLines(paragraphs([...diagnostics.map(diagnosticLines), total]), options);
}
