/** When a host moves, the engine takes off only networks that bear one of its labels. The rest is left to the plan. */
import { describe, expect, test } from "vitest";
import { EVERY_ENGINE, fieldsOf, node1, startLab, wiringOf } from "../support/lab.js";

describe.each(EVERY_ENGINE)("a host that moves on engine $name", (setup) => {
  const hostDefaults = { networks: { migration: { interface: "eth1" } }, labels: { eth1: ["red"] } };

  test.each([
    ["has", {}, {}],
    ["lacks", { migration: null }, { migration: "absent" }],
  ])("gives up a network beside a label, which the new cluster %s", async (_, ofCluster, networks) => {
    const clusters = { gluster: { networks: ofCluster } };
    const lab = await startLab(setup, { hostCount: 1, hostDefaults, clusters });
    const plan = await lab.converge(node1({ cluster: "gluster", networks }));
    const hazardous = plan.hosts[0]?.steps.filter(({ hazards }) => hazards.includes("detach-network"));
    expect(hazardous?.map(({ operation }) => operation.kind)).toEqual([
      expect.stringMatching(/^(set-networks|remove-unmanaged)$/),
    ]);
    expect(wiringOf(lab.host())).toEqual({ ovirtmgmt: "eth0 dhcp" });
    expect(lab.host().cluster).toBe("gluster");
  });
});

test.each(EVERY_ENGINE.filter(({ engine }) => engine >= "3.6"))(
  "the plan shows that engine $name takes a labelled network to the interface with its label",
  async (setup) => {
    const lab = await startLab(setup, {
      hostCount: 1,
      networks: { vm100: { vlan: 100, label: "red" } },
      hostDefaults: { networks: { vm100: { interface: "eth2", ipv4: "192.0.2.11/24" } }, labels: { eth1: ["red"] } },
    });
    const held = node1({ cluster: "gluster", networks: { vm100: { interface: "eth2" } } });
    expect(await lab.refusalCodes(held)).toEqual(["held-by-label"]);
    expect(fieldsOf(await lab.converge(node1({ cluster: "gluster" })))).toEqual([
      "cluster",
      "networks.vm100.interface",
    ]);
    expect(wiringOf(lab.host()).vm100).toBe("eth1 192.0.2.11/255.255.255.0");
  },
);
