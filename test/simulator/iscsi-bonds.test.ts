/** The iSCSI bonds of a data center, which hold on to their networks. */
import { expect, test } from "vitest";
import { FleetError } from "../../src/simulator/index.js";
import { request, statusesOf, UNKNOWN_ID } from "./by-name.js";
import { simulate, valuesAt } from "./wire.js";

const FLEET = { iscsiBonds: { san: { description: "Both paths", networks: ["storage", "backup"] } } };
const BONDS = "/datacenters/{dc:Default}/iscsibonds";

test.each(["3.4", "4.5"] as const)("engine %s lists a bond and its networks", async (engine) => {
  const wire = await simulate(engine, FLEET);
  expect(await wire.read("/datacenters", "data_centers.data_center.link.@rel")).toContain("iscsibonds");
  const { text } = await request(wire, `GET ${BONDS}`);
  const at = (path: string) => valuesAt(text, `iscsi_bonds.iscsi_bond.${path}`);
  expect([at("name"), at("description")]).toEqual([["san"], ["Both paths"]]);
  expect(at("networks.network.@id")).toEqual([await wire.network("storage"), await wire.network("backup")]);
  const networks = await request(wire, `GET ${BONDS}/${at("@id")}/networks`);
  expect(valuesAt(networks.text, "networks.network.name")).toEqual(["storage", "backup"]);
  expect(await statusesOf(wire, `GET ${BONDS}/${at("@id")}`, `GET ${BONDS}/${UNKNOWN_ID}`)).toEqual([200, 404]);
});

test.each(["3.5", "4.5"] as const)("engine %s unassigns a bond's network and does not remove it", async (engine) => {
  const wire = await simulate(engine, FLEET);
  const refusal = await request(wire, "DELETE /networks/{network:storage}");
  expect([refusal.status, refusal.text]).toEqual([400, expect.stringContaining("san")]);
  const allowed = [
    "DELETE /clusters/{cluster:gluster}/networks/{network:storage}",
    "DELETE /networks/{network:migration}",
  ];
  expect(await statusesOf(wire, ...allowed)).toEqual([200, 200]);
});

test("a bond belongs to one data center", async () => {
  const site2 = { networks: { storage: {} }, iscsiBonds: { far: { networks: ["storage"] } } };
  const wire = await simulate("4.5", { dataCenters: { site2 } });
  const names = async (home: string) =>
    valuesAt((await request(wire, `GET /datacenters/{dc:${home}}/iscsibonds`)).text, "iscsi_bonds.iscsi_bond.name");
  expect([await names("Default"), await names("site2")]).toEqual([[], ["far"]]);
  expect(await statusesOf(wire, "DELETE /networks/{network:storage}")).toEqual([200]);
});

test("a fleet whose bond names an unknown network is rejected", async () => {
  const started = simulate("4.5", { iscsiBonds: { san: { networks: ["nowhere"] } } });
  await expect(started).rejects.toThrow(FleetError);
  await expect(started).rejects.toThrow("has no network nowhere");
});
