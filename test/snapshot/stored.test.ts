/** The format: its schema, and the frozen examples, which open in every later release. */
import { Ajv } from "ajv";
import { expect, onTestFinished, test } from "vitest";
import schema from "../../schemas/snapshot.schema.json" with { type: "json" };
import { snapshotSchema } from "../../scripts/snapshot-schema.js";
import { parseSnapshot } from "../../src/index.js";
import { startSimulator } from "../../src/simulator/index.js";
import { knownFields } from "../../src/snapshot/known-fields.js";
import { fixture } from "../support/frozen.js";
import { fieldsOf, Lab, NEWEST, OLDEST, wiringOf } from "../support/lab.js";
import { Offline } from "./support.js";

test("the schema is valid, and up to date with the types; if not, run npm run generate", () => {
  expect(new Ajv().validateSchema(schema)).toBe(true);
  expect(schema).toEqual(snapshotSchema());
});

test.for([OLDEST, NEWEST])("a frozen snapshot of engine $name opens whole, is planned and is served", async (setup) => {
  const text = fixture(`v1-snapshot/snapshot-${setup.engine}.json`);
  const snapshot = parseSnapshot(text, "snapshot.json");
  expect(snapshot).toEqual(JSON.parse(text));

  const lab = new Lab(await startSimulator({ snapshot, transitionMs: 2 }), setup);
  onTestFinished(() => lab.close());
  const declared = fixture("v1-snapshot/hostform.yaml");
  // A field that a later release adds would refuse the plan, and hide whether the others still mean the same.
  const stored = new Offline(lab, { ...snapshot, knownFields: knownFields() });
  const plan = await stored.plan(declared, { targets: ["node1"] });
  expect(fieldsOf(plan)).toEqual(["comment", "networks.storage.ipv4"]);
  expect(await lab.apply(declared, { targets: ["node1"] })).toMatchObject({ ok: true });
  expect((await lab.plan(declared, { targets: ["node1"] })).hosts).toEqual([]);
  expect(wiringOf(lab.host()).storage).toBe("bond0 10.0.20.11/255.255.255.0");
});
