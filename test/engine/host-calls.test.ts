import { describe, expect, test } from "vitest";
import { staticAddress } from "../../src/model/address.js";
import type { Layout } from "../../src/model/layout.js";
import type { AgentSpec, ManualOperation, Operation } from "../../src/model/operation.js";
import { dataPath, engineData } from "../support/replay.js";
import { failureOf } from "./mock-engine.js";
import { sampleHost, setNetworks } from "./sample-host.js";
import { hasXmllint, schemaErrors, xpath } from "./xmllint.js";

type AnyOperation = Operation | ManualOperation;

const password = { env: "ROOT" };
const ESCAPED_SECRET = "r00t&amp;&lt;pw&gt;";
const agent: AgentSpec = {
  type: "apc",
  address: "192.0.2.202",
  username: "ops",
  password,
  order: 1,
  options: { port: "7" },
};
const STORED_AGENT = { type: "ipmilan", address: "192.0.2.201" };

/** Every kind of operation with every optional field. The type makes a new kind a compile error here. */
function everyKind(layout: Layout, release: string): AnyOperation[] {
  const since35 = release >= "3.5";
  const installation = {
    rootPassword: password,
    ssh: { port: 2222, fingerprint: "aa:bb", authentication: "password" },
    overrideIptables: true,
  } as const;
  const fields = {
    name: "gs2",
    address: "gs2.example.com",
    comment: "rack 4",
    spmPriority: -1,
    sshPort: 22,
    sshFingerprint: "aa:bb",
  };
  const portal = { address: "192.0.2.9", port: 3260, target: "iqn.2020-01.example:a", username: "u", password };
  const bond = { name: "bond1", slaves: ["eth4", "eth5"], options: { mode: "1" } };
  const ipv4 = staticAddress("203.0.113.5", 24, "203.0.113.1");
  const backup = { interface: "bond1", ipv4, properties: since35 ? { bridge_opts: "a=1" } : {} };
  const carrier = { device: "bond0.20", network: "storage" };
  const label = { label: "prod", interface: "eth4" };
  const examples: Record<AnyOperation["kind"], object> = {
    "add-host": { cluster: "main", port: 54321, fields, installation },
    "update-host": { fields },
    "move-host": { cluster: "spare" },
    "remove-host": {},
    activate: {},
    deactivate: { stopGluster: true },
    approve: { cluster: "spare", installation },
    install: { installation },
    wait: {},
    "set-networks": { ...setNetworks(layout, { backup }, { bonds: [...layout.bonds, bond] }), sync: ["backup"] },
    "save-networks": {},
    "remove-unmanaged": { network: "old_san" },
    "add-label": label,
    "remove-label": label,
    "create-bond": { bond, network: "backup" },
    "delete-bond": carrier,
    attach: { device: "eth4", network: "backup" },
    detach: carrier,
    "update-nic": { ...carrier, ipv4, bondOptions: { mode: "4" }, checkConnectivity: true },
    "set-power-management": {
      enabled: true,
      kdump: since35 || undefined,
      proxies: ["dc"],
      agents: [agent, { ...agent, order: 2 }],
    },
    "add-agent": { agent },
    "update-agent": { replaces: STORED_AGENT, agent },
    "remove-agent": { agent: STORED_AGENT },
    "create-tag": { tag: "rack5" },
    "assign-tag": { tag: "rack5" },
    "unassign-tag": { tag: "rack4" },
    grant: { grant: { role: "HostAdmin", group: "ops" } },
    fence: { type: "restart" },
    "select-spm": {},
    refresh: {},
    "iscsi-discover": { portal },
    "iscsi-login": { portal },
  };
  return Object.entries(examples).map(([kind, rest]) => ({ kind, ...rest }) as AnyOperation);
}

describe.skipIf(!engineData || !hasXmllint)("the engine's own schema", () => {
  test.each([
    ["3.4", "3.4"],
    ["3.5", "3.6"],
    ["3.6", "3.6"],
  ])("takes every kind of body that is sent to %s", async (release, schema) => {
    const { send, writes, layout } = await sampleHost(release, { "/hosts/id-gs1": '<host id="id-gs1"/>' });
    const fits = ({ kind }: AnyOperation): boolean => release === "3.6" || !kind.endsWith("-agent");
    for (const operation of everyKind(layout, release).filter(fits)) await send(operation);
    const bodies = writes().flatMap(({ body }) => body || []);
    expect(bodies).toHaveLength(release === "3.6" ? 25 : 23);
    expect(bodies.map((body) => schemaErrors(body, dataPath(`v3/schema/api-${schema}.xsd`))).join("")).toBe("");
  });

  test("does refuse elements in the wrong order", () => {
    expect(schemaErrors("<host><port>1</port><name>a</name></host>", dataPath("v3/schema/api-3.4.xsd"))).toMatch(
      /not expected/,
    );
  });
});

