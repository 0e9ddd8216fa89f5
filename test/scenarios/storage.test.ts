import { describe, expect, test } from "vitest";
import { parse, stringify } from "yaml";
import { HostformError, importFleet, type Plan, parseConfig, revertPlan, serializePlan } from "../../src/index.js";
import type { FleetDescription } from "../../src/simulator/index.js";
import { adopt } from "../adopt/support.js";
import { applyAfterCut, applyUntilCut } from "../safety/cut.js";
import { codesOf, type Lab, NEWEST, newHost, OLDEST, type Setup, startLab, V3_5, V3_6, V4 } from "../support/lab.js";

const V3_ON_4: Setup = { name: "4.2 on API v3", engine: "4.2", apiVersion: 3 };

const TARGET = "iqn.2026-01.com.example:san";
const CHAP = "ch4p-<&>-secret";
const secrets = () => CHAP;

const SERVERS: FleetDescription = {
  storageServers: {
    nas: {
      exports: {
        "/one": {},
        "/two": {},
        "/iso": {},
        "/full": { used: true },
        "/old": { domain: { name: "old" } },
        "/held": { domain: { name: "held", attached: true } },
      },
    },
    san: {
      targets: {
        [TARGET]: {
          username: "chap",
          password: CHAP,
          luns: { a: {}, b: {}, used: { used: true }, x: { domain: { name: "xy" } }, y: { domain: { name: "xy" } } },
        },
      },
    },
  },
  fibreChannelLuns: { f: {}, g: { domain: { name: "g" } } },
};

const nfs = (path: string, more = {}) => ({ nfs: { address: "nas", path, ...more } });
const iscsi = (...luns: string[]) => ({
  iscsi: { address: "san", target: TARGET, username: "chap", password: { env: "CHAP" }, luns },
});
const inDefault = (storageDomains: object) => ({ dataCenters: { Default: { storageDomains } } });

const labWith = (fleet: FleetDescription = {}, setup = NEWEST) =>
  startLab(setup, { hostCount: 1, ...SERVERS, ...fleet });

const statusesOf = ({ simulator }: Lab) =>
  Object.fromEntries(
    simulator.storageDomains().map(({ name, dataCenters }) => [name, Object.values(dataCenters).join()]),
  );

const kindsOf = ({ definitions = [] }: Plan) =>
  definitions.flatMap(({ steps }) => steps.map(({ operation }) => operation.kind.replace("-storage-domain", "")));

async function failureOf(lab: Lab, declared: Record<string, unknown>, options = {}) {
  const { ok, definitions } = await lab.apply(declared, { secrets, ...options });
  expect(ok).toBe(false);
  expect(lab.simulator.storageLosses()).toEqual([]);
  return definitions?.find(({ outcome }) => outcome === "failed");
}

describe.each([OLDEST, V3_5, V3_6, V3_ON_4, NEWEST])("engine $name", (setup) => {
  test("one apply brings up every type of shared storage, a data domain first, and an import plans empty", async () => {
    const lab = await labWith({}, setup);
    const declared = {
      images: { type: "iso", ...nfs("/iso") },
      one: { description: "R&D", ...nfs("/one", { version: 3 }) },
      volume: { glusterfs: { address: "gs1", path: "/vmstore", mountOptions: "backup-volfile-servers=gs2:gs3" } },
      shared: { posixfs: { path: "/dev/shared", vfsType: "gfs2" } },
      san: iscsi("a", "b"),
      fc: { fcp: { luns: ["f"] } },
    };
    await lab.converge(inDefault(declared), { secrets });
    expect(Object.values(statusesOf(lab))).toEqual(Array(6).fill("active"));
    expect(lab.simulator.storageDomains().find(({ master }) => master)?.name).toBe("one");

    const imported = await lab.withEngine((engine) => importFleet(engine, { definitions: true }));
    const { password: _, ...known } = declared.san.iscsi;
    expect(parse(imported).dataCenters.Default.storageDomains).toEqual({
      ...declared,
      one: { description: "R&D", ...nfs("/one", { version: "3" }) },
      san: { iscsi: known },
    });
    await lab.expectConverged(imported);
  });

  test("the domains that are there are imported, and one that another engine holds is left to it", async () => {
    const lab = await labWith({}, setup);
    if (setup !== OLDEST) {
      await lab.converge(inDefault({ mine: nfs("/old"), san: iscsi("x", "y"), fc: { fcp: { luns: ["g"] } } }), {
        secrets,
      });
      expect(lab.simulator.storageDomains().map(({ nameOnDisk }) => nameOnDisk)).toEqual(["old", "xy", "g"]);
    }
    const failure = await failureOf(lab, inDefault({ theirs: nfs("/held") }));
    if (setup !== OLDEST) expect(failure?.code).toBe("attached-elsewhere");
    expect(statusesOf(lab).theirs ?? "").toBe("");
  });
});

