/** The hosts of a cluster below level 4.3 ignore a network call's wish to save. */
import { expect, test } from "vitest";
import { NEWEST, node1, startLab } from "../support/lab.js";

const declared = node1({ networks: { storage: { interface: "eth1", ipv4: "198.51.100.11/24" } } });
const atLevel = (level: string) => startLab(NEWEST, { clusters: { Default: { level } } });
const saves = (writes: string[]): number => writes.filter((write) => write.endsWith("commitnetconfig")).length;

test.each([
  ["4.2", 1],
  ["4.3", 0],
])("a change at level %s is saved, with %i call of its own", async (level, count) => {
  const lab = await atLevel(level);
  await lab.converge(declared);
  expect(saves(lab.writes())).toBe(count);
});
