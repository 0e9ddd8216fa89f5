import { describe, expect, test } from "vitest";
import { FROZEN, GLUSTER, named, simulate, valuesAt, type Wire } from "./wire.js";

const PASSWORD = "<root_password>secret</root_password>";

describe.each(["3.4", "3.5", "3.6", "4.2", "4.3", "4.5"] as const)("hosts on %s", (engine) => {
  const v3 = engine < "4";

  test.each<[string, (wire: Wire) => ReturnType<Wire["get"]>, number, string]>([
    ["a taken name", (wire) => wire.add("node1"), v3 ? 400 : 409, "already in use"],
    ["a bad name", (wire) => wire.edit("<name>a b</name>"), 400, "must be formed"],
    [
      "a host without an address",
      (wire) => wire.send("POST", "/hosts", named("host", "x")),
      400,
      "Host [address] required for add",
    ],
    ["a host without a password", (wire) => wire.add("new", ""), 400, "empty password"],
    [
      "an unknown cluster name",
      (wire) => wire.add("new", PASSWORD + named("cluster", "nowhere")),
      404,
      "Entity not found",
    ],
    ["a move while up", (wire) => wire.edit(named("cluster", "gluster")), 409, "Maintenance"],
    [
      "another address in maintenance",
      (wire) => wire.edit("<address>x.example.com</address><port>1234</port>", "node2"),
      400,
      "reinstalled",
    ],
    ["an edit that omits an unusual port", (wire) => wire.edit("<comment>x</comment>", "node2"), 400, "port"],
    [
      "another id in the body",
      (wire) => wire.send("PUT", wire.host(), `<host id="${wire.simulator.host("node2").id}"/>`),
      409,
      "immutability",
    ],
    ["removal while up", (wire) => wire.send("DELETE", wire.host()), 409, "operational"],
    ["activation while up", (wire) => wire.act("activate"), 409, "failed</"],
    ["a second deactivation", (wire) => wire.act("deactivate", "", "node2"), 409, "already in Maintenance"],
    ["installation while up", (wire) => wire.act("install", PASSWORD), 409, "<root_password>secret"],
    ["approval while up", (wire) => wire.act("approve"), 409, "Pending Approval"],
    [
      "fencing without power management",
      (wire) => wire.act("fence", "<fence_type>restart</fence_type>"),
      409,
      "disabled",
    ],
    [
      "the power status, with HTTP 200 except on 3.6",
      (wire) => wire.act("fence", "<fence_type>status</fence_type>"),
      engine === "3.6" ? 404 : 200,
      engine === "3.6" ? "Entity not found" : "failed</",
    ],
    [
      "power management without an agent",
      (wire) => wire.edit("<power_management><enabled>true</enabled></power_management>"),
      400,
      "no Agent",
    ],
    [
      "an iSCSI login without a target",
      (wire) => wire.act("iscsilogin", "<iscsi><address>192.0.2.9</address></iscsi>"),
      400,
      "Incomplete parameters",
    ],
    ["POST in place of PUT", (wire) => wire.send("POST", wire.host(), "<host/>"), 405, "<html>"],
    [
      "an unknown element",
      (wire) => wire.edit("<colour>red</colour>"),
      400,
      v3 ? "<usage_message>" : "syntactically incorrect",
    ],
    ["a namespace", (wire) => wire.send("PUT", wire.host(), '<host xmlns="urn:x"/>'), 400, "syntactically incorrect"],
    ["a cut body", (wire) => wire.send("PUT", wire.host(), "<host><name>x</name>"), 400, "syntactically incorrect"],
    ["an undeclared entity", (wire) => wire.edit("<comment>&nbsp;</comment>"), 400, "syntactically incorrect"],
    ["a control character", (wire) => wire.edit("<comment>&#1;</comment>"), 400, "syntactically incorrect"],
    ["an empty action", (wire) => wire.send("POST", `${wire.host()}/deactivate`, ""), 400, "syntactically incorrect"],
    ["a word for a number", (wire) => wire.edit("<port>high</port>"), 400, v3 ? "<usage_message>" : "Invalid value"],
    ["a malformed id", (wire) => wire.edit('<cluster id="gluster"/>'), 400, "Invalid UUID"],
    [
      "another media type",
      (wire) => wire.send("PUT", wire.host(), "<host/>", { "content-type": "text/plain" }),
      415,
      "<html>",
    ],
  ])("refuses %s", async (_, call, status, text) => {
    const wire = await simulate(engine, { hosts: { node2: { status: "maintenance", port: 1234 } } });
    const before = wire.simulator.hosts();
    expect(await call(wire)).toMatchObject({ status, text: expect.stringContaining(text) });
    expect(wire.simulator.hosts()).toEqual(before);
  });

  test("a new host installs in the background, in Default if its cluster is only text", async () => {
    const wire = await simulate(engine, undefined, FROZEN);
    const { status, headers } = await wire.add("new", `${PASSWORD}<cluster>gluster</cluster>`);
    expect([status, headers.get("location")]).toEqual([201, `/ovirt-engine/api${wire.host("new")}`]);
    expect(wire.simulator.host("new")).toMatchObject({ status: "installing", cluster: "Default" });
    expect(await wire.read(`${wire.host("new")}/nics`, "host_nics.host_nic")).toEqual([]);
    await wire.simulator.settle();
    expect(wire.simulator.host("new")).toMatchObject({
      status: "up",
      saved: true,
      running: { networks: { ovirtmgmt: { interface: "eth0" } } },
    });
    expect(await wire.read(`${wire.host("new")}/nics`, "host_nics.host_nic")).toHaveLength(6);
  });

  test("only events tell why an installation failed, and a second one succeeds", async () => {
    const wire = await simulate(engine);
    wire.simulator.setBehaviour("new", { installFailures: 1 });
    await wire.add("new");
    await wire.simulator.settle();
    expect(wire.simulator.host("new").status).toBe("install_failed");
    expect(await wire.read("/events;max=1?search=host.name%3Dnew", "events.event.code")).toEqual(["505"]);
    const [newest] = await wire.read("/events;max=1", "events.event.@id");
    await wire.act("install", PASSWORD, "new");
    await wire.simulator.settle();
    expect((await wire.read(`/events;from=${newest}`, "events.event.code")).slice(-2)).toEqual(["504", "509"]);
    expect(wire.simulator.host("new").status).toBe(Number(engine) >= 4.3 ? "maintenance" : "up");
  });

  test("a host that lacks a required network is non-operational", async () => {
    const wire = await simulate(engine, {
      hostCount: 0,
      clusters: { Default: { networks: { storage: { required: true } } } },
    });
    await wire.add("new");
    await wire.simulator.settle();
    expect(wire.simulator.host("new")).toMatchObject({
      status: "non_operational",
      statusDetail: "network_unreachable",
    });
  });

  test("maintenance takes time, may never come, and allows a move that outlasts a refused edit", async () => {
    const wire = await simulate(engine, { hosts: { node1: { behaviour: { stuckPreparing: true } } } }, FROZEN);
    await wire.act("deactivate");
    await wire.simulator.settle();
    expect(wire.node1.status).toBe("preparing_for_maintenance");
    wire.simulator.setBehaviour("node1", { stuckPreparing: false });
    await wire.simulator.settle();
    expect((await wire.edit(`<name>a b</name><cluster id="${await wire.cluster("gluster")}"/>`)).status).toBe(400);
    await wire.act("activate");
    expect(wire.node1).toMatchObject({ status: "unassigned", cluster: "gluster" });
  });

  test("a removed host is a 404, with an HTML page up to 3.5", async () => {
    const wire = await simulate(engine, { hosts: { node1: { status: "maintenance" } } });
    const path = wire.host();
    expect((await wire.send("DELETE", path)).status).toBe(200);
    expect(await wire.get(path)).toMatchObject({
      status: 404,
      text: Number(engine) < 3.6 ? expect.stringContaining("<html>") : "",
    });
  });

  test("text stays text", async () => {
    const wire = await simulate(engine);
    await wire.get(wire.host());
    await wire.edit("<comment> &lt;b&gt; &amp;amp; &#233;<![CDATA[<&]]></comment>");
    expect(wire.node1.comment).toBe(" <b> &amp; é<&");
    expect((await wire.get(wire.host())).text).toContain("<comment> &lt;b&gt; &amp;amp; é&lt;&amp;</comment>");
  });

  test("approval, SPM selection, iSCSI and fencing act on the host", async () => {
    const powerManagement = { enabled: true, agents: [{ type: "ipmilan", address: "192.0.2.201" }] };
    const wire = await simulate(engine, {
      storage: true,
      hosts: { node2: { status: "pending_approval" }, node3: { status: "maintenance", powerManagement } },
    });
    await wire.act("approve", "", "node2");
    await wire.act("forceselectspm");
    const found = await wire.act("iscsidiscover", "<iscsi><address>192.0.2.9</address></iscsi>");
    const [target] = valuesAt(found.text, v3 ? "action.iscsi_target" : "action.iscsi_targets.iscsi_target");
    await wire.act("iscsilogin", `<iscsi><address>192.0.2.9</address><target>${target}</target></iscsi>`);
    await wire.act("fence", "<fence_type>stop</fence_type>", "node3");
    await wire.simulator.settle();
    expect(wire.simulator.hosts()).toMatchObject([
      { spm: true, history: { iscsiLogins: [expect.stringMatching(/^iqn/)] } },
      { status: "up" },
      { status: "down" },
    ]);
    const power = await wire.act("fence", "<fence_type>status</fence_type>", "node3");
    expect(power.text).toContain(engine === "3.6" ? "Entity not found" : ">off<");
  });

  test("tags are created, assigned, searched and unassigned", async () => {
    const wire = await simulate(engine, { hosts: { node3: { tags: ["b"] } } });
    const assign = () => wire.send("POST", `${wire.host()}/tags`, named("tag", "a"));
    expect((await assign()).status).toBe(404);
    const [id] = valuesAt((await wire.send("POST", "/tags", named("tag", "a"))).text, "tag.@id");
    expect([(await assign()).status, (await assign()).status]).toEqual([201, 201]);
    expect(await wire.read("/hosts?search=tag%3Da+or+tag%3Db", "hosts.host.name")).toEqual(["node1", "node3"]);
    await wire.send("DELETE", `${wire.host()}/tags/${id}`);
    expect([await wire.read(`${wire.host()}/tags`, "tags.tag"), wire.simulator.tags()]).toEqual([[], ["b", "a"]]);
    wire.simulator.setEngineBehaviour({ denyTagging: true });
    expect((await assign()).status).toBe(v3 ? 400 : 403);
  });

  test("inherited permissions pass for the host's own, and a user needs an id", async () => {
    const wire = await simulate(engine, {
      users: ["alice@internal"],
      clusters: { Default: { permissions: [{ role: "ClusterAdmin", group: "ops" }] } },
    });
    const grant = async (user: string) =>
      wire.send(
        "POST",
        `${wire.host()}/permissions`,
        `<permission><role id="${await wire.idOf("/roles", "roles.role", "HostAdmin")}"/>${user}</permission>`,
      );
    expect((await grant(named("user", "alice"))).status).toBe(400);
    expect((await grant(`<user id="${await wire.idOf("/users", "users.user", "alice")}"/>`)).status).toBe(201);
    expect(await wire.read(`${wire.host()}/permissions`, "permissions.permission.host.@id")).toEqual(
      Array(3).fill(wire.node1.id),
    );
    expect(
      await wire.read(`/clusters/${await wire.cluster("Default")}/permissions`, "permissions.permission"),
    ).toHaveLength(2);
  });

  test("the record shows a rollout that breaks quorum, which only some calls refuse", async () => {
    const wire = await simulate(engine, GLUSTER, FROZEN);
    const [volume] = await wire.read(
      `/clusters/${await wire.cluster("gluster")}/glustervolumes`,
      "gluster_volumes.gluster_volume.link.@href",
    );
    await wire.act("deactivate");
    expect(
      await wire.read(volume.replace("/ovirt-engine/api", ""), `bricks.brick.status${v3 ? ".state" : ""}`),
    ).toEqual(["down", "up", "up"]);
    if (engine === "4.5")
      expect((await wire.act("deactivate?stop_gluster_service=true", "", "node2")).status).toBe(409);
    expect(
      (await wire.act("deactivate", v3 ? "" : "<stop_gluster_service>true</stop_gluster_service>", "node2")).status,
    ).toBe(engine === "4.2" ? 409 : 200);
    const broken = { peakDisrupted: { gluster: 2 }, quorumLosses: [{ volume: "data", hostsDown: ["node1", "node2"] }] };
    expect(wire.simulator.safety()).toMatchObject(
      engine === "4.2" ? { peakDisrupted: { gluster: 1 }, quorumLosses: [] } : broken,
    );
  });
});

