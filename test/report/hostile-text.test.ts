/** Whatever a file or an engine says, it stays text. */
import fc from "fast-check";
import { XMLParser, XMLValidator } from "fast-xml-parser";
import { expect, test } from "vitest";
import { escapeCharacter } from "../../src/model/escape-character.js";
import { formatApplyResult, formatApplyResultMarkdown } from "../../src/report/apply-result.js";
import { formatDiagnostics } from "../../src/report/diagnostics.js";
import { formatDrift, formatDriftJunit, formatDriftMarkdown } from "../../src/report/drift.js";
import { formatJson } from "../../src/report/inert-text.js";
import { formatPlanMarkdown } from "../../src/report/plan-markdown.js";
import { formatPlan } from "../../src/report/plan-text.js";
import { formatStatus, formatStatusMarkdown } from "../../src/report/status.js";
import {
  change,
  definitionStep,
  driftOf,
  ENGINE,
  hostPlan,
  hostStatus,
  networkPlan,
  planOf,
  resultOf,
  statusOf,
  step,
} from "./samples.js";

const PIECES = [
  ...["\u001b[2J", "\u001b]0;title\u0007", "\u009b31m", "\r", "\n", "\n\n", "\0", "\b", "\u202e", "\ud800", "\uffff"],
  ...["`", "```", "\n```\n", "</details>", "</code>", "<img src=x>", "[a](b)", "]]>", "&amp;", '"', " ", "é"],
];
/** Every piece is followed by a mention, which shows wherever the text gets out of its frame. */
const hostile = fc
  .array(fc.constantFrom(...PIECES), { minLength: 1, maxLength: 6 })
  .map((all) => `${all.join("@out")}@out`);
const forAnyText = (check: (text: string) => void): void => fc.assert(fc.property(hostile, check), { seed: 7 });

const namesakes = (text: string) => [text, `${text}2`].map((dataCenter) => networkPlan(text, { dataCenter }));

const planWith = (text: string) =>
  planOf(
    [text, `${text}2`].map((name) =>
      hostPlan(name, {
        cluster: text,
        changes: [
          change("comment", text, `${name}!`),
          change(`networks.${text}.dns`, [text], []),
          change(`powerManagement.agents.${name}.username`, null, name),
        ],
        steps: [{ ...step("PUT", `/hosts/{${name}}`, text, "maintenance"), body: text }],
      }),
    ),
    {
      notes: [{ host: text, message: text }],
      engine: { ...ENGINE, product: text },
      definitions: namesakes(text).map((network) => ({
        ...network,
        changes: [change(text, text, null), change(`hosts.${text}.${text}`, null, text)],
        steps: [definitionStep("removals", step("DELETE", text, text, "remove-network"), [text])],
      })),
    },
  );

const definitionDrift = (text: string) => ({
  ...driftOf(),
  hosts: [],
  definitions: namesakes(text).map((network) => ({
    ...network,
    drifted: true,
    differences: [{ field: text, declared: text, live: null }],
  })),
});

const definitionResult = (text: string) => ({
  ...resultOf(),
  definitions: namesakes(text).map((network) => ({ ...network, outcome: "failed" as const, reason: text })),
});
const statusWith = (text: string) => statusOf(hostStatus(text, { comment: text, statusDetail: text, status: text }));

const ACTIVE = /(?!\n)[\p{Cc}\p{Cs}\p{Bidi_Control}\uffff]/u;

test("in a terminal it moves no cursor and starts no line", () => {
  forAnyText((text) => {
    const outputs = [
      formatPlan(planWith(text), { verbose: true }),
      formatPlan(planWith(text)),
      formatPlan(planWith(text), { summary: true }),
      formatDrift(definitionDrift(text)),
      formatApplyResult(definitionResult(text)),
      formatDrift(driftOf(text, text)),
      formatApplyResult(resultOf(text, text)),
      formatStatus(statusWith(text)),
      formatStatus(statusWith(text), { detail: true }),
      formatDiagnostics([{ message: text, hint: text, position: { file: text, line: 1, column: 2 }, excerpt: text }]),
    ];
    for (const output of outputs) expect(output).not.toMatch(ACTIVE);
    expect(formatDrift(driftOf(text, text)).split("\n")).toHaveLength(formatDrift(driftOf()).split("\n").length);
  });
});

/** By CommonMark's rules: a fence ends at a line of as many backticks, and a span at a run of as many. */
const outsideCode = (markdown: string): string =>
  markdown
    .replace(/^(`{3,})diff\n.*?^ {0,3}\1`* *$/gms, "")
    .replace(/<code>[^<\n]*<\/code>(?=.*<\/summary>)/g, "")
    .replace(/(?<!`)(`+)(?!`).*?(?<!`)\1(?!`)/g, "");

test("in Markdown it stands only in code", () => {
  forAnyText((text) => {
    const comments = [
      formatPlanMarkdown(planWith(text), { verbose: true }),
      formatPlanMarkdown(planWith(text)),
      formatPlanMarkdown(planWith(text), { summary: true }),
      formatDriftMarkdown(definitionDrift(text)),
      formatApplyResultMarkdown(definitionResult(text)),
      formatDriftMarkdown(driftOf(text, text)),
      formatApplyResultMarkdown(resultOf(text, text)),
      formatStatusMarkdown(statusWith(text)),
    ];
    for (const comment of comments) {
      expect(comment).toContain("@out");
      expect(outsideCode(comment)).not.toContain("@out");
    }
  });
});

test("in JUnit it adds no element and no illegal character", () => {
  forAnyText((text) => {
    const xml = formatDriftJunit(driftOf(text, text));
    expect(XMLValidator.validate(xml)).toBe(true);
    expect(xml).not.toMatch(ACTIVE);
    const definitions = formatDriftJunit(definitionDrift(text));
    expect(XMLValidator.validate(definitions)).toBe(true);
    expect(definitions).not.toMatch(ACTIVE);
    expect(definitions.match(/</g)).toHaveLength(formatDriftJunit(definitionDrift("a")).match(/</g)?.length ?? 0);
    const cases = new XMLParser().parse(xml).testsuites.testsuite.testcase;
    expect(cases).toEqual(["", { failure: expect.stringContaining("@out") }]);
  });
});

test("in JSON it is safe to print, and reads back the same", () => {
  forAnyText((text) => {
    expect(formatJson({ text })).not.toMatch(ACTIVE);
    expect(JSON.parse(formatJson({ text }))).toEqual({ text });
  });
});

test.each(["\u001b", "\u{e0041}"])("the character %j is spelt out so that JSON reads it back", (character) => {
  expect(escapeCharacter(character)).toMatch(/^(\\u[\da-f]{4})+$/);
  expect(JSON.parse(`"${escapeCharacter(character)}"`)).toBe(character);
});