describe.each(["3.4", "3.6", "4.5"])("describing a call to %s", (release) => {
  test("needs no host, id, secret or request", async () => {
    const { engine, context, layout, writes } = await sampleHost(release);
    const bare = { hostName: "new1", cluster: { ...context.cluster, networks: [] }, fleet: { clusters: [] } };
    const calls = everyKind(layout, release).map((operation) => engine.describe(operation, bare));
    for (const { path } of calls) expect(path).toMatch(/^\/(tags$|hosts$|hosts\/\{new1\})/);
    expect(calls[0].body).toContain('<cluster id="{main}"/>');
    expect(calls[0].body).toContain("<root_password>(secret: env ROOT)</root_password>");
    expect(writes()).toEqual([]);
  });

  test("shows what is then sent", async () => {
    const { engine, context, layout, send, writes } = await sampleHost(release);
    const operation = setNetworks(layout, { vm100: { interface: "eth4" } });
    await send(operation);
    const [{ method, path, body }] = writes();
    expect(engine.describe(operation, context)).toEqual({ method, path: path.replace("/ovirt-engine/api", ""), body });
  });
});

const update = (inner: string): string => `PUT /hosts/id-gs1 <host><port>54322</port>${inner}</host>`;
const v3Agent = `<address>192.0.2.202</address><username>ops</username><password>${ESCAPED_SECRET}</password><options><option name="port" value="7"/></options>`;
const storedAgent = "<address>192.0.2.201</address><username>ops</username><options/>";

test.each<[string, string, AnyOperation, string]>([
  [
    "4.5",
    "a new host's choices go in the query",
    {
      kind: "add-host",
      cluster: "main",
      fields: { address: "a" },
      installation: { rootPassword: password, activate: false, reboot: false },
    },
    `POST /hosts?activate=false&reboot=false <host><name>gs1</name><address>a</address><cluster id="id-main"/><root_password>${ESCAPED_SECRET}</root_password></host>`,
  ],
  [
    "4.5",
    "a key login sends no password",
    { kind: "install", installation: { rootPassword: password, ssh: { authentication: "publickey" }, activate: true } },
    "POST /hosts/id-gs1/install <action><ssh><authentication_method>publickey</authentication_method></ssh><activate>true</activate></action>",
  ],
  [
    "3.4",
    "a move echoes the port",
    { kind: "move-host", cluster: "spare" },
    'PUT /hosts/id-gs1 <host><cluster id="id-spare"/><port>54322</port></host>',
  ],
  [
    "3.4",
    "the SPM priority is an attribute",
    { kind: "update-host", fields: { spmPriority: 2 } },
    update('<storage_manager priority="2">false</storage_manager>'),
  ],
  [
    "4.5",
    "an empty text clears a field",
    { kind: "update-host", fields: { spmPriority: 2, kernelParameters: "" } },
    update("<spm><priority>2</priority></spm><os><custom_kernel_cmdline></custom_kernel_cmdline></os>"),
  ],
  [
    "4.5",
    "Gluster is stopped by the query",
    { kind: "deactivate", stopGluster: true },
    "POST /hosts/id-gs1/deactivate?stop_gluster_service=true <action/>",
  ],
  [
    "3.4",
    "power management is merged",
    { kind: "set-power-management", enabled: false },
    update("<power_management><enabled>false</enabled></power_management>"),
  ],
  [
    "3.4",
    "agents of one order are numbered 1 and 2, and marked concurrent",
    { kind: "set-power-management", agents: [agent, agent] },
    update(
      `<power_management type="apc">${v3Agent}<agents><agent type="apc">${v3Agent}<order>1</order></agent><agent type="apc">${v3Agent}<concurrent>true</concurrent><order>2</order></agent></agents></power_management>`,
    ),
  ],
  [
    "3.5",
    "the first agent is repeated with no list, or an agent would be erased",
    { kind: "set-power-management", enabled: false },
    update(`<power_management type="ipmilan"><enabled>false</enabled>${storedAgent}</power_management>`),
  ],
  [
    "3.6",
    "agents are a collection",
    { kind: "add-agent", agent },
    `POST /hosts/id-gs1/fenceagents <agent type="apc">${v3Agent}<order>1</order></agent>`,
  ],
  [
    "4.5",
    "an agent is updated by id",
    { kind: "update-agent", replaces: STORED_AGENT, agent: { ...agent, password: undefined } },
    "PUT /hosts/id-gs1/fenceagents/id-agent <agent><type>apc</type><address>192.0.2.202</address><username>ops</username><options><option><name>port</name><value>7</value></option></options><order>1</order></agent>",
  ],
  ["4.5", "a tag is unassigned by id", { kind: "unassign-tag", tag: "rack4" }, "DELETE /hosts/id-gs1/tags/id-rack4"],
  [
    "3.4",
    "a permission is granted by ids",
    { kind: "grant", grant: { role: "HostAdmin", user: "jo@corp" } },
    'POST /hosts/id-gs1/permissions <permission><role id="id-role"/><user id="id-jo"/></permission>',
  ],
  ["3.4", "a refresh is a forced read", { kind: "refresh" }, "GET /hosts/id-gs1;force"],
  ["3.6", "a refresh is an action", { kind: "refresh" }, "POST /hosts/id-gs1/refresh <action/>"],
])("on %s %s", async (release, _, operation, expected) => {
  expect(await (await sampleHost(release, { "/hosts/id-gs1": '<host id="id-gs1"/>' })).requestFor(operation)).toBe(
    expected,
  );
});

