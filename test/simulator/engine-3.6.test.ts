/** What engine 3.6 does to a machine or to its own records, and no answer shows. */
import { expect, test } from "vitest";
import { statusesOf } from "./by-name.js";
import { wholeLayout } from "./requests.js";
import { GLUSTER, named, simulate } from "./wire.js";

const PROPERTIES = { bridge_opts: "forward_delay=1500" };

test.each([
  ["alone", "", "", PROPERTIES, PROPERTIES],
  ["beside another change", "", named("host_nic", "eth2", named("network", "backup")), PROPERTIES, {}],
  ["with the VLAN's base", "<base_interface>eth1</base_interface>", "", {}, {}],
])("the last custom property is dropped %s", async (_, base, other, running, recorded) => {
  const networks = { vm100: { interface: "eth1", properties: PROPERTIES } };
  const wire = await simulate("3.6", { hosts: { node1: { networks } } });
  const entries = named("host_nic", "eth1") + named("host_nic", "eth1.100", named("network", "vm100") + base) + other;
  expect((await wire.act("nics/setupnetworks", wholeLayout(entries))).status).toBe(200);
  expect(wire.node1.running.networks.vm100.properties).toEqual(running);
  expect(wire.node1.recorded.networks.vm100.properties).toEqual(recorded);
});

test.each([
  ["without volumes clears it", {}, 200, []],
  ["under bricks is refused", GLUSTER.volumes, 400, ["gluster"]],
])("an edit of the network with the Gluster role %s", async (_, volumes, status, roles) => {
  const wire = await simulate("3.6", { ...GLUSTER, volumes });
  const edit =
    "PUT /clusters/{cluster:gluster}/networks/{network:storage} <network><required>true</required></network>";
  expect(await statusesOf(wire, edit)).toEqual([status]);
  expect(wire.simulator.clusters()[1].networks.storage.roles).toEqual(roles);
});