describe("fence agents", () => {
  const CREDENTIALS = "<address>192.0.2.201</address><username>ops</username><password>hush</password>";
  const FLAT = `<power_management type="ipmilan">${CREDENTIALS}</power_management>`;

  test("3.4 merges them into the host, and crashes on one without an order", async () => {
    const wire = await simulate("3.4");
    await wire.edit(FLAT);
    const second = (order: string) =>
      wire.edit(
        `<power_management><enabled>true</enabled><agents><agent type="apc">${CREDENTIALS}${order}</agent></agents></power_management>`,
      );
    expect((await second("")).status).toBe(500);
    const { text } = await second("<order>2</order>");
    expect(valuesAt(text, "host.power_management.agents.agent.@type")).toEqual(["ipmilan", "apc"]);
    expect(text).not.toContain("hush");
  });

  test.each(["3.6", "4.5"] as const)("%s ignores them in a host, and keeps them in a collection", async (engine) => {
    const wire = await simulate(engine);
    await wire.edit(FLAT);
    expect(wire.node1.powerManagement.agents).toEqual([]);
    const added = await wire.send(
      "POST",
      `${wire.host()}/fenceagents`,
      `<agent type="apc">${engine === "4.5" ? "<type>apc</type>" : ""}${CREDENTIALS}<order>1</order></agent>`,
    );
    const path = `${wire.host()}/fenceagents/${valuesAt(added.text, "agent.@id")}`;
    wire.simulator.editHost("node1", { powerManagement: { enabled: true } });
    await wire.send("PUT", path, "<agent><port>623</port></agent>");
    expect(wire.node1.powerManagement.agents).toMatchObject([
      { type: "apc", password: "hush", options: { port: "623" } },
    ]);
    expect((await wire.send("DELETE", path)).status).toBe(400);
  });
});
