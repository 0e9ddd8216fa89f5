/** The simulator against what others made: the engine's schemas and recorded responses. */
import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { XMLParser } from "fast-xml-parser";
import { describe, expect, test } from "vitest";
import type { FleetDescription } from "../../src/simulator/index.js";
import { folderWith } from "../support/folder.js";
import { BASIC, GLUSTER, named, simulate, Wire } from "./wire.js";

const data = process.env.HOSTFORM_ENGINE_DATA ?? "";
const recorded = (path: string) => readFileSync(join(data, path), "utf8");

const RICH: FleetDescription = {
  ...GLUSTER,
  qos: { share: { type: "hostnetwork" }, slow: { type: "network", limits: { inbound_average: 10 } } },
  networks: {
    vm100: { label: "prod", profiles: { tuned: { qos: "slow", properties: { queues: 4 } } } },
    backup: { qos: "share" },
    ovn: { provider: "ovirt-provider-ovn" },
  },
  vms: { db: { cluster: "gluster", networks: ["vm100/tuned"] } },
  templates: { base: { networks: ["vm100"] } },
  hosts: {
    node1: {
      comment: "rack 4",
      tags: ["a"],
      vms: [{ name: "web", networks: ["vm100"], pinned: true }],
      labels: { eth1: ["prod"] },
      networks: { old_san: { interface: "eth4" }, vm100: { interface: "eth1", properties: { bridge_opts: "x=1" } } },
      permissions: [{ role: "HostAdmin", group: "ops" }],
      powerManagement: {
        enabled: true,
        proxies: ["dc"],
        agents: [
          { type: "apc", address: "192.0.2.201", options: { a: 1 } },
          { type: "ilo", address: "192.0.2.202" },
        ],
      },
    },
    node2: { status: "non_operational", statusDetail: "network_unreachable" },
    node4: { status: "install_failed" },
  },
};

/** Every document that links lead to from the entry point. */
async function crawl(wire: Wire): Promise<string[]> {
  const paths = new Set([""]);
  const documents: string[] = [];
  for (const path of paths) {
    const { status, text } = await wire.get(path);
    expect([path, status]).toEqual([path, 200]);
    documents.push(text);
    for (const [, href] of text
      .replace(/<actions>.*?<\/actions>/gs, "")
      .matchAll(/href="\/ovirt-engine\/api([^"{]*)"/g)) {
      // LLDP is linked from every device, and refused for all but physical NICs.
      if (!/linklayer|statistics\/(?!7816602b|ecd0559f)/.test(href)) paths.add(href);
    }
  }
  return documents;
}

/** The paths of a document's elements and attributes. */
function shapeOf(xml: string): string[] {
  const walk = (node: unknown, path: string): string[] => {
    if (Array.isArray(node)) return node.flatMap((item) => walk(item, path));
    return [
      path,
      ...(typeof node === "object"
        ? Object.entries(node ?? {}).flatMap(([name, child]) => walk(child, `${path}/${name}`))
        : []),
    ];
  };
  return [
    ...new Set(
      walk(
        new XMLParser({ ignoreAttributes: false, attributeNamePrefix: "@", ignoreDeclaration: true }).parse(xml),
        "",
      ),
    ),
  ];
}

test.each(["4.2", "4.3", "4.5"] as const)("every link of engine %s resolves", async (engine) => {
  expect((await crawl(await simulate(engine, RICH))).join("")).toContain("<brick ");
});

