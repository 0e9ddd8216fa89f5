import { describe, expect, onTestFinished, test } from "vitest";
import type { CurrentFleet, CurrentHost } from "../../src/model/current.js";
import { inOrder } from "../../src/model/order.js";
import { engineData, indexOf, readData, recordings, startReplay } from "../support/replay.js";
import { everyHost, logIn } from "./mock-engine.js";
import { hasXmllint, records, xpath } from "./xmllint.js";

async function read(recording: string) {
  const replay = await startReplay(recording);
  onTestFinished(() => replay.close());
  const engine = await logIn(replay.origin);
  return { engine, ...(await engine.readFleet(everyHost("networks", "labels", "tags", "fenceAgents", "permissions"))) };
}

/** XPath has only strings, and gives an empty one for what is absent. */
const asText = (record: object): Record<string, string> =>
  Object.fromEntries(Object.entries(record).map(([key, value]) => [key, String(value ?? "")]));

/** A host lacks the fields that its engine does not show. */
const UNSET = { sshPort: "", sshFingerprint: "", spmPriority: "" };

const byId = <T extends { id?: string }>(items: readonly T[] = []): T[] =>
  items.toSorted((a, b) => String(a.id).localeCompare(String(b.id)));

describe.skipIf(!engineData || !hasXmllint)("each recorded engine reads as libxml2 reads it", () => {
  test("all thirteen are there", () => expect(recordings.length).toBeGreaterThanOrEqual(13));

  describe.each(recordings)("%s", (recording) => {
    const { api, responses, basePath, engineVersion } = indexOf(recording);
    const body = (path: string): string | undefined => responses[path] && readData(recording, responses[path]);
    const hostsXml = body("hosts") ?? "";
    const [at, state] = api === 3 ? ["@", "status/state"] : ["", "status"];

    test("the API and the hosts", async () => {
      const { engine, hosts } = await read(recording);
      expect([engine.info.apiVersion, new URL(engine.info.url).pathname]).toEqual([api, basePath]);
      expect(engine.info.version.startsWith(engineVersion)).toBe(true);
      const expected = records(hostsXml, "/hosts/host", {
        id: "@@/@id",
        name: "@@/name",
        address: "@@/address",
        clusterId: "@@/cluster/@id",
        status: `@@/${state}`,
        comment: "@@/comment",
        port: "@@/port",
        sshPort: "@@/ssh/port",
        sshFingerprint: "@@/ssh/fingerprint",
        spmPriority: api === 3 ? "@@/storage_manager/@priority" : "@@/spm/priority",
        spm: api === 3 ? "@@/storage_manager" : '@@/spm/status = "spm"',
        runningVms: "sum(@@/summary/total)",
        enabled: "@@/power_management/enabled",
        kdump: "@@/power_management/kdump_detection",
        cpuName: "@@/cpu/name",
        cpuSockets: `@@/cpu/topology/${at}sockets`,
        cpuCores: `@@/cpu/topology/${at}cores`,
        cpuMhz: "@@/cpu/speed",
        memoryBytes: "@@/memory[. > 0]",
        iscsiInitiator: "@@/iscsi/initiator",
      });
      expect(
        hosts.map((host) => asText({ ...UNSET, ...host, ...host.hardware, ...host.powerManagement })),
      ).toMatchObject(expected);
      expect(await engine.readHost(hosts[0].id)).toMatchObject({ name: expected[0].name, status: expected[0].status });
    });

    test("the clusters, each with its own networks or else its data center's", async () => {
      const { clusters } = await read(recording);
      const fields = {
        id: "@@/@id",
        name: "@@/name",
        dataCenterId: "@@/data_center/@id",
        gluster: '@@/gluster_service = "true"',
      };
      expect(clusters.map(asText)).toMatchObject(inOrder(records(body("clusters") ?? "", "/clusters/cluster", fields)));
      for (const cluster of clusters) {
        const own = body(`clusters/${cluster.id}/networks`);
        const path = `/networks/network[data_center/@id = "${cluster.dataCenterId}"][not(@id = preceding-sibling::network/@id)]`;
        const expected = records(own ?? body("networks") ?? "", path, {
          id: "@@/@id",
          name: "@@/name",
          vlan: "@@/vlan/@id",
          mtu: "sum(@@/mtu)",
          vm: engineVersion === "3.0.0" ? "true()" : '@@/usages/usage = "vm"',
          required: '@@/required = "true"',
          management: '@@/name = "ovirtmgmt" or @@/name = "rhevm"',
          external: "boolean(@@/external_provider)",
        });
        expect(cluster.networks.map(asText)).toMatchObject(inOrder(expected));
        expect(cluster.networksIncomplete).toBe(own ? undefined : true);
      }
    });

    test("the devices and attachments", async () => {
      for (const { id, networking } of (await read(recording)).hosts) {
        const embedded = `/hosts/host[@id = "${id}"]`;
        const nics = records(body(`hosts/${id}/nics`) ?? hostsXml, `/host_nics/host_nic | ${embedded}/nics/host_nic`, {
          id: "@@/@id",
          name: "@@/name",
          mac: `translate(@@/mac/${at}address, "ABCDEF", "abcdef")`,
          link: `@@/${state}`,
          speed: "@@/speed[. > 0]",
          mtu: "@@/mtu",
          bridged: "@@/bridged",
          protocol: "@@/boot_protocol",
          address: `@@/ip/${at}address`,
          netmask: `@@/ip/${at}netmask`,
          gateway: `@@/ip/${at}gateway`,
        });
        expect(nics).not.toEqual([]);
        expect(byId(networking?.devices).map((device) => asText({ ...device, ...device.ipv4 }))).toMatchObject(
          byId(nics),
        );

        const method = (family: string): string =>
          `@@//ip_address_assignment[ip/version = "${family}"]/assignment_method`;
        const stored = records(
          body(`hosts/${id}/networkattachments`) ?? hostsXml,
          `/network_attachments/network_attachment | ${embedded}/network_attachments/network_attachment`,
          { id: "@@/@id", nic: "@@/host_nic/@id", network: "@@/network/@id", v4: method("v4"), v6: method("v6") },
        );
        const hasAttachments = api === 4 || recording === "v3/ovirt-4.1-compat";
        expect(networking?.incomplete).toBe(hasAttachments && stored.length === 0 ? true : undefined);
        expect(networking?.attachmentIds).toHaveLength(stored.length);
        for (const attachment of stored) {
          const [network] = xpath(body("networks") ?? "", `/networks/network[@id = "${attachment.network}"]/name`);
          expect(networking?.attachmentIds).toContainEqual({ id: attachment.id, name: network });
          expect(networking?.layout.attachments.find((one) => one.network === network)).toMatchObject({
            interface: nics.find((nic) => nic.id === attachment.nic)?.name,
            ipv4: { method: attachment.v4 },
            ipv6: { method: attachment.v6 },
          });
        }
      }
    });

    test.runIf(Object.keys(responses).some((path) => path.endsWith("statistics")))("the statistics", async () => {
      const { engine, hosts } = await read(recording);
      for (const host of hosts) {
        const fields = {
          name: "@@/name",
          value: "@@/values/value/datum",
          unit: "@@/unit",
          kind: api === 3 ? "@@/type" : "@@/kind",
        };
        const expected = records(body(`hosts/${host.id}/statistics`) ?? "", "/statistics/statistic", fields);
        expect(expected.length).toBeGreaterThan(10);
        expect(await engine.readStatistics(host)).toEqual(
          expected.map(({ name, value, unit, kind }) => ({
            name,
            value: value ? Number(value) : null,
            unit: unit.toLowerCase(),
            kind: kind.toLowerCase(),
          })),
        );
      }
    });
  });
});

