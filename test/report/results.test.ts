import { expect, test } from "vitest";
import { formatActionResult, formatApplyResult, formatApplyResultMarkdown } from "../../src/report/apply-result.js";
import { formatDiagnostics } from "../../src/report/diagnostics.js";
import { resultOf } from "./samples.js";

test("a failed apply lists hosts as changed, failed and not attempted", () => {
  expect(formatApplyResult(resultOf())).toMatchInlineSnapshot(`
    "Changed:
      gs1

    Failed:
      gs2: the host rolled the change back
        Left as: in maintenance; the next apply activates it
        Event 81: (error) Failed to configure the network.

    Not attempted:
      gs3, gs4: an earlier host failed

    Warnings:
      * This user may not set tags.

    Apply failed: 1 changed, 1 failed, 2 not attempted.
    Correlation id in the engine's events: hostform-0123456789ab
    "
  `);
});

test("an interrupted apply folds its hosts into ranges, and calls none of them failed", () => {
  const waiting = { outcome: "failed", code: "run-stopped", reason: "The run stopped.", leftAs: "It is up." } as const;
  const hosts = Array.from({ length: 200 }, (_, index) => ({
    name: `gs${String(index + 1).padStart(3, "0")}`,
    ...(index < 190 ? ({ outcome: "changed" } as const) : waiting),
  }));
  const summary = { changed: 190, failed: 10, notAttempted: 0 };
  expect(formatApplyResult({ ...resultOf(), interrupted: true, hosts, summary, warnings: [] })).toContain(
    [
      "Changed:\n  gs[001:190]",
      "Stopped partway:\n  gs[191:200]: The run stopped. It is up.",
      "Apply interrupted: 190 changed, 0 failed, 10 stopped partway, 0 not attempted.",
    ].join("\n\n"),
  );
});

test("in Markdown only the failures are unfolded", () => {
  expect(formatApplyResultMarkdown(resultOf()).match(/<details.*/g)).toMatchInlineSnapshot(`
    [
      "<details><summary>Changed</summary>",
      "<details open><summary>Failed</summary>",
      "<details><summary>Not attempted</summary>",
      "<details><summary>Warnings</summary>",
    ]
  `);
});

test("an action's result", () => {
  const result = { formatVersion: 1, action: "iscsidiscover", host: "gs1", status: "up", targets: ["a", "b"] } as const;
  expect(formatActionResult(result)).toMatchInlineSnapshot(`
    "gs1: iscsidiscover done
      Status:  up
      Target:  a
      Target:  b
    "
  `);
});

test("errors point at their column, also in a long line", () => {
  const long = `    storage: { interface: bond0, ipv4: { address: 192.0.2.11/24, gatway: 192.0.2.1 }, dns: [192.0.2.53] }`;
  const text = formatDiagnostics([
    {
      message: 'The key "gatway" is unknown.',
      hint: 'Did you mean "gateway"?',
      position: { file: "hosts.yaml", line: 14, column: long.indexOf("gatway") + 1 },
      excerpt: long,
    },
    { message: "It lacks eth9.", host: "gs1" },
  ]);
  expect(text).toMatchInlineSnapshot(`
    "hosts.yaml:14:66: error: The key "gatway" is unknown.
      14 | ... bond0, ipv4: { address: 192.0.2.11/24, gatway: 192.0.2.1 }, dns...
         |                                            ^
      Did you mean "gateway"?

    Error: gs1: It lacks eth9.

    2 errors.
    "
  `);
});
