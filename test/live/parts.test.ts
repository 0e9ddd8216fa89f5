/** The parts of the live tests that the simulator cannot vouch for. */
import { describe, expect, onTestFinished, test } from "vitest";
import { serve } from "../support/loopback.js";
import { engineData, indexOf, startReplay } from "../support/replay.js";
import { Api, text } from "./api.js";
import { freeNics, recordOf } from "./host-state.js";
import { NetworkSupply } from "./networks.js";

describe.skipIf(!engineData)("the reader, on a recorded engine", () => {
  async function node1Of(recording: string) {
    const replay = await startReplay(recording);
    const api = new Api(replay.url, indexOf(recording).api, replay);
    onTestFinished(() => api.close().then(replay.close));
    const hosts = await api.search("hosts", "host");
    const idOf = (name: string) =>
      text(
        hosts.find((host) => text(host, "name") === name),
        "id",
      );
    return { api, idOf, state: await recordOf(api, idOf("node1")) };
  }

  test.each(["3.4", "3.5"])("%s: bonds, addresses, and the NICs that are free", async (version) => {
    const { api, idOf, state } = await node1Of(`live/snapshot-${version}`);
    expect(state.devices.bond1).toMatchObject({ slaves: ["eth2", "eth3"], options: { mode: "4", lacp_rate: "1" } });
    expect(state.devices["bond1.20"]).toMatchObject({ ipv4: "10.20.0.11/255.255.0.0", mtu: "9000" });
    expect(await freeNics(api, idOf("node1"), state)).toEqual(["eth5"]);
    // There eth5 bears a label.
    expect(await freeNics(api, idOf("node5"), await recordOf(api, idOf("node5")))).not.toContain("eth5");
  });

  test("4.5: bonds, addresses and fence agents", async () => {
    const { state } = await node1Of("live/snapshot-4.5");
    expect(state.devices.bond1).toMatchObject({ slaves: ["eth0", "eth1"], ipv4: "dhcp", options: { mode: "1" } });
    expect(state.devices["bond0.20"]).toMatchObject({ ipv4: "192.0.2.11/255.255.255.0", ipv6: "2001:db8::11/64" });
    expect(state.powerManagement).toContain("ipmilan 192.0.2.201");
  });
});

describe("networks that are made for a run", () => {
  /** An engine of networks alone, with one cluster. VLAN 4000 is taken. */
  async function start({ assigns = true, carried = "" } = {}) {
    const defined = new Map([["old", '<name>old</name><vlan id="4000"/>']]);
    const assigned = new Set<string>();
    const element = (id: string) => `<network id="${id}">${defined.get(id)}</network>`;
    const list = (ids: Iterable<string>) => `<networks>${[...ids].map(element).join("")}</networks>`;
    const server = await serve(({ method, path, body }) => {
      const id = path.split("/").at(-1) ?? "";
      if (method === "DELETE") return (path.includes("clusters") ? assigned : defined).delete(id) ? "" : undefined;
      if (method === "POST" && path === "/api/networks") {
        const made = `new${defined.size}`;
        defined.set(made, body.replace(/<\/?network>/g, ""));
        return element(made);
      }
      if (method === "POST" && !assigns) return { status: 400 };
      if (method === "POST") assigned.add(/id="(\w+)"/.exec(body)?.[1] ?? "");
      return {
        "/api/networks": list(defined.keys()),
        "/api/clusters/c": '<cluster><data_center id="dc"/></cluster>',
        "/api/clusters/c/networks": list(assigned),
        "/api/hosts": '<hosts><host id="h"><cluster id="c"/></host></hosts>',
        "/api/hosts/h/nics": `<host_nics><host_nic><network id="${carried}"/></host_nic></host_nics>`,
      }[path];
    });
    const api = new Api(`${server.origin}/api`, 4, { url: server.origin, token: "token" });
    onTestFinished(() => api.close().then(server.close));
    return {
      supply: new NetworkSupply(api, () => {}),
      requests: server.requests,
      left: () => [...defined.keys(), ...assigned],
    };
  }

  test("are optional, have a free VLAN tag and a name that 3.x takes, and are removed", async () => {
    const { supply, requests, left } = await start();
    const { untagged, tagged } = await supply.forCluster("c");
    expect([untagged?.vlan, tagged?.vlan]).toEqual([undefined, 3999]);
    expect(tagged?.name).toMatch(/^\w{1,15}$/);
    expect(
      requests
        .filter(({ method }) => method === "POST")
        .slice(2)
        .map(({ body }) => body),
    ).toEqual([
      `<network><name>${tagged?.name}</name><data_center id="dc"/><vlan id="3999"/><usages/></network>`,
      `<network id="new2"><name>${tagged?.name}</name><required>false</required></network>`,
    ]);
    expect(await supply.putBack()).toEqual([]);
    expect(left()).toEqual(["old"]);
  });

  test("are removed when the cluster would not take them", async () => {
    const { supply, left } = await start({ assigns: false });
    expect(await supply.forCluster("c")).toEqual({});
    expect(await supply.putBack()).toEqual([]);
    expect(left()).toEqual(["old"]);
  });

  test("stay while a host carries them", async () => {
    const { supply, left } = await start({ carried: "new1" });
    await supply.forCluster("c");
    expect(await supply.putBack()).toEqual([expect.stringContaining("a host still carries it")]);
    expect(left()).toEqual(["old", "new1", "new1"]);
  });
});
