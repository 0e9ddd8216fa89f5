/** How data centers, clusters and networks are listed, searched and reached. */
import { expect, test } from "vitest";
import { request, statusesOf } from "./by-name.js";
import { named, simulate, valuesAt } from "./wire.js";

test.each([
  ["networks", "", "backup migration ovirtmgmt ovirtmgmt storage vm100"],
  ["networks", "vlanid=20", "storage"],
  ["networks", "vmnetwork=false", "backup migration storage"],
  ["networks", "description=Management*", "ovirtmgmt ovirtmgmt"],
  ["clusters", "", "Default edge gluster"],
  ["clusters", "datacenter.name=Annex", "edge"],
  ["clusters", "description=*default*", "Default"],
  ["datacenters", "", "Annex Default"],
  ["datacenters", "status=uninitialized and local=false", "Annex Default"],
])("%s that fit '%s' are, by name, %s", async (collection, search, names) => {
  const wire = await simulate("4.5", { dataCenters: { Annex: {} }, clusters: { edge: { dataCenter: "Annex" } } });
  const item = collection === "datacenters" ? "data_center" : collection.slice(0, -1);
  const found = await wire.read(`/${collection}?search=${encodeURIComponent(search)}`, `${item}s.${item}.name`);
  expect(found.join(" ")).toBe(names);
});

test.each(["3.5", "4.5"] as const)("engine %s has a cluster's networks below its data center too", async (engine) => {
  const wire = await simulate(engine);
  const path = "/datacenters/{dc:Default}/clusters/{cluster:gluster}/networks";
  expect(await statusesOf(wire, `DELETE ${path}/{network:backup}`)).toEqual([200]);
  const { text } = await request(wire, `GET ${path}`);
  expect(valuesAt(text, "networks.network.name")).toEqual(["migration", "ovirtmgmt", "storage", "vm100"]);
});

test.each([
  ["3.5", 200],
  ["4.5", 404],
] as const)("engine %s answers for a network's profiles below its data center with %i", async (engine, status) => {
  const line = "GET /datacenters/{dc:Default}/networks/{network:vm100}/vnicprofiles";
  expect(await statusesOf(await simulate(engine), line)).toEqual([status]);
});

test("a cluster may be sent with every setting that the engine shows", async () => {
  const settings = `<log_max_memory_used_threshold>95</log_max_memory_used_threshold>
    <log_max_memory_used_threshold_type>percentage</log_max_memory_used_threshold_type>
    <upgrade_in_progress>false</upgrade_in_progress><upgrade_percent_complete>0</upgrade_percent_complete>`;
  const line = `PUT /clusters/{cluster:gluster} ${named("cluster", "gluster", settings)}`;
  expect(await statusesOf(await simulate("4.5"), line)).toEqual([200]);
});
