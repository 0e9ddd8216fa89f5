/** Every row of the host's table, through each thing that is derived from it. */
import { describe, expect, test } from "vitest";
import { parse } from "yaml";
import { StalePlanError } from "../../src/index.js";
import { HOST_ROWS } from "../../src/kinds/host.js";
import { fieldsOf, NEWEST, node1, OLDEST, ROOT, startLab } from "../support/lab.js";

/** Two values for each row. The name and the address are not edited like the rest, and have tests of their own. */
const SAMPLES: Record<string, unknown[]> = {
  comment: ["rack 4, <top> & left", "rack 5"],
  spmPriority: [-1, 9],
  sshPort: [2222, 2200],
  sshFingerprint: ["SHA256:one", "SHA256:two"],
  sshPublicKey: ["ssh-ed25519 AAAAone", "ssh-ed25519 AAAAtwo"],
  kernelParameters: ["intel_iommu=on", "quiet splash"],
  consoleAddress: ["console.example.com", "192.0.2.77"],
};
const ROWS = HOST_ROWS.filter(({ name }) => name !== "name" && name !== "address");

const nested = (path: readonly string[], value: unknown) => path.reduceRight((inner, key) => ({ [key]: inner }), value);

test("every row has samples", () => {
  expect(Object.keys(SAMPLES)).toEqual(ROWS.map(({ name }) => name));
});

describe.each([OLDEST, NEWEST])("engine $name", (setup) => {
  test.each(ROWS)("$name", async ({ name, path, needs, isLearned }) => {
    const [value, other] = SAMPLES[name] ?? [];
    const field = path.join(".");
    const declared = node1(nested(path, value));
    const lab = await startLab(setup, { hostCount: 1 });
    if (needs && setup === OLDEST) return expect(await lab.refusalCodes(declared)).toEqual(["unsupported-by-engine"]);

    const overtaken = await lab.plan(node1(nested(path, other)));
    expect((await lab.drift(declared)).hosts[0]?.differences).toMatchObject([{ field, declared: String(value) }]);
    expect(fieldsOf(await lab.converge(declared))).toEqual([field]);
    expect(JSON.stringify(lab.host())).toContain(JSON.stringify(value));
    await expect(lab.applySaved(overtaken)).rejects.toThrow(StalePlanError);

    const imported = await lab.import();
    expect(parse(imported)).toMatchObject(declared);
    await lab.expectConverged(imported);

    if (isLearned) return;
    await lab.converge(node1({ rootPassword: ROOT }), { replace: ["node1"] });
    await lab.expectConverged(declared);
  });
});
