import { expect } from "vitest";
import { parseConfig } from "../../src/config/parse-config.js";
import type { DesiredHost } from "../../src/model/desired.js";
import { type Diagnostic, HostformError } from "../../src/model/diagnostic.js";

export function problemsOf(text: string): readonly Diagnostic[] {
  try {
    parseConfig(text, "f.yaml");
    return [];
  } catch (error) {
    if (error instanceof HostformError) return error.diagnostics;
    throw error;
  }
}

/** Each problem as `line:column message hint`. */
export const errorsOf = (text: string): string[] =>
  problemsOf(text).map(({ position, message, hint }) =>
    [`${position?.line}:${position?.column}`, message, hint].filter(Boolean).join(" "),
  );

/** `expected` is `line:column code`. `detail` is the part of the wording, if any, that tells the user what to do. */
export function givesOneError(text: string, expected: string, detail = ""): void {
  const problems = problemsOf(text);
  expect(problems.map(({ position, code }) => `${position?.line}:${position?.column} ${code}`)).toEqual([expected]);
  if (detail) expect(`${problems[0]?.message} ${problems[0]?.hint}`).toContain(detail);
}

/** A file with the one host `h`, whose keys start at line 4, column 5. */
export const withHost = (keys: string): string => `version: 1\nhosts:\n  h:\n${keys.replace(/^/gm, "    ")}\n`;

export const hostsOf = (text: string): readonly DesiredHost[] => parseConfig(text).desired.hosts;
