/** What users stored opens in every later release. The fixtures are frozen: a new format gets a folder of its own. */
import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { describe, expect, test } from "vitest";
import { parse } from "yaml";
import { parseConfig, parsePlan } from "../src/index.js";
import { checksumOf } from "../src/model/checksum.js";
import { runCli } from "./support/cli.js";
import { NEWEST, PER_NIC, startLab, wiringOf } from "./support/lab.js";

const pathOf = (name: string): string => fileURLToPath(new URL(`fixtures/v1/${name}`, import.meta.url));
const stored = (name: string): string => readFileSync(pathOf(name), "utf8");

test("a version 1 configuration with every key means what it meant", () => {
  expect(parseConfig(stored("every-key.yaml"), "every-key.yaml")).toMatchObject(
    JSON.parse(stored("every-key.meaning.json")),
  );
});

describe.each([PER_NIC, NEWEST])("a version 1 plan for engine $name", (setup) => {
  const name = `plan-${setup.engine}.json`;

  test("opens whole, and is shown with every call", async () => {
    const plan = parsePlan(stored(name), name);
    expect(plan).toMatchObject(JSON.parse(stored(name)));
    const { code, stdout } = await runCli(["show", "--verbose", pathOf(name)]);
    expect(code).toBe(0);
    for (const { method, path } of plan.hosts.flatMap(({ steps }) => steps)) {
      expect(stdout).toContain(`${method} ${path}`);
    }
  });

  test("is applied to the fleet that it was made for", async () => {
    const lab = await startLab(setup, parse(stored("simulated-fleet.yaml")));
    const saved = parsePlan(stored(name), name);
    // The simulator listens on another port now.
    const plan = { ...saved, engine: { ...saved.engine, url: lab.simulator.url } };
    const result = await lab.applySaved({ ...plan, checksum: checksumOf(plan) }, { allow: [] });
    expect(result.summary).toEqual({ changed: 6, failed: 0, notAttempted: 0 });
    expect(wiringOf(lab.host())).toMatchObject({ backup: "bond0 192.0.2.21/255.255.255.0", vlan50: "eth1" });
    await lab.expectConverged(stored("planned.yaml"));
  });
});
