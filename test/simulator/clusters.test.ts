/** The engines' rules for data centers and clusters, where they rest on the source and not on a transcript. */
import { expect, test } from "vitest";
import { statusesOf, UNKNOWN_ID } from "./by-name.js";
import { named, simulate } from "./wire.js";

const HOME = '<data_center id="{dc:Default}"/>';
const SITE = '<data_center id="{dc:site}"/>';
const CONROE = '<cpu id="Intel Conroe Family"/>';

const cpu = (type: string) => `<cpu><type>${type}</type></cpu>`;
const level = (minor: number) => `<version><major>4</major><minor>${minor}</minor></version>`;
const addCluster = (name: string, inside = HOME) => `POST /clusters ${named("cluster", name, inside)}`;
const editCluster = (name: string, inside: string) => `PUT /clusters/{cluster:${name}} <cluster>${inside}</cluster>`;
const addSite = (name: string, inside = "<local>false</local>") =>
  `POST /datacenters ${named("data_center", name, inside)}`;
const editSite = (name: string, inside: string) => `PUT /datacenters/{dc:${name}} <data_center>${inside}</data_center>`;

test("a cluster's name is compared without case, and `_` in it stands for any character", async () => {
  expect(
    await statusesOf(
      await simulate("4.5"),
      addCluster("GLUSTER"),
      addCluster("a.b"),
      addCluster("a_b"),
      addCluster("a-b"),
      editCluster("gluster", "<name>Gluster</name>"),
      editCluster("gluster", "<name>gluster</name>"),
    ),
  ).toEqual([409, 201, 409, 201, 409, 200]);
});

test.each([
  ["3.5", 409],
  ["4.5", 201],
] as const)(
  "engine %s takes plain ASCII for a data center, and answers another case with %i",
  async (engine, status) => {
    expect(
      await statusesOf(
        await simulate(engine),
        addSite("eu.west"),
        addSite("Zürich"),
        addSite("site", "<description>Zürich</description><local>false</local>"),
        addSite("DEFAULT"),
      ),
    ).toEqual([400, 400, 400, status]);
  },
);

test("a new cluster's unknown data center or management network is a 404", async () => {
  expect(
    await statusesOf(
      await simulate("4.5"),
      addCluster("a", `<data_center id="${UNKNOWN_ID}"/>`),
      addCluster("a", HOME + named("management_network", "none")),
      addCluster("a", `${HOME}<management_network/>`),
      addCluster("a", HOME + named("management_network", "backup")),
    ),
  ).toEqual([404, 404, 400, 201]);
});

test("the only network of a data center manages its first cluster, whatever its name", async () => {
  const wire = await simulate("4.5", { empty: true, clusters: { Default: null } });
  const rename = `PUT /networks/{network:ovirtmgmt} ${named("network", "mgmt")}`;
  expect(await statusesOf(wire, rename, addCluster("a"))).toEqual([200, 201]);
  expect(wire.simulator.clusters()[0].managementNetwork).toBe("mgmt");
});

test("a CPU type must be one of the cluster's level", async () => {
  expect(
    await statusesOf(
      await simulate("4.5"),
      addCluster("a", HOME + cpu("Intel Pentium Family")),
      addCluster("a", HOME + cpu("Intel Skylake Family")),
      addCluster("a", HOME + cpu("Intel Nehalem IBRS SSBD Family")),
      addCluster("a", HOME + cpu("Secure Intel Icelake Server Family")),
    ),
  ).toEqual([400, 400, 400, 201]);
  expect(
    await statusesOf(
      await simulate("3.5"),
      addCluster("a", `<cpu id="AMD EPYC"/>${HOME}`),
      addCluster("Default"),
      addCluster("a", `<cpu id="AMD Opteron G3"/>${HOME}`),
    ),
  ).toEqual([400, 400, 201]);
});

test("a cluster keeps its data center, and under running hosts its CPU vendor", async () => {
  expect(
    await statusesOf(
      await simulate("4.5", { dataCenters: { site: {} } }),
      editCluster("gluster", SITE),
      editCluster("gluster", `<data_center id="${UNKNOWN_ID}"/>`),
      editCluster("gluster", cpu("Intel Pentium Family")),
      editCluster("Default", cpu("AMD EPYC")),
      editCluster("Default", cpu("")),
      editCluster("gluster", cpu("AMD EPYC")),
    ),
  ).toEqual([409, 409, 409, 409, 409, 200]);
});

test("a cluster without a data center gets one only while no host is up", async () => {
  const wire = await simulate("3.5", { dataCenters: { site: {} } });
  expect(
    await statusesOf(
      wire,
      "DELETE /datacenters/{dc:Default} <action><force>true</force></action>",
      "DELETE /datacenters/{dc:Default}",
      editCluster("Default", SITE),
      editCluster("gluster", SITE),
    ),
  ).toEqual([409, 200, 409, 200]);
});

test("an empty cluster can be lowered beneath its data center from 3.6 on, once", async () => {
  const lower = [6, 5].map((minor) => editCluster("gluster", level(minor)));
  const comment = editCluster("gluster", "<comment>c</comment>");
  expect(await statusesOf(await simulate("4.5"), ...lower, comment)).toEqual([200, 400, 200]);
  const old = editCluster("gluster", '<version major="3" minor="4"/>');
  expect(await statusesOf(await simulate("3.5"), old)).toEqual([400]);
});

test("a data center is lowered only if all of its networks are management networks", async () => {
  expect(
    await statusesOf(
      await simulate("4.5"),
      editSite("Default", level(6)),
      addSite("site"),
      editSite("site", level(6)),
      addCluster("a", SITE),
      editSite("site", level(6)),
    ),
  ).toEqual([400, 201, 400, 201, 200]);
});

test.each([
  ["3.5", "<storage_type>localfs</storage_type>", CONROE],
  ["4.5", "<local>true</local>", ""],
] as const)("a local data center of engine %s has one cluster with one host", async (engine, local, type) => {
  const wire = await simulate(engine, { hosts: { node1: { status: "maintenance" } } });
  expect(
    await statusesOf(wire, addSite("site", local), addCluster("a", type + SITE), addCluster("b", type + SITE)),
  ).toEqual([201, 201, 400]);
  const cluster = named("cluster", "a");
  const add = async (name: string) => (await wire.add(name, `${cluster}<root_password>x</root_password>`)).status;
  expect([await add("first"), await add("second"), (await wire.edit(cluster)).status]).toEqual([201, 400, 400]);
});

test("a data center with several hosts cannot become local", async () => {
  const wire = await simulate("4.5", { clusters: { gluster: null } });
  expect(await statusesOf(wire, editSite("Default", "<local>true</local>"))).toEqual([400]);
});
