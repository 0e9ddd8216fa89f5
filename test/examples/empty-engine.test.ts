import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { parseConfig } from "../../src/index.js";

const EXAMPLE = readFileSync("examples/empty-engine/two-clusters.yaml", "utf8");

test("two clusters, six networks and twelve hosts take at most 60 lines", () => {
  const { desired, warnings } = parseConfig(EXAMPLE);
  expect(EXAMPLE.trimEnd().split("\n").length).toBeLessThanOrEqual(60);
  expect(warnings).toBeUndefined();
  expect(desired.clusters).toHaveLength(2);
  expect(desired.dataCenters?.[0]?.networks).toHaveLength(6);
  expect(desired.hosts.filter((host) => host.bonds?.length && host.powerManagement?.agents?.length)).toHaveLength(12);
});
