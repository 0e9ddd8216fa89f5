import { describe, expect, test } from "vitest";
import type { FleetScope } from "../../src/engine/engine.js";
import type { Received, Response } from "../support/loopback.js";
import { computed, everyHost, failureOf, fault, inTurn, type Mock, mockEngine, type Routes } from "./mock-engine.js";
import {
  clusterNetworks,
  clusterXml,
  hostXml,
  nic,
  sampleHost,
  V3_NICS,
  V4_ATTACHMENTS,
  V4_NICS,
} from "./sample-host.js";

const MARKER = '<tag id="id-marker"><name>hostform-unsaved</name></tag>';
const tagsOf = (name: string): string =>
  `<tags><tag id="id-rack4"><name>rack4</name></tag>${name === "n2" ? MARKER : ""}</tags>`;
const namesUpTo = (count: number): string[] => Array.from({ length: count }, (_, index) => `n${index + 1}`);

/** Alike hosts, of which n2 bears a marker. `follow` says what the engine does with that parameter. */
function fleet(release: string, size: number, follow: "works" | "ignored" | "fails" = "works"): Promise<Mock> {
  const names = namesUpTo(size);
  const embedding = (list: (links: string[], request: Received) => string) =>
    computed((request): Response => {
      const links = request.query.get("follow")?.split(/[,.]/) ?? [];
      if (links.length && follow === "fails") return { status: 500, body: "<html>Internal Server Error</html>" };
      return list(follow === "works" ? links : [], request);
    });
  const hosts = embedding((links, { query }) => {
    const search = query.get("search") ?? "";
    const [page, max] = [Number(/page (\d+)/.exec(search)?.[1] ?? 1), Number(query.get("max") ?? size)];
    const listed = search.startsWith("tag=") ? ["n2"] : names.slice((page - 1) * max, page * max);
    const embedded = (name: string): string => (links.includes("tags") ? tagsOf(name) : "");
    return `<hosts>${listed.map((name) => hostXml(release, name, embedded(name))).join("")}</hosts>`;
  });
  const routes: Routes = {
    "/hosts": hosts,
    "/clusters": embedding(
      (links) => `<clusters>${clusterXml(release, "main", links.length ? clusterNetworks(true) : "")}</clusters>`,
    ),
    "/clusters/id-main/networks": clusterNetworks(true),
    "/tags": `<tags>${MARKER}</tags>`,
  };
  for (const name of names) {
    routes[`/hosts/id-${name}/nics`] = release < "4" ? V3_NICS : V4_NICS;
    routes[`/hosts/id-${name}/networkattachments`] = V4_ATTACHMENTS;
    routes[`/hosts/id-${name}/tags`] = tagsOf(name);
  }
  return mockEngine(release, routes, { hosts: size });
}

async function requestsFor(mock: Mock, scope: FleetScope): Promise<string[]> {
  await mock.engine.readFleet(scope);
  await mock.engine.close();
  return mock.requests.map(({ url }) => url);
}

describe("what is asked for, from login to logout", () => {
  test.each(["3.4", "4.5"])("on %s, what is not in scope is not fetched", async (release) => {
    expect((await requestsFor(await fleet(release, 30), everyHost())).join()).not.toMatch(
      /nics|attachments|agents|permissions/,
    );
    const one: FleetScope = {
      aspects: ["networks"],
      aspectsOf: ({ name }) => (name === "n7" ? ["networks"] : []),
    };
    const requests = await requestsFor(await fleet(release, 30), one);
    expect(requests.filter((url) => url.includes("nics"))).toEqual(["/ovirt-engine/api/hosts/id-n7/nics"]);
  });
});

describe.each([
  ["3.4", "ignored"],
  ["4.1", "ignored"],
  ["4.5", "works"],
  ["4.5", "ignored"],
  ["4.5", "fails"],
] as const)("engine %s, where follow %s", (release, follow) => {
  test("gives every host with its networks, tags and markers", async () => {
    const { engine } = await fleet(release, 51, follow);
    const { hosts } = await engine.readFleet(everyHost("networks", "tags"));
    expect(hosts.map(({ name }) => name)).toEqual(namesUpTo(51));
    for (const { networking, tags } of hosts) {
      expect(networking?.layout.attachments.map((one) => `${one.network}@${one.interface}`)).toEqual([
        "ovirtmgmt@eth0",
        "storage@bond0",
        "vm100@eth3",
      ]);
      expect(tags).toEqual([{ id: "id-rack4", name: "rack4" }]);
    }
  });

  test("finds the markers when tags are not in scope", async () => {
    const { hosts } = await (await fleet(release, 3, follow)).engine.readFleet(everyHost());
    expect(hosts.map(({ markers, tags }) => [markers, tags])).toEqual([
      [[], undefined],
      [[{ id: "id-marker", name: "hostform-unsaved" }], undefined],
      [[], undefined],
    ]);
  });
});

