/** Single bodies from real engines, from test suites for them, and from their manuals. */
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { dataPath, engineData, readData } from "../support/replay.js";
import { API, everyHost, failureOf, logIn, mockEngine, start } from "./mock-engine.js";
import { clusterXml, nic, sampleHost } from "./sample-host.js";
import { hasXmllint, records, xpath } from "./xmllint.js";

const v3 = (name: string): string => readData("v3/documents", name);
const v4 = (name: string): string => readData("v4/documents", name);
const HOST = { id: "h", name: "h" };

async function hostFrom(xml: string) {
  return (await mockEngine("3.4", { "/hosts/h": xml })).engine.readHost("h");
}

test("kernel parameters are read without the spaces around them, as a file's are", async () => {
  const os = "<os><custom_kernel_cmdline> iommu=pt  quiet </custom_kernel_cmdline></os>";
  expect((await hostFrom(`<host id="h">${os}</host>`))?.kernelParameters).toBe("iommu=pt  quiet");
});

describe.skipIf(!engineData || !hasXmllint)("recorded documents", () => {
  test("the entry point of 3.6", async () => {
    const { engine } = await mockEngine("3.6", { "": v3("api-3.6.xml") });
    expect(engine.info).toMatchObject({ apiVersion: 3, product: "oVirt Engine", version: "3.6.7_master" });
  });

  test("an empty host list", async () => {
    const { engine } = await mockEngine("3.4", { "/hosts": v3("hosts-empty.xml") });
    expect((await engine.readFleet(everyHost())).hosts).toEqual([]);
  });

  test("hosts of RHEV 3.1 and 3.4", async () => {
    expect(await hostFrom(v3("host-rhev-3.1.xml"))).toMatchObject({
      name: "rhev_3_1_host",
      status: "non_responsive",
      spm: true,
      runningVms: 2,
      hardware: { cpuSockets: 2, cpuCores: 4, cpuMhz: 1995, memoryBytes: 59069431808 },
    });
    expect(await hostFrom(v3("host-rhev-3.4.xml"))).toMatchObject({
      name: "rhev_3_4_host",
      status: "up",
      spm: false,
      sshPort: 22,
      runningVms: 9,
      powerManagement: { enabled: false },
      hardware: { os: "RHEL 6Server - 6.5.0.1.el6", osMajor: 6, agentVersion: "vdsm-4.14.17-2.el6ev" },
    });
  });

  test("hosts with fence agents", async () => {
    const list = v3("hosts-power-management.xml");
    const ids = new Set(records(list, "/hosts/host", { id: "@@/cluster/@id" }).map(({ id }) => id));
    const clusters = [...ids].map((id) => clusterXml("3.5", id, "<networks/>").replace("id-", ""));
    const { engine } = await mockEngine("3.5", {
      "/hosts": list,
      "/clusters": `<clusters>${clusters.join("")}</clusters>`,
    });
    const { hosts } = await engine.readFleet(everyHost("fenceAgents"));
    const agent = { type: "ipmilan", address: "somehost.example.com", username: "fenceuser", order: 1, options: {} };
    const fenced = [{ enabled: true, kdump: false, proxies: ["cluster", "dc"] }, [agent]];
    const unfenced = [{ enabled: false, kdump: false, proxies: [] }, []];
    expect(hosts.map((host) => [host.powerManagement, host.fenceAgents])).toEqual([fenced, fenced, fenced, unfenced]);
  });

  const faults = engineData
    ? readdirSync(dataPath("v3/documents")).filter((name) => /^(expected|fault)-/.test(name))
    : [];
  test.each(faults)("%s is a refusal in the engine's words, on one line", async (name) => {
    const [body, status] = [v3(name), Number(/\d{3}/.exec(name))];
    const { send } = await sampleHost("3.4", { write: { status, body } });
    const error = await failureOf(send({ kind: "activate" }));
    const [detail] = xpath(body, 'normalize-space(translate(//fault/detail, "[]", ""))');
    expect(error).toMatchObject({ failure: "refused", status });
    expect(error.message.replace(/[[\]]/g, "")).toContain(detail);
    expect(error.message).toMatch(/^POST \/hosts\/id-gs1\/activate failed \(HTTP 40\d\): [A-Z][^<\n]+$/);
  });

  test("a completed action", async () => {
    const { send } = await sampleHost("3.4", { write: v3("action-complete.xml") });
    expect(await send({ kind: "activate" })).toEqual({});
  });

  test.each(["error-401-4.1.html", "error-401-jboss.html"])("%s means a wrong password", async (name) => {
    const { origin } = await start(() => ({ status: 401, body: v3(name) }));
    expect((await failureOf(logIn(origin))).message).toMatch(/^[^<]*does not accept the password[^<]*$/);
  });

  test("the 404 page for /api leads on to the other path", async () => {
    const { origin } = await start(({ path }) =>
      path === API ? v3("api-3.6.xml") : { status: 404, body: v3("error-404-4.1.html") },
    );
    expect((await logIn(`${origin}/api`)).info.url).toBe(origin + API);
  });

  test("the API v4 reference's bond", async () => {
    const bond = v4("reference-host-nic-bond.xml").replace('id="456">', 'id="bond">');
    const slaves = (nic("123") + nic("456")).replaceAll("id-", "");
    const { layout } = await sampleHost("4.5", { "/hosts/id-gs1/nics": `<host_nics>${bond}${slaves}</host_nics>` });
    expect(layout.bonds).toEqual([{ name: "bond0", slaves: ["123", "456"], options: { mode: "4", miimon: "100" } }]);
  });

  test("the API v4 reference's static NIC and attachment", async () => {
    const attachment = v4("reference-network-attachment-static.xml")
      .replace('id="123"', 'id="456"')
      .replace('id="234"', 'id="id-backup"');
    const { layout, context } = await sampleHost("4.5", {
      "/hosts/id-gs1/nics": `<host_nics>${v4("reference-host-nic-static.xml")}</host_nics>`,
      "/hosts/id-gs1/networkattachments": `<network_attachments>${attachment}</network_attachments>`,
    });
    const ipv4 = { method: "static", address: "192.168.122.39", prefix: 24, gateway: "192.168.122.1" };
    expect(layout.attachments).toMatchObject([
      { network: "backup", interface: "eth0", ipv4, ipv6: { method: "none" } },
    ]);
    expect(context.host?.networking?.devices).toMatchObject([{ mac: "52:54:00:0c:79:1d", mtu: 1500, link: "up" }]);
  });
});

