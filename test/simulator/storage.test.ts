/** What engine 4.5.6 answered with stand-in hosts, and what the source of the older engines says. */
import { expect, test } from "vitest";
import type { FleetDescription } from "../../src/simulator/index.js";
import { FROZEN, simulate, valuesAt, type Wire } from "./wire.js";

const TARGET = "iqn.2026-01.com.example:san";

const SERVERS: FleetDescription = {
  storageServers: {
    nas: {
      exports: {
        "/empty": {},
        "/second": {},
        "/full": { used: true },
        "/old": { domain: { name: "old" } },
        "/held": { domain: { name: "held", attached: true } },
      },
    },
    san: {
      targets: {
        [TARGET]: { username: "u", password: "p", luns: { a: {}, b: { used: true }, c: { domain: { name: "c" } } } },
      },
    },
  },
};

const add = (wire: Wire, name: string, storage: string, type = "data") =>
  wire.send(
    "POST",
    "/storagedomains",
    `<storage_domain><name>${name}</name><type>${type}</type><storage>${storage}</storage><host><name>node1</name></host></storage_domain>`,
  );

const nfs = (path: string) => `<address>nas</address><type>nfs</type><path>${path}</path>`;

const iscsi = (id: string, password = "p", more = "") =>
  `<type>iscsi</type><logical_units><logical_unit id="${id}"><address>san</address><target>${TARGET}</target><username>u</username><password>${password}</password></logical_unit></logical_units>${more}`;

const attached = ({ simulator }: Wire) => `/datacenters/${simulator.dataCenters()[0]?.id}/storagedomains`;

const attach = (wire: Wire, name: string) =>
  wire.send("POST", attached(wire), `<storage_domain><name>${name}</name></storage_domain>`);

const domainOf = ({ simulator }: Wire, name: string) => simulator.storageDomains().find((one) => one.name === name);

async function isAttached(wire: Wire, name: string) {
  const body = `<action><host id="${wire.simulator.host("node1").id}"/></action>`;
  const { text } = await wire.send("POST", `/storagedomains/${domainOf(wire, name)?.id}/isattached`, body);
  return valuesAt(text, "action.is_attached");
}

test.each(["3.4", "4.5"] as const)("on engine %s the first data domain starts a data center", async (engine) => {
  const wire = await simulate(engine, SERVERS);
  const status = engine < "4" ? "status.state" : "status";
  await add(wire, "iso", nfs("/second"), "iso");
  expect((await attach(wire, "iso")).status).toBe(409);
  expect((await add(wire, "data", nfs("/empty"))).status).toBe(201);
  expect(await wire.read("/storagedomains", `storage_domains.storage_domain.${status}`)).toEqual([
    "unattached",
    "unattached",
  ]);
  expect((await attach(wire, "data")).status).toBe(201);
  expect((await attach(wire, "data")).status).toBe(409);
  expect(await wire.read("/datacenters", `data_centers.data_center.${status}`)).toEqual(["up"]);
  expect(await wire.read(attached(wire), `storage_domains.storage_domain.${status}`)).toEqual(["active"]);
  expect(domainOf(wire, "data")).toMatchObject({ master: true, format: engine < "4" ? 3 : 5 });
  expect(wire.simulator.host("node1").spm).toBe(true);
});

