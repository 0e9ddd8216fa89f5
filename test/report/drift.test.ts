import { expect, test } from "vitest";
import { formatDrift, formatDriftJunit, formatDriftMarkdown } from "../../src/report/drift.js";
import { driftOf } from "./samples.js";

test("as text", () => {
  expect(formatDrift(driftOf())).toMatchInlineSnapshot(`
    "Engine: https://engine.example.com/ovirt-engine/api
            oVirt Engine 4.5.6, API v4

    ~ gs2 in cluster gluster has drifted
      comment
        declared: rack 4
        live:     rack 9
      bonds.bond0.slaves
        declared: [eth2, eth3]
        live:     (none)
      storage is out of sync: mtu is 1500, expected 9000

    Notes:
      * node7: It is not declared.

    Drift: 1 of 2 hosts differs from the configuration.
    "
  `);
});

test("as Markdown", () => {
  expect(formatDriftMarkdown(driftOf())).toMatchInlineSnapshot(`
    "### Drift: 1 of 2 hosts differs from the configuration.

    Engine: \`https://engine.example.com/ovirt-engine/api (oVirt Engine 4.5.6, API v4)\`

    <details><summary><code>gs2</code> in cluster <code>gluster</code> has drifted</summary>

    \`\`\`diff
    comment
      declared: rack 4
      live:     rack 9
    bonds.bond0.slaves
      declared: [eth2, eth3]
      live:     (none)
    storage is out of sync: mtu is 1500, expected 9000
    \`\`\`

    </details>

    <details open><summary>Notes</summary>

    \`\`\`diff
    * node7: It is not declared.
    \`\`\`

    </details>
    "
  `);
});

test("as JUnit, with a test case for each host", () => {
  expect(formatDriftJunit(driftOf())).toMatchInlineSnapshot(`
    "<?xml version="1.0" encoding="UTF-8"?>
    <testsuites name="hostform drift" tests="2" failures="1" errors="0">
      <testsuite name="https://engine.example.com/ovirt-engine/api" tests="2" failures="1" errors="0" skipped="0">
        <testcase classname="hostform.drift.gluster" name="gs1"/>
        <testcase classname="hostform.drift.gluster" name="gs2">
          <failure type="drift" message="Drifted: comment, bonds.bond0.slaves, storage (out of sync)">comment
      declared: rack 4
      live:     rack 9
    bonds.bond0.slaves
      declared: [eth2, eth3]
      live:     (none)
    storage is out of sync: mtu is 1500, expected 9000</failure>
        </testcase>
        <system-out>* node7: It is not declared.</system-out>
      </testsuite>
    </testsuites>
    "
  `);
});

test("the Markdown of a fleet that has drifted everywhere fits a comment", () => {
  const hosts = Array.from({ length: 2000 }, (_, index) => driftOf("rack 9", `gs${index}`).hosts.slice(1)).flat();
  const comment = formatDriftMarkdown({ ...driftOf(), hosts, summary: { checked: 2000, drifted: 2000 } });
  expect(comment.length).toBeLessThan(65_536);
  expect(comment).toMatch(/^### Drift: 2000 of 2000 hosts differ.*Detail was cut/s);
});
