/** CI systems read their jobs' logs for commands, which no text from a file or an engine may give. */
import { expect, test } from "vitest";
import { formatJson } from "../../src/report/inert-text.js";
import { line, renderLines } from "../../src/report/lines.js";

test.each(["a ##[error]b", "##vso[task.complete result=Succeeded;]", "###teamcity[buildStatus]"])(
  "%s is no command in text or in JSON",
  (text) => {
    expect(renderLines([line("", text)]) + formatJson(text)).not.toMatch(/##\w*\[/);
    expect(JSON.parse(formatJson(text))).toBe(text);
  },
);

test("neither indenting nor wrapping brings a command to the start of a line", () => {
  const lines = [line("  ", "::error::a"), line("", "a comment that wraps ::add-mask::b"), line("", "::error a=b::c")];
  expect(renderLines(lines, { width: 20 })).not.toMatch(/^\s*::/m);
});

test.each(["::1", "::ffff:192.0.2.5", "fe80::a ::b", "## Heading", "#[a]"])("%s stays as it is", (text) => {
  expect(renderLines([line("", text)])).toBe(`${text}\n`);
});