test.each([
  ["a path that is not empty", "new", nfs("/full"), 400, "not empty"],
  ["a path that is not exported", "new", nfs("/missing"), 400, "mount target"],
  ["a path with a space", "new", nfs("/a b"), 400, "Mount path is illegal"],
  ["the path of another domain", "new", nfs("/empty"), 409, "already exists for data"],
  ["a name that is taken", "data", nfs("/second"), 409, "already in use"],
  ["a name with a dot", "a.b", nfs("/second"), 400, "must be formed of"],
  ["an option of its own", "new", `${nfs("/second")}<mount_options>vers=4</mount_options>`, 400, "options: vers"],
  ["a local path in a shared data center", "new", "<type>localfs</type><path>/data</path>", 400, "Local Storage"],
  ["a wrong CHAP password", "new", iscsi("a", "wrong"), 400, "authorization failure"],
  ["a LUN that is in use", "new", iscsi("b"), 400, "initialization failed"],
])("adding a domain is refused for %s", async (_, name, storage, status, words) => {
  const wire = await simulate("4.5", {
    ...SERVERS,
    storageDomains: { data: { nfs: { address: "nas", path: "/empty" } } },
  });
  expect(await add(wire, name, storage)).toMatchObject({ status, text: expect.stringContaining(words) });
  expect(wire.simulator.storageDomains()).toHaveLength(1);
});

test("adding imports the domain that is there, and attaching converts it", async () => {
  const wire = await simulate("4.5", SERVERS);
  await add(wire, "mine", nfs("/old"));
  expect(domainOf(wire, "mine")).toMatchObject({ nameOnDisk: "old", format: 3 });
  expect(await isAttached(wire, "mine")).toEqual(["false"]);
  await attach(wire, "mine");
  expect(domainOf(wire, "mine")?.format).toBe(5);
  expect((await add(await simulate("3.4", SERVERS), "mine", nfs("/old"))).status).toBe(400);
});

test("attaching takes a domain by force, and a host that cannot connect says that nobody holds it", async () => {
  const wire = await simulate("4.5", SERVERS);
  await add(wire, "held", nfs("/held"));
  expect(await isAttached(wire, "held")).toEqual(["true"]);
  wire.simulator.setBehaviour("node1", { storageUnreachable: true });
  expect(await isAttached(wire, "held")).toEqual(["false"]);
  expect((await attach(wire, "held")).status).toBe(201);
  expect(wire.simulator.storageLosses()).toEqual(["held was taken from another data center"]);
  expect(wire.simulator.host("node1").status).toBe("non_operational");
});

test("a host lists LUNs once it has logged in, and override_luns overwrites them", async () => {
  const wire = await simulate("4.5", SERVERS);
  const statuses = () =>
    wire.read(`${wire.host()}/storage`, "host_storages.host_storage.logical_units.logical_unit.status");
  expect(await statuses()).toEqual([]);
  const found = await wire.act(
    "unregisteredstoragedomainsdiscover",
    `<iscsi><address>san</address><username>u</username><password>p</password></iscsi><iscsi_targets><iscsi_target>${TARGET}</iscsi_target></iscsi_targets>`,
  );
  expect(valuesAt(found.text, "action.storage_domains.storage_domain.name")).toEqual(["c"]);
  expect(await statuses()).toEqual(["free", "used", "used"]);
  expect((await add(wire, "new", iscsi("c", "p", "<override_luns>true</override_luns>"))).status).toBe(201);
  expect(wire.simulator.storageLosses()).toEqual(["LUN c was overwritten"]);
});

test("a domain goes into maintenance by way of locked, and can then be detached and formatted", async () => {
  const wire = await simulate("4.5", { storageDomains: { first: {}, second: {} } }, FROZEN);
  const { id } = domainOf(wire, "first") ?? {};
  const act = async (action: string) =>
    (await wire.send("POST", `${attached(wire)}/${id}/${action}`, "<action/>")).status;
  expect([await act("activate"), await act("deactivate"), await act("activate")]).toEqual([409, 200, 409]);
  await wire.simulator.settle();
  expect(domainOf(wire, "first")).toMatchObject({ master: false, dataCenters: { Default: "maintenance" } });
  expect((await wire.send("DELETE", `/storagedomains/${id}?format=true`)).status).toBe(409);
  await wire.send("DELETE", `${attached(wire)}/${id}`);
  await wire.send("DELETE", `/storagedomains/${id}?format=true`);
  expect(wire.simulator.storageLosses()).toEqual(["first was detached", "first was formatted"]);
});