describe.skipIf(!engineData)("the oddities of recorded engines", () => {
  const attachments = ({ networking }: CurrentHost) => networking?.layout.attachments;

  test("3.0: an address with no protocol, a gateway of 0.0.0.0, and a network of another data center", async () => {
    const [stray, management] = attachments((await read("v3/rhev-3.0")).hosts[0]) ?? [];
    expect(stray).toMatchObject({ network: "iSCSI", interface: "eth1", unmanaged: true });
    expect(stray.ipv4).toEqual({ method: "static", address: "10.1.1.171", prefix: 24 });
    expect(management).toMatchObject({ network: "rhevm", interface: "eth0" });
    expect(management.ipv4).toEqual({
      method: "static",
      address: "192.168.252.119",
      prefix: 23,
      gateway: "192.168.252.1",
    });
  });

  test("3.1: static with an empty address is no usable setting", async () => {
    const { hosts } = await read("v3/rhev-3.1");
    expect(attachments(hosts[0])?.[0]).toEqual({ network: "iSCSI", interface: "em2", dns: [], properties: {} });
  });

  test("4.1 in API v3: two hosts are out of sync, and no network can be changed", async () => {
    const { hosts, clusters } = await read("v3/ovirt-4.1-compat");
    expect(hosts.map(({ networking }) => networking?.outOfSync.map(({ network }) => network))).toEqual([
      [],
      ["ovirtmgmt"],
      ["ovirtmgmt"],
    ]);
    expect(clusters[0].capabilities.networksReadOnly).toBe(true);
  });

  test("4.2: a VLAN device that is listed before its base", async () => {
    const { networking } = (await read("v4/level-4.2-vlan")).hosts[0];
    expect(networking?.layout.nics).toEqual(["eth0"]);
    expect(networking?.devices[1]).toMatchObject({
      name: "eth0.123",
      kind: "vlan",
      base: "eth0",
      vlan: 123,
      network: "vlan123t",
    });
  });

  test("4.3: a cluster's own list has the roles", async () => {
    const { clusters } = await read("v4/level-4.3-attachments");
    expect(clusters.find((cluster) => !cluster.networksIncomplete)?.networks[0].roles).toEqual([
      "display",
      "migration",
      "default_route",
    ]);
  });

  test("the fleet that was recorded in both API versions is the same fleet", async () => {
    const shared = ({ hosts, clusters }: CurrentFleet) => ({
      clusters: byId(clusters).map(({ id, name, networks }) => ({ id, name, networks })),
      hosts: hosts.map(({ id, name, address, clusterId, status, spm, spmPriority, port, networking }) => ({
        fields: [id, name, address, clusterId, status, spm, spmPriority, port],
        nics: networking?.layout.nics,
        outOfSync: networking?.outOfSync,
        attachments: networking?.layout.attachments.map(({ ipv6, ...rest }) => rest),
      })),
    });
    const v3 = shared(await read("v3/ovirt-4.1-compat"));
    expect(v3.hosts).toHaveLength(3);
    expect(shared(await read("v4/ovirt-4.2-three-hosts"))).toEqual(v3);
  });
});