test("a new data center gets its storage after its hosts have their storage network, whenever the run is cut", async () => {
  const fleet = { empty: true, hostCount: 0, storageServers: { ...SERVERS.storageServers, nas: { network: "nas" } } };
  const declared = {
    dataCenters: { site: { networks: { nas: { vlan: 20 } }, storageDomains: { one: nfs("/one"), san: iscsi("a") } } },
    clusters: { compute: { dataCenter: "site", cpuType: "Intel Nehalem Family", networks: { nas: {} } } },
    hosts: { hv1: { ...newHost("hv1", "compute"), networks: { nas: { interface: "eth1" } } } },
  };
  const whole = await labWith(fleet);
  await whole.converge(declared, { secrets });
  const writes = whole.changes().length;
  for (let write = writes - 7; write < writes; write++) {
    const lab = await labWith(fleet);
    expect(await applyUntilCut(lab, await lab.plan(declared), write, "after", { secrets })).toBe(true);
    expect(await applyAfterCut(lab, declared, { secrets })).toMatchObject({ ok: true });
    expect(statusesOf(lab)).toEqual({ one: "active", san: "active" });
    await lab.expectConverged(declared);
  }
});

test.each(["drop-after", "drop-before", "fail-after"] as const)("each write survives %s", async (effect) => {
  for (const skip of [0, 1, 2, 3]) {
    // A question that is answered with an error is not taken for a no.
    if (effect === "fail-after" && skip % 2 === 0) continue;
    const lab = await labWith();
    const fault = lab.simulator.inject({ effect, skip, match: { method: "POST", path: /storagedomains/ } });
    expect(await lab.apply(inDefault({ san: iscsi("a") }), { secrets })).toMatchObject({ ok: true });
    expect([fault.hits, statusesOf(lab)]).toEqual([1, { san: "active" }]);
  }
});

test("a domain that is not active is drift, and the master is activated first", async () => {
  const lab = await labWith({
    storageDomains: {
      master: { status: "maintenance" },
      second: { status: "inactive" },
      loose: { status: "unattached", format: 4 },
      fine: {},
    },
  });
  const declared = inDefault({ loose: {}, second: { comment: "new" }, master: {}, fine: {} });
  const { definitions = [] } = await lab.drift(declared);
  expect(definitions.flatMap(({ name, differences }) => differences.map(({ live }) => `${name} ${live}`))).toEqual([
    "loose unattached",
    "second null",
    "second inactive",
    "master maintenance",
  ]);
  expect(await lab.refusalCodes(inDefault({ second: {} }))).toEqual(["master-not-active"]);
  const plan = await lab.converge(declared);
  expect(kindsOf(plan)).toEqual(["activate", "check", "attach", "activate", "update"]);
  expect(plan.notes.map(({ message }) => message).join()).toContain("loose from the format v4 to v5");
  expect(Object.values(statusesOf(lab))).toEqual(Array(4).fill("active"));
});