const discover: AnyOperation = { kind: "iscsi-discover", portal: { address: "192.0.2.9" } };

test.each<[AnyOperation, string, object]>([
  [{ kind: "create-tag", tag: "t" }, '<tag id="new"/>', { id: "new" }],
  [
    { kind: "fence", type: "status" },
    "<action><power_management><status><state>on</state></status></power_management></action>",
    { power: "on" },
  ],
  [
    { kind: "fence", type: "status" },
    "<action><power_management><status>off</status></power_management></action>",
    { power: "off" },
  ],
  [discover, "<action><iscsi_target>a</iscsi_target><iscsi_target>b</iscsi_target></action>", { targets: ["a", "b"] }],
  [discover, "<action><iscsi_targets><iscsi_target>a</iscsi_target></iscsi_targets></action>", { targets: ["a"] }],
])("the reply to %j is read from %s", async (operation, write, reply) => {
  expect(await (await sampleHost("3.4", { write })).send(operation)).toEqual(reply);
});

describe("text stays text", () => {
  const HOSTILE = `</comment><x a="1"/> ]]> &amp; '$&' é😀\r\n\t `;

  test.skipIf(!hasXmllint)("in elements and attributes, and on the way back", async () => {
    const { send, writes } = await sampleHost("3.6");
    await send({ kind: "update-host", fields: { comment: HOSTILE } });
    await send({ kind: "add-agent", agent: { ...agent, options: { note: HOSTILE } } });
    const [host, added] = writes().map(({ body }) => body);
    expect([...xpath(host, "/host/comment"), ...xpath(added, "//option/@value")]).toEqual([HOSTILE, HOSTILE]);
    const { engine } = await sampleHost("3.6", { "/hosts/h": host.replace("<host>", '<host id="h">') });
    expect((await engine.readHost("h"))?.comment).toBe(HOSTILE);
  });

  test("in a path", async () => {
    const { requestFor } = await sampleHost("3.6");
    expect(await requestFor({ kind: "remove-label", label: "../a?b#c;d", interface: "eth4" })).toBe(
      "DELETE /hosts/id-gs1/nics/id-eth4/labels/..%2Fa%3Fb%23c%3Bd",
    );
  });

  test.each<[AnyOperation, RegExp]>([
    [{ kind: "remove-label", label: "..", interface: "eth4" }, /cannot name a label/],
    [{ kind: "update-host", fields: { comment: "bell\u0007" } }, /<comment> holds a character that XML cannot carry/],
  ])("or %j is not sent", async (operation, problem) => {
    const { send, writes } = await sampleHost("3.6");
    expect((await failureOf(send(operation))).message).toMatch(problem);
    expect(writes()).toEqual([]);
  });
});
