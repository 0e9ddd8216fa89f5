import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { parseConfig } from "../../src/index.js";
import { startLab, V4, wiringOf } from "../support/lab.js";

const EXAMPLE = readFileSync("examples/empty-engine/two-clusters.yaml", "utf8");

test("two clusters, six networks and twelve hosts take at most 60 lines", () => {
  const { desired, warnings } = parseConfig(EXAMPLE);
  expect(EXAMPLE.trimEnd().split("\n").length).toBeLessThanOrEqual(60);
  expect(warnings).toBeUndefined();
  expect(desired.clusters).toHaveLength(2);
  expect(desired.dataCenters?.[0]?.networks).toHaveLength(6);
  expect(desired.hosts.filter((host) => host.bonds?.length && host.powerManagement?.agents?.length)).toHaveLength(12);
});

test.each(V4)("one apply takes an empty engine $name there, a host of each cluster at a time", async (setup) => {
  const lab = await startLab(setup, { empty: true });
  await lab.converge(EXAMPLE);

  expect(lab.simulator.hosts().map(({ status }) => status)).toEqual(Array(12).fill("up"));
  expect(wiringOf(lab.host("gs02")).storage).toBe("bond0 192.0.2.102/255.255.255.0");
  expect(lab.host("hv09").powerManagement.agents[0]?.address).toBe("hv09-bmc.example.com");
  const gluster = lab.simulator.clusters().find(({ name }) => name === "gluster");
  expect(gluster).toMatchObject({ gluster: true, networks: { storage: { required: true, roles: ["gluster"] } } });
  expect(lab.simulator.safety().peakDisrupted).toEqual({ compute: 1, gluster: 1 });
  expect(lab.simulator.storageDomains()).toMatchObject([{ master: true, dataCenters: { Default: "active" } }]);
});