test("a domain that the engine is at work on is waited for", async () => {
  const lab = await labWith({ storageDomains: { one: { status: "locked" } } });
  const plan = await lab.plan(inDefault({ one: {} }));
  const onEvent = () => void setTimeout(() => lab.simulator.setDomainStatus("one", "active"), 50);
  expect(await lab.applySaved(plan, { onEvent })).toMatchObject({ ok: true });
  expect(lab.writes()).toEqual([]);
});

test("an attachment that activates nothing is found out, and the next apply ends it", async () => {
  const lab = await labWith();
  lab.simulator.setEngineBehaviour({ attachLeavesMaintenance: true });
  expect((await failureOf(lab, inDefault({ one: nfs("/one") })))?.code).toBe("not-converged");
  expect(kindsOf(await lab.converge(inDefault({ one: nfs("/one") })))).toEqual(["activate"]);
});

test("a host that cannot reach the storage does not decide whether another data center holds it", async () => {
  const lab = await labWith({ hostCount: 2 });
  const declared = inDefault({ theirs: nfs("/held") });
  await failureOf(lab, declared);
  lab.simulator.setBehaviour("node1", { storageUnreachable: true });
  expect((await failureOf(lab, declared))?.code).toBe("attached-elsewhere");
});

test("a local domain is attached as it is created, and its host cannot be removed", async () => {
  const lab = await labWith({ empty: true, hostCount: 0 });
  const plan = await lab.converge({
    dataCenters: { edge: { local: true, storageDomains: { disk: { localfs: { path: "/data" } } } } },
    clusters: { edge: { dataCenter: "edge", cpuType: "Intel Nehalem Family" } },
    hosts: { hv1: newHost("hv1", "edge") },
  });
  expect([kindsOf(plan).at(-1), statusesOf(lab)]).toEqual(["add", { disk: "active" }]);
  expect(await lab.refusalCodes({ hosts: { hv1: { state: "absent" } } })).toEqual(["holds-local-storage"]);
});

test("data centers share an ISO domain, and an older one gets domains of its own format", async () => {
  const lab = await labWith({
    hostCount: 2,
    dataCenters: { older: { level: "4.2" } },
    clusters: { older: { dataCenter: "older", level: "4.2" } },
    hosts: { node2: { cluster: "older" } },
  });
  const images = { type: "iso", ...nfs("/iso") };
  await lab.converge({
    dataCenters: {
      Default: { storageDomains: { images, one: nfs("/one") } },
      older: { storageDomains: { images: structuredClone(images), two: nfs("/two") } },
    },
  });
  expect(statusesOf(lab)).toEqual({ one: "active", images: "active,active", two: "active" });
  expect(lab.simulator.storageDomains().at(-1)?.format).toBe(4);
});

test("other spellings of a place are no change", async () => {
  const lab = await labWith({ storageServers: {} });
  const ceph = { posixfs: { address: "mon1:6789,mon2:6789", path: "/", vfsType: "ceph" } };
  await lab.converge(inDefault({ six: { nfs: { address: "2001:db8::1", path: "/six" } }, one: nfs("/one"), ceph }));
  expect(lab.simulator.storageDomains()[0]?.connection).toBe("[2001:db8::1]:/six");
  const imported = await lab.withEngine((engine) => importFleet(engine, { definitions: true }));
  expect(parse(imported).dataCenters.Default.storageDomains.ceph).toEqual({});
  await lab.expectConverged(inDefault({ one: { nfs: { address: "NAS", path: "/one/", version: "auto" } } }));
});