describe.skipIf(!data)("against the engine's data", () => {
  test.each([
    ["3.4", "3.4"],
    ["3.6", "3.6"],
    ["4.2", "3.6"],
  ] as const)("the v3 responses of %s are valid under the schema of %s", async (engine, schema) => {
    const wire = new Wire((await simulate(engine, RICH)).simulator, { ...BASIC, version: "3" });
    const answers = [
      await wire.act("activate"),
      await wire.act("install", "<root_password>x</root_password>", "node4"),
      await wire.act("fence", "<fence_type>status</fence_type>"),
      await wire.act("iscsidiscover", "<iscsi><address>192.0.2.9</address></iscsi>"),
      await wire.add("new"),
      await wire.edit("<colour/>"),
      await wire.send("DELETE", wire.host()),
    ];
    // The schema of 3.4 demands a `detail` in statistics that no real engine sends.
    const documents = [...answers.map(({ text }) => text), ...(await crawl(wire))].filter(
      (text) => schema !== "3.4" || !text.includes("<datum>"),
    );
    const folder = folderWith(Object.fromEntries(documents.map((text, index) => [`${index}.xml`, text])));
    const lint = spawnSync(
      "xmllint",
      ["--noout", "--schema", join(data, `v3/schema/api-${schema}.xsd`), ...readdirSync(folder)],
      { cwd: folder, encoding: "utf8" },
    );
    expect(lint.stderr.split("\n").filter((line) => line && !line.endsWith(" validates"))).toEqual([]);
    expect(lint.status).toBe(0);
  });

  test.each([
    ["Host", (wire: Wire, inside: string) => wire.edit(inside)],
    ["Action", (wire: Wire, inside: string) => wire.act("commitnetconfig", inside)],
    [
      "HostNIC",
      (wire: Wire, inside: string) =>
        wire.act("commitnetconfig", `<host_nics>${named("host_nic", "eth0", inside)}</host_nics>`),
    ],
  ])("each engine parses exactly the members of %s that its schema has", async (type, send) => {
    const membersIn = (version: string) => {
      const schema = recorded(`v3/schema/api-${version}.xsd`);
      const block = (kind: string, name: string) =>
        new RegExp(`<xs:${kind} name="${name}">.*?</xs:${kind}>`, "s").exec(schema)?.[0] ?? "";
      const own = block("complexType", type).replace(/<xs:group ref="(\w+)".*?>/g, (_, name) => block("group", name));
      return [...own.matchAll(/<xs:element (?:name|ref)="(\w+)"/g)].map(([, name]) => name);
    };
    expect(membersIn("3.4").length).toBeGreaterThan(10);
    for (const engine of ["3.4", "3.6"] as const) {
      const wire = await simulate(engine);
      const parsed: string[] = [];
      for (const member of membersIn("3.6")) {
        if (!(await send(wire, `<${member}>1</${member}>`)).text.includes("<usage_message>")) parsed.push(member);
      }
      expect(parsed.sort()).toEqual(membersIn(engine).sort());
    }
  });

  test.each([
    ["3.4", "3", "HOST", "v3/documents/host-rhev-3.4.xml", ["/host/comment"]],
    ["3.4", "3", "HOST/nics", "v3/rhev-3.1/hosts-2f1d11cc-nics.xml", []],
    ["3.4", "3", "HOST/statistics", "v3/rhev-3.1/hosts-2f1d11cc-statistics.xml", []],
    ["3.6", "3", "", "v3/documents/api-3.6.xml", []],
    ["4.2", "3", "/hosts", "v3/ovirt-4.1-compat/hosts.xml", []],
    ["4.2", "3", "HOST/nics", "v3/ovirt-4.1-compat/hosts-2d0f658b-nics.xml", []],
    ["4.2", "4", "HOST", "v4/level-4.2-vlan/hosts-f9dbfd16.xml", ["/host/os/version/minor"]],
    ["4.2", "4", "HOST/nics", "v4/level-4.2-vlan/hosts-f9dbfd16-nics.xml", ["/host_nics/host_nic/speed"]],
    ["4.2", "4", "HOST/networkattachments", "v4/level-4.2-vlan/hosts-f9dbfd16-networkattachments.xml", []],
    ["4.2", "4", "HOST/statistics", "v4/level-4.2-vlan/hosts-f9dbfd16-statistics.xml", []],
    ["4.2", "4", "/clusters", "v4/level-4.2-vlan/clusters.xml", []],
    ["4.2", "4", "/networks", "v4/level-4.2-vlan/networks.xml", []],
    ["4.5", "4", "/datacenters", "v4/ovirt-4.4-follow/datacenters.xml", ["/data_centers/data_center/description"]],
    [
      "4.5",
      "4",
      "/hosts?follow=nics,network_attachments",
      "v4/ovirt-4.4-follow/hosts.xml",
      ["/hosts/host/nics/host_nic/speed"],
    ],
  ] as const)("engine %s in v%s invents nothing in %j", async (engine, version, path, recording, absentThere) => {
    const networks = engine === "4.2" && version === "4" ? { vm100: { interface: "eth0" } } : undefined;
    const wire = await simulate(engine, { hostDefaults: { networks } });
    const { status, text } = await wire.get(path.replace("HOST", wire.host()), { version });
    const real = shapeOf(recorded(recording));
    expect([status, shapeOf(text).filter((each) => !real.includes(each))]).toEqual([200, absentThere]);
  });
});