test("a host removed between the count and the list is no error", async () => {
  const entryPoint = (total: number) => `<api><summary><hosts><total>${total}</total></hosts></summary></api>`;
  const { engine } = await mockEngine("3.4", { "": inTurn(entryPoint(1), entryPoint(0)) });
  expect((await engine.readFleet(everyHost())).hosts).toEqual([]);
});

describe("a host's layout", () => {
  const nics = ["eth0", "eth1", "eth2", "eth3", "eth4", "eth5"];
  const management = { method: "static", address: "192.0.2.11", prefix: 24, gateway: "192.0.2.1" };
  const storage = { method: "static", address: "198.51.100.11", prefix: 24 };

  test("on 3.4, where only its name marks a VLAN device, and a lease is no setting", async () => {
    expect((await sampleHost("3.4")).layout).toEqual({
      nics,
      bonds: [{ name: "bond0", slaves: ["eth1", "eth2"], options: { miimon: "100", mode: "802.3ad" } }],
      attachments: [
        { network: "ovirtmgmt", interface: "eth0", ipv4: management, dns: [], properties: {} },
        { network: "storage", interface: "bond0", ipv4: storage, dns: [], properties: {} },
        { network: "vm100", interface: "eth3", ipv4: { method: "dhcp" }, dns: [], properties: {} },
      ],
      labels: [],
    });
  });

  test("on 4.5, with IPv6, DNS, properties and labels", async () => {
    const labels = '<network_labels><network_label id="prod"/></network_labels>';
    const [none, ipv6] = [{ method: "none" }, { method: "static", address: "2001:db8::11", prefix: 64 }];
    expect((await sampleHost("4.5", { "/hosts/id-gs1/nics/id-eth3/networklabels": labels })).layout).toEqual({
      nics,
      bonds: [{ name: "bond0", slaves: ["eth1", "eth2"], options: { mode: "4", xmit_hash_policy: "2" } }],
      attachments: [
        { network: "ovirtmgmt", interface: "eth0", ipv4: management, ipv6: none, dns: ["192.0.2.53"], properties: {} },
        {
          network: "storage",
          interface: "bond0",
          ipv4: storage,
          ipv6,
          dns: [],
          properties: { fcoe: "enable=yes,dcb=no" },
        },
        { network: "vm100", interface: "eth3", ipv4: { method: "dhcp" }, ipv6: none, dns: [], properties: {} },
      ],
      labels: [{ name: "prod", interface: "eth3" }],
    });
  });

  test.each(["3.6", "4.5"])("on %s, a network that the cluster lacks is unmanaged", async (release) => {
    const list = `<host_nics>${nic("eth4", "<network><name>old_san</name></network>")}</host_nics>`;
    const { layout } = await sampleHost(release, { "/hosts/id-gs1/nics": list });
    expect(layout.attachments).toMatchObject([{ network: "old_san", interface: "eth4", unmanaged: true }]);
  });

  test("what is out of sync is named by an attachment, and worked out where there is none", async () => {
    const report = (name: string, inSync: boolean) =>
      `<reported_configuration><actual_value>9000</actual_value><expected_value>1500</expected_value><in_sync>${inSync}</in_sync><name>${name}</name></reported_configuration>`;
    const reports = `<in_sync>false</in_sync><reported_configurations>${report("vlan", true)}${report("mtu", false)}</reported_configurations>`;
    const v4 = await sampleHost("4.5", {
      "/hosts/id-gs1/networkattachments": V4_ATTACHMENTS.replace("<in_sync>true</in_sync>", reports),
    });
    const v3 = await sampleHost("3.5", {
      "/hosts/id-gs1/nics": V3_NICS.replace(
        "</host_nic>",
        "<mtu>9000</mtu><custom_configuration>true</custom_configuration>$&",
      ),
    });
    for (const { context } of [v3, v4]) {
      expect(context.host?.networking?.outOfSync).toEqual([
        { network: "ovirtmgmt", mismatches: [{ property: "mtu", expected: "1500", actual: "9000" }] },
      ]);
    }
  });
});