describe("the plan refuses", () => {
  const LIVE: FleetDescription = {
    storageDomains: { one: nfs("/one"), images: { type: "iso" }, fc: { fcp: { luns: ["f"] } } },
    dataCenters: { other: { storageDomains: { theirs: {} } } },
  };

  test.each([
    ["another path", { one: nfs("/two") }, "unchangeable-field"],
    ["other mount options", { one: nfs("/one", { mountOptions: "noatime" }) }, "unchangeable-field"],
    ["another type of storage", { one: { fcp: { luns: ["g"] } } }, "unchangeable-field"],
    ["further LUNs", { fc: { fcp: { luns: ["f", "g"] } } }, "unchangeable-field"],
    ["the domain of another data center", { theirs: {} }, "attached-elsewhere"],
    ["the path of another domain", { two: nfs("/one/") }, "storage-in-use"],
    ["the LUN of another domain", { two: { fcp: { luns: ["f"] } } }, "storage-in-use"],
    ["a second ISO domain", { two: { type: "iso", ...nfs("/iso") } }, "one-per-data-center"],
    ["a local domain in a shared data center", { two: { localfs: { path: "/data" } } }, "local-storage"],
    ["a new domain without a place", { two: {} }, "missing-key"],
    ["CHAP without a password", { two: { iscsi: { ...iscsi("a").iscsi, password: undefined } } }, "missing-key"],
  ])("%s, which is drift", async (_, domains, code) => {
    const lab = await labWith(LIVE);
    expect(await lab.refusalCodes(inDefault(domains))).toEqual([code]);
    expect((await lab.drift(inDefault(domains))).summary.drifted).toBe(1);
  });

  test("a data center that starts without a data domain, or ends without a running host", async () => {
    const lab = await labWith({ clusters: { gluster: { virt: false } } });
    expect(await lab.refusalCodes(inDefault({ images: { type: "iso", ...nfs("/iso") } }))).toEqual([
      "needs-data-domain",
    ]);
    const declared = inDefault({ one: nfs("/one") });
    for (const node1 of [{ state: "maintenance" }, { cluster: "gluster" }])
      expect(await lab.refusalCodes({ ...declared, hosts: { node1 } })).toEqual(["no-running-host"]);
    lab.simulator.editHost("node1", { status: "maintenance" });
    await lab.converge({ ...declared, hosts: { node1: { state: "up" } } });
  });

  test.each([
    [OLDEST, { mountOptions: "noatime" }],
    [V3_ON_4, { version: "4.2" }],
    [V4[0] as Setup, { version: "4.0" }],
  ])("what engine $name cannot set", async (setup, more) => {
    const lab = await labWith({}, setup);
    expect(await lab.refusalCodes(inDefault({ one: nfs("/one", more) }))).toEqual(["unsupported-by-engine"]);
  });
});

test("absent is refused with the manual way, and is met once the domain is gone", async () => {
  const lab = await labWith({ storageDomains: { one: {} } });
  expect((await lab.refused(inDefault({ one: "absent" }))).diagnostics).toMatchObject([
    { code: "keeps-stored-data", hint: expect.stringContaining("portal") },
  ]);
  await lab.expectConverged(inDefault({ gone: "absent" }));
});

test("adopt takes a place that was changed by hand, and revert leaves domains as they are", async () => {
  const lab = await labWith({ storageDomains: { one: { ...nfs("/two"), status: "maintenance", comment: "old" } } });
  const adopted = await adopt(lab, stringify({ version: 1, ...inDefault({ one: nfs("/one"), gone: nfs("/iso") }) }));
  expect(parse(adopted.text)).toMatchObject(inDefault({ one: nfs("/two") }));
  expect(adopted.text).not.toContain("gone");
  expect(adopted.left).toMatchObject([{ subject: "storage domain one", field: "status" }]);

  const reversal = revertPlan(await lab.converge(inDefault({ one: { comment: "new" }, added: nfs("/one") })));
  expect(reversal.lost.map(({ subject }) => subject)).toEqual(["storage domain one", "storage domain added"]);
  expect(kindsOf(await lab.converge(reversal.text))).toEqual(["update"]);
  expect(lab.simulator.storageDomains()[0]?.comment).toBe("old");
});

