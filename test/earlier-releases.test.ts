/** What releases 0.1.0 and 0.2.0 planned, sent and imported for fleets with awkward names. The fixtures are frozen. */
import { describe, expect, test } from "vitest";
import { parse } from "yaml";
import { importFleet, parsePlan } from "../src/index.js";
import type { LoggedRequest } from "../src/simulator/index.js";
import { fixture, onThisPort } from "./support/frozen.js";
import { NEWEST, OLDEST, PER_NIC, type Setup, startLab } from "./support/lab.js";

const V3_6: Setup = { name: "3.6", engine: "3.6" };
const BOTH = ["0.1.0", "0.2.0"];

/** Release 0.2.0 wrongly refused to open the first four, so there are no requests of it to compare. */
const EXAMPLES = [
  { name: "comma", setup: NEWEST, releases: BOTH },
  { name: "tag-none", setup: NEWEST, releases: BOTH },
  { name: "user-none", setup: PER_NIC, releases: BOTH, options: { reinstall: ["node2"] } },
  { name: "dotted-prefix", setup: NEWEST, releases: ["0.2.0"], hasDefinitions: true },
  // Release 0.2.0 sent engine 3.6 a call that could leave its attachments out of sync.
  { name: "layout", setup: V3_6, releases: BOTH, hasOtherCall: true },
  { name: "move", setup: OLDEST, releases: BOTH, hasRequests: true },
  { name: "definitions-3.6", setup: V3_6, releases: ["0.2.0"], hasRequests: true, hasDefinitions: true },
  { name: "definitions-4.5", setup: NEWEST, releases: ["0.2.0"], hasRequests: true, hasDefinitions: true },
];

function lineOf({ method, path, parameters, body }: LoggedRequest): string {
  const query = new URLSearchParams(parameters).toString();
  return `${method} ${path}${query && `?${query}`} ${body.replace(/\n\s*/g, "")}`.trimEnd();
}

describe.each(EXAMPLES)("$name", ({ name, setup, releases, options, hasRequests, hasDefinitions, hasOtherCall }) => {
  const stored = (file: string): string => fixture(`v1-names/${name}/${file}`);
  const start = () => startLab(setup, parse(stored("fleet.yaml")));

  test.each(releases)("the plan of release %s opens whole, and is applied", async (release) => {
    const file = `plan-${release}.json`;
    expect(parsePlan(stored(file), file)).toMatchObject(JSON.parse(stored(file)));
    const lab = await start();
    const result = await lab.applySaved(onThisPort(stored(file), file, lab), { parallelism: 1 });
    expect(result).toMatchObject({ ok: true, warnings: [] });
    if (hasRequests && release === "0.2.0") {
      expect(lab.changes().map(lineOf)).toEqual(stored("requests.txt").trimEnd().split("\n"));
    }
    await lab.expectConverged(stored("planned.yaml"));
  });

  test("today's plan and import are those of release 0.2.0, new keys aside", async () => {
    const lab = await start();
    const withoutCalls = (key: string, value: unknown) =>
      ["path", "body"].includes(key) && typeof value === "string" ? undefined : value;
    const { checksum, knownHazards, engine, ...plan } = JSON.parse(
      stored("plan-0.2.0.json"),
      hasOtherCall ? withoutCalls : undefined,
    );
    // API v3 cannot check LACP, which release 0.2.0 promised all the same.
    if (plan.checks && setup.engine < "4") plan.checks.lacp = false;
    // That release did not say that an installation reboots the host.
    const today = JSON.stringify(await lab.plan(stored("planned.yaml"), options)).replaceAll(" and its reboot", "");
    expect(JSON.parse(today)).toMatchObject(plan);
    expect(await lab.import()).toBe(stored("import.yaml"));
    if (hasDefinitions) {
      const imported = await lab.withEngine((engine) => importFleet(engine, { definitions: true }));
      expect(parse(imported)).toMatchObject(parse(stored("import-definitions.yaml")));
    }
  });
});