test.each([
  ["3.0", { networkCalls: "per-nic", labels: false }],
  [
    "3.4",
    { networkCalls: "whole-layout", fenceAgents: "merged", labels: true, properties: false, networksReadOnly: false },
  ],
  ["3.5", { fenceAgents: "replaced", properties: true, placeholderBonds: [], untaggedVmNetworkShares: false }],
  ["3.6", { fenceAgents: "collection", untaggedVmNetworkShares: true, ipv6: false }],
  ["4.1", { networkCalls: "delta", ipv6: true, dns: false }],
  ["4.3.1", { savesWithNetworkCall: false, freeBondNames: true, installsWithoutActivating: true }],
  ["4.4.4", { savesWithNetworkCall: true, rebootChoice: false }],
  ["4.4.5.11", { rebootChoice: true }],
])("engine %s can do %o", async (release, capabilities) => {
  expect((await sampleHost(release)).context.cluster.capabilities).toMatchObject(capabilities);
});

test("a product that is numbered below its engine is known by its hosts' links", async () => {
  const { context } = await sampleHost("3.1", { "/hosts": `<hosts>${hostXml("3.5", "gs1")}</hosts>` });
  expect(context.cluster.capabilities).toMatchObject({ fenceAgents: "replaced", refusesBrickAddressChange: true });
});

describe("other reads", () => {
  test("a name is matched exactly, and one that the search grammar cannot carry is not searched for", async () => {
    const hosts = ["hv1", "hv10", "HV1"].map((name) => hostXml("4.5", name)).join("");
    const { engine, asked } = await mockEngine("4.5", { "/hosts": `<hosts>${hosts}</hosts>` });
    expect((await engine.findHosts("hv1")).map(({ id }) => id)).toEqual(["id-hv1"]);
    expect(await engine.findHosts("x or name=*&max=1")).toEqual([]);
    expect(asked("/hosts").map(({ query }) => [...query])).toEqual([[["search", "name=hv1"]], []]);
  });

  test("events are the newer ones of this host only, oldest first", async () => {
    const event = (id: number, host: string) =>
      `<event id="${id}"><description>E${id} &#233;</description><code>505</code><severity>error</severity><host id="${host}"/></event>`;
    const { engine } = await mockEngine("4.5", {
      "/events": `<events>${event(9, "a")}${event(8, "b")}${event(7, "a")}${event(6, "a")}</events>`,
    });
    expect(await engine.newestEventId()).toBe(9);
    expect(await engine.readEvents({ id: "a", name: "hv1" }, 6)).toEqual(
      [7, 9].map((id) => ({ id, code: 505, severity: "error", description: `E${id} é` })),
    );
  });

  test("volumes keep the order of their bricks, and a missing list is not taken for none", async () => {
    const brick = (host: string, state: string) =>
      `<brick id="b"><name>${host}:/b</name><server_id>${host}</server_id><status><state>${state}</state></status></brick>`;
    const volume = `<gluster_volume id="v"><name>data</name><volume_type>REPLICATE</volume_type><replica_count>2</replica_count>
      <options><option name="cluster.quorum-type" value="auto"/></options><status><state>up</state></status></gluster_volume>`;
    const { engine, context } = await sampleHost("3.4", {
      "/clusters/id-main/glustervolumes": inTurn(`<gluster_volumes>${volume}</gluster_volumes>`, undefined),
      "/clusters/id-main/glustervolumes/v/bricks": `<bricks>${brick("z", "up")}${brick("a", "down")}</bricks>`,
    });
    const cluster = { ...context.cluster, gluster: true };
    const bricks = [
      { hostId: "z", name: "z:/b", up: true },
      { hostId: "a", name: "a:/b", up: false },
    ];
    expect(await engine.readVolumes(cluster)).toMatchObject([
      {
        name: "data",
        up: true,
        type: "replicate",
        replicaCount: 2,
        options: { "cluster.quorum-type": "auto" },
        bricks,
      },
    ]);
    expect((await failureOf(engine.readVolumes(cluster))).failure).toBe("not-found");
  });

  test("users go by their login name, and permissions by ids", async () => {
    const { engine, context } = await sampleHost("4.5", {
      "/roles": '<roles><role id="r"><name>HostAdmin</name></role></roles>',
      "/users": '<users><user id="u"><name>Jo</name><user_name>jo@internal-authz</user_name></user></users>',
      "/groups": "<groups/>",
      "/clusters/id-main/permissions":
        '<permissions><permission id="p"><role id="r"/><user id="u"/></permission></permissions>',
    });
    expect((await engine.readDirectory()).users).toEqual([
      { id: "u", name: "jo@internal", aliases: ["jo@internal-authz", "jo"] },
    ]);
    expect(await engine.readClusterPermissions(context.cluster)).toEqual([{ roleId: "r", userId: "u" }]);
  });

  test("a user who may not list tags sees none", async () => {
    const { engine } = await mockEngine("3.4", {
      "/tags": fault(400, "query execution failed due to insufficient permissions."),
    });
    expect(await engine.readTags()).toEqual([]);
  });
});