test("a key among the live mount options reaches no plan and no import", async () => {
  const posixfs = { address: "mon", path: "/", vfsType: "ceph", mountOptions: "name=admin,secret=k3y" };
  const lab = await labWith({ storageDomains: { first: {}, ceph: { posixfs, status: "maintenance" } } });
  expect(serializePlan(await lab.converge(inDefault({ ceph: {} })))).not.toContain("k3y");
  const imported = await lab.withEngine((engine) => importFleet(engine, { definitions: true }));
  expect(imported).not.toContain("k3y");
  await lab.expectConverged(imported);
  expect((await lab.refused(inDefault({ ceph: { posixfs } }))).diagnostics).toMatchObject([
    { code: "secret-in-mount-options", excerpt: expect.not.stringContaining("k3y") },
  ]);
});

test.each([
  [["used"], "lun-in-use"],
  [["x"], "lun-in-use"],
  [["a", "x", "y"], "lun-in-use"],
  [["a", "missing"], "lun-not-seen"],
])("no domain is made on the LUNs %j", async (luns, code) => {
  const lab = await labWith();
  expect((await failureOf(lab, inDefault({ san: iscsi(...luns) })))?.code).toBe(code);
  expect(lab.writes()).not.toContain("POST /storagedomains");
});

test("LUNs are a hazard, and their password is read before any write and shown nowhere", async () => {
  const lab = await labWith();
  const plan = await lab.plan(inDefault({ one: nfs("/one"), san: iscsi("a") }));
  expect(serializePlan(plan)).toContain("(secret: env CHAP)");
  await expect(lab.applySaved(plan, { secrets, allow: [] })).rejects.toThrow("--allow write-luns");
  const missing = () => {
    throw new HostformError({ code: "missing-secret", message: "It is not set." });
  };
  await expect(lab.applySaved(plan, { secrets: missing })).rejects.toThrow("not set");
  expect(lab.writes()).toEqual([]);

  const body = `<fault><reason>Operation Failed</reason><detail><![CDATA[No login with ${CHAP}]]></detail></fault>`;
  lab.simulator.inject({ effect: { status: 400, body }, match: { path: /discover/ } });
  const result = JSON.stringify(await lab.applySaved(plan, { secrets }));
  expect(result).toContain("No login with ***");
  expect(result).not.toContain("ch4p");
});

test("a saved plan is stale once its domain has changed", async () => {
  const lab = await labWith({ storageDomains: { one: { status: "maintenance" } } });
  const plan = await lab.plan(inDefault({ one: {} }));
  lab.simulator.setDomainStatus("one", "inactive");
  await expect(lab.applySaved(plan)).rejects.toThrow("status was maintenance and is now inactive");
});

test("files without storage domains do not read them", async () => {
  const lab = await labWith({ storage: true });
  await lab.converge({ dataCenters: { Default: { networks: { fresh: { vlan: 7 } } } } });
  expect(lab.simulator.requests({ path: /storage/ })).toEqual([]);
});

test.each([
  [{ "a.b": nfs("/one") }, "invalid-name"],
  [{ one: { ...nfs("/one"), fcp: { luns: ["f"] } } }, "several-storage-types"],
  [{ one: { nfs: { address: "nas" } } }, "missing-key"],
  [{ one: { type: "iso", fcp: { luns: ["f"] } } }, "domain-needs-files"],
  [{ one: nfs("/one", { mountOptions: "soft, vers=4" }) }, "managed-mount-option"],
  [{ twice: nfs("/one") }, "domain-declared-twice"],
])("a file with %j is invalid", (storageDomains, code) => {
  const dataCenters = { first: { storageDomains: { twice: nfs("/one") } }, second: { storageDomains } };
  expect(() => parseConfig(stringify({ version: 1, dataCenters }))).toThrow(
    expect.toSatisfy((error) => codesOf(error).join() === code),
  );
});