describe.skipIf(!engineData)("the fleets that were recorded whole", () => {
  /** One value for each host that has any. */
  async function byHost<T>(recording: string, pick: (host: CurrentHost) => readonly T[] | undefined) {
    const { hosts } = await read(`live/snapshot-${recording}`);
    return Object.fromEntries(hosts.flatMap((host) => (pick(host)?.length ? [[host.name, pick(host)]] : [])));
  }
  const bond = (name: string, slaves: string, mode: string, others = {}) => ({
    name,
    slaves: slaves.split(" "),
    options: { mode, miimon: "100", ...others },
  });
  const [lacp, backup] = [bond("bond0", "eth2 eth3", "4"), bond("bond0", "eth2 eth3", "1")];
  const v3Bonds = {
    node1: [bond("bond0", "eth0 eth1", "1"), bond("bond1", "eth2 eth3", "4", { lacp_rate: "1" })],
    node5: [lacp],
  };
  const v4Bonds = {
    node1: [bond("bond0", "eth2 eth3", "4", { xmit_hash_policy: "2" }), bond("bond1", "eth0 eth1", "1")],
    node2: [lacp],
  };

  test.each([
    ["3.4", v3Bonds],
    ["3.5", { ...v3Bonds, gs1: [lacp], gs2: [backup], gs3: [backup] }],
    ["4.5", v4Bonds],
  ])("%s: the bonds", async (recording, expected) => {
    expect(await byHost(recording, ({ networking }) => networking?.layout.bonds)).toEqual(expected);
  });

  test.each(["3.4", "3.5"])("%s: the label", async (recording) => {
    expect(await byHost(recording, ({ networking }) => networking?.layout.labels)).toEqual({
      node5: [{ name: "prod", interface: "eth5" }],
    });
  });

  const ipmi = { type: "ipmilan", username: "fence", order: 1 };
  const strip = { type: "apc", address: "192.0.2.250", username: "fence", order: 2 };
  const tuned = { ...ipmi, address: "192.0.2.103", options: { power_wait: "4", lanplus: "0" } };

  test.each([
    ["3.4", "node3", [tuned, { ...strip, options: { port: "3" } }]],
    ["3.5", "node3", [{ ...ipmi, address: "192.0.2.3" }, strip]],
    ["4.5", "node1", [{ ...ipmi, address: "192.0.2.201", options: { lanplus: "1" } }]],
  ])("%s: the fence agents", async (recording, name, agents) => {
    const found = await byHost(recording, ({ fenceAgents }) => fenceAgents);
    expect(Object.keys(found)).toEqual([name]);
    expect(found[name]).toMatchObject(agents);
  });
});
