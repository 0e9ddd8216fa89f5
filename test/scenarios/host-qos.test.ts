/** A host's own QoS for a network is set in the engine, and no file can declare it. */
import { describe, expect, test } from "vitest";
import { NEWEST, node1, startLab } from "../support/lab.js";

const qos = { outbound_average_linkshare: "50", outbound_average_upperlimit: "800" };
const storage = { interface: "eth1", ipv4: "192.0.2.11/24" };
const ovirtmgmt = { properties: { bridge_opts: "forward_delay=1500" } };

describe.each([{ name: "3.6", engine: "3.6" } as const, NEWEST])(
  "on engine $name, a host's own QoS outlives",
  (setup) => {
    test.each([
      ["a change of another network", { storage, backup: { interface: "eth2" } }],
      ["a new address", { storage: { ipv4: "192.0.2.21/24" } }],
      ["a move to another interface", { storage: { interface: "eth3" } }],
    ])("%s", async (_, networks) => {
      const lab = await startLab(setup, node1({ networks: { ovirtmgmt, storage: { ...storage, qos } } }));
      await lab.converge(node1({ networks }));
      expect(lab.host().running.networks.storage?.qos).toEqual(qos);
    });
  },
);

test("a network without QoS cannot join one with the host's own, and can go on another interface", async () => {
  const lab = await startLab(NEWEST, node1({ networks: { storage: { ...storage, qos } } }));
  const on = (carrier: string) => node1({ unlisted: "keep", networks: { migration: { interface: carrier } } });
  expect(await lab.refusalCodes(on("eth1"))).toEqual(["cannot-share-interface"]);
  await lab.converge(on("eth2"));
  expect(lab.host().running.networks.migration?.interface).toBe("eth2");
});
