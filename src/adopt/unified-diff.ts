import { isAbsolute, normalize } from "node:path";
import { FILE_HEADERS_ONLY, formatPatch, structuredPatch } from "diff";
import { redact } from "../config/text/redact.js";
import { inert } from "../report/inert-text.js";

const CONTEXT_LINES = 3;

/** A line stays as it is unless it may hold a secret or steer a terminal, so that the diff can be applied. */
function shown(row: string): string {
  const [, sign = "", content = "", comment = "", end = ""] =
    /^(.)(.*?)((?:(?<=^.)|\s)#[^"']*?)?(\r?)$/s.exec(row) ?? [];
  const safe = (content.trimStart().startsWith("#") ? content : redact(content)) + comment;
  return sign + safe.split("\t").map(inert).join("\t") + end;
}

/** With the names that `git apply` and `patch -p1` expect. */
export function unifiedDiff(file: string, before: string, after: string): string {
  const nameIn = (folder: string): string => (isAbsolute(file) ? file : `${folder}/${normalize(file)}`);
  const patch = structuredPatch(nameIn("a"), nameIn("b"), before, after, undefined, undefined, {
    context: CONTEXT_LINES,
  });
  const hunks = patch.hunks.map((hunk) => ({ ...hunk, lines: hunk.lines.map(shown) }));
  return formatPatch({ ...patch, hunks }, FILE_HEADERS_ONLY);
}
