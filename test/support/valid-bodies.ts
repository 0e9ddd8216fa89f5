/** Holds request bodies against the engine's own schemas, where those and xmllint are at hand. */
import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect } from "vitest";
import { hasXmllint } from "../engine/xmllint.js";
import { dataPath, engineData } from "./replay.js";

/** What engine 3.5 has beyond 3.4. Its own schema is not at hand, so that of 3.6 judges such a body. */
const NEW_IN_3_5 = /<properties>|<import>|<qos\b|<kdump_detection>|<fencing_policy>|^(<\?xml[^>]*>)?\s*<agent\b/;

const schemaFor = (body: string, engine: string) =>
  engine >= "3.6" || (engine >= "3.5" && NEW_IN_3_5.test(body)) ? "3.6" : "3.4";

const bodies = { "3.4": new Set<string>(), "3.6": new Set<string>() };

export function noteBodies(writes: readonly { readonly body: string }[], engine: string): void {
  for (const { body } of writes) if (body) bodies[schemaFor(body, engine)].add(body);
}

export function expectValidBodies(): void {
  for (const [version, sent] of Object.entries(bodies)) {
    if (sent.size === 0 || !engineData || !hasXmllint) continue;
    const cwd = mkdtempSync(join(tmpdir(), "hostform-bodies-"));
    const all = [...sent];
    sent.clear();
    for (const [index, body] of all.entries()) writeFileSync(join(cwd, String(index)), body);
    const schema = dataPath("v3", "schema", `api-${version}.xsd`);
    const { status, stderr } = spawnSync("xmllint", ["--noout", "--schema", schema, ...Object.keys(all)], {
      cwd,
      encoding: "utf8",
    });
    rmSync(cwd, { recursive: true });
    expect(
      stderr.match(/^\d+(?= fails)/gm)?.map((index) => all[Number(index)]),
      stderr,
    ).toBeUndefined();
    expect(status, stderr).toBe(0);
  }
}