const manualFile = dataPath("../reference/manual-hosts.txt");

describe.skipIf(!engineData || !hasXmllint || !existsSync(manualFile))("the Storage Console manual's examples", () => {
  /** The first block with this root that has an `href`, which marks an answer as opposed to a request. */
  const example = (root: string): string =>
    [...readFileSync(manualFile, "utf8").matchAll(new RegExp(`^<${root}[ >].*?^</${root}>`, "gms"))]
      .map(([block]) => block)
      .find((block) => block.includes("href")) ?? "";

  test("the host", async () => {
    const xml = example("host");
    const [host] = records(xml, "/host", {
      id: "@@/@id",
      name: "@@/name",
      address: "@@/address",
      clusterId: "@@/cluster/@id",
      sshFingerprint: "@@/ssh/fingerprint",
    });
    const [texts] = records(xml, "/host", {
      cpuName: "@@/cpu/name",
      agentVersion: "@@/version/@full_version",
      iscsiInitiator: "@@/iscsi/initiator",
    });
    const [cpuMhz, memoryBytes] = xpath(xml, "/host/cpu/speed", "/host/memory").map(Number);
    expect(await hostFrom(xml)).toMatchObject({
      ...host,
      status: "up",
      comment: "",
      port: 54321,
      spmPriority: 5,
      hardware: { ...texts, cpuMhz, memoryBytes, cpuSockets: 1, cpuCores: 1, cpuThreads: 1, osMajor: 6 },
    });
  });

  test("the NIC", async () => {
    const xml = example("host_nic");
    const [mac, address, netmask, gateway, id] = xpath(
      xml,
      "//mac/@address",
      "//ip/@address",
      "//ip/@netmask",
      "//ip/@gateway",
      "//network/@id",
    );
    const { context, layout } = await sampleHost("3.4", {
      "/hosts/id-gs1/nics": `<host_nics>${xml}</host_nics>`,
      "/clusters/id-main/networks": `<networks><network id="${id}"><name>ovirtmgmt</name></network></networks>`,
    });
    expect(context.host?.networking?.devices).toMatchObject([
      { name: "eth0", kind: "nic", mac, link: "up", mtu: 1500, bridged: true, ipv4: { address, netmask, gateway } },
    ]);
    expect(layout.attachments).toMatchObject([{ network: "ovirtmgmt", interface: "eth0", ipv4: { method: "dhcp" } }]);
  });

  test("the NIC's statistics", async () => {
    const { engine } = await mockEngine("3.4", { "/hosts/h/nics/n/statistics": example("statistics") });
    expect(await engine.readStatistics(HOST, { id: "n", name: "eth0", kind: "nic", ipv4: {} })).toEqual([
      { name: "data.current.rx", value: 0, unit: "bytes_per_second", kind: "gauge" },
    ]);
  });
});
