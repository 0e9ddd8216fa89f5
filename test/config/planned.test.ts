import { readFileSync } from "node:fs";
import { expect, onTestFinished, test } from "vitest";
import { parseConfig } from "../../src/config/parse-config.js";
import { parsePlan, serializePlan } from "../../src/config/saved-plan/plan-file.js";
import { connect } from "../../src/engine/connect.js";
import { planFleet } from "../../src/operations/plan-fleet.js";
import { startSimulator } from "../../src/simulator/index.js";

const STORAGE_FLEET = readFileSync(new URL("fleet.yaml", import.meta.url), "utf8");
// Per-NIC calls refuse the MTU of the storage network, and its gateway.
const FLEET = `${STORAGE_FLEET.replaceAll("storage:", "migration:").replace(", gateway: 192.0.2.1", "")}  node1:
    tags: [rack4]
    permissions: [{ role: HostAdmin, user: admin@internal }]
    networks: { backup: { interface: eth1, ipv4: 198.51.100.11/24 } }
    powerManagement:
      enabled: true
      agents: [{ type: ipmilan, address: 192.0.2.201, username: fence, password: { file: bmc } }]
`;

test.each([
  ["3.4", "per-nic"],
  ["3.4", "auto"],
  ["3.6", "auto"],
  ["4.2", "auto"],
  ["4.5", "auto"],
] as const)("a plan made for engine %s (%s) can be saved and read back", async (version, networkCalls) => {
  const simulator = await startSimulator({ engine: version });
  onTestFinished(() => simulator.close());
  const { url, username, password } = simulator;
  const engine = await connect({ url, username, password, networkCalls, env: {} });
  const plan = await planFleet(parseConfig(FLEET), engine).finally(() => engine.close());
  expect(plan.summary).toMatchObject({ add: 1, change: 2, remove: 1 });
  expect(parsePlan(serializePlan(plan), "p")).toStrictEqual(plan);
});
