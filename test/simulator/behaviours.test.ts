import { expect, test, vi } from "vitest";
import { attach } from "./requests.js";
import { GLUSTER, named, simulate } from "./wire.js";

const AN_HOUR = 3_600_000;
const eventually = (check: () => void) => vi.waitFor(check, 60_000);

test.each([{ sshFails: "connect" }, { rootPassword: "other" }] as const)(
  "%j keeps a host from being added",
  async (behaviour) => {
    const wire = await simulate("4.5");
    wire.simulator.setBehaviour("new", behaviour);
    expect(await wire.add("new")).toMatchObject({ status: 409, text: expect.stringContaining("SSH") });
    expect(wire.simulator.hosts()).toHaveLength(3);
  },
);

test("a slow reboot is silent, and ends by itself", async () => {
  const wire = await simulate("4.5");
  wire.simulator.setBehaviour("new", { slowRebootMs: AN_HOUR });
  await wire.add("new");
  await eventually(() => expect(wire.simulator.host("new").status).toBe("non_responsive"));
  await wire.simulator.settle();
  expect(wire.simulator.host("new").status).toBe("up");
});

test("bricks return after their host, and a heal holds up maintenance", async () => {
  const wire = await simulate("4.2", {
    ...GLUSTER,
    hosts: { node1: { behaviour: { brickReturnMs: AN_HOUR, healingRefusals: 1 } } },
  });
  expect((await wire.act("deactivate")).text).toContain("Unsynced entries");
  await wire.act("deactivate");
  await wire.act("activate");
  await eventually(() => expect(wire.node1).toMatchObject({ status: "up", bricksUp: false }));
  expect((await wire.act("deactivate", "", "node2")).text).toContain("quorum");
  await wire.simulator.settle();
  expect((await wire.act("deactivate", "", "node2")).status).toBe(200);
});

test("an ignored commit_on_success leaves new DNS servers unsaved", async () => {
  const wire = await simulate("4.5", { hostDefaults: { behaviour: { commitOnSuccessIgnored: true } } });
  const dns =
    "<dns_resolver_configuration><name_servers><name_server>192.0.2.53</name_server></name_servers></dns_resolver_configuration>";
  const attachment = `<network_attachment>${named("network", "ovirtmgmt")}${dns}</network_attachment>`;
  await wire.act(
    "setupnetworks",
    `<modified_network_attachments>${attachment}</modified_network_attachments><commit_on_success>true</commit_on_success>`,
  );
  expect(wire.node1).toMatchObject({ saved: false, running: { networks: { ovirtmgmt: { dns: ["192.0.2.53"] } } } });
});

test.each([
  ["4.2", {}, false],
  ["4.2", { commitOnSuccessIgnored: false }, true],
  ["4.3", {}, true],
])("at level %s with %j, commit_on_success saves: %s", async (level, behaviour, saved) => {
  const wire = await simulate("4.5", { clusters: { Default: { level } }, hostDefaults: { behaviour } });
  await wire.act("setupnetworks", `${attach("backup", "eth1")}<commit_on_success>true</commit_on_success>`);
  expect(wire.node1.saved).toBe(saved);
});
