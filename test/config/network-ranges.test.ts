import { describe, expect, test } from "vitest";
import { parseConfig } from "../../src/config/parse-config.js";
import type { HostformError } from "../../src/model/diagnostic.js";

const read = (text: string) => parseConfig(`version: 1\n${text}`, "f.yaml").desired;
const defined = (networks: string) =>
  read(`dataCenters: { d: { networks: { ${networks} } } }`).dataCenters?.[0]?.networks;

function mistakesOf(attempt: () => unknown): string[] {
  try {
    attempt();
  } catch (error) {
    return (error as HostformError).diagnostics.map(({ code, position }) => `${code} ${position?.line}`);
  }
  return [];
}

describe("a range of networks", () => {
  test("gives each its name and number", () => {
    const entry = 'vlan: 1000+n, description: "Tenant {n:03}", vnicProfiles: { "{name}-in": {} }';
    expect(defined(`"t[09:10]": { ${entry} }`)).toEqual([
      { name: "t09", vlan: 1009, description: "Tenant 009", vnicProfiles: [{ name: "t09-in" }] },
      { name: "t10", vlan: 1010, description: "Tenant 010", vnicProfiles: [{ name: "t10-in" }] },
    ]);
  });

  test.each([
    ["after it", '"v[1:2]": { vlan: "{n}", mtu: 1500 }, v2: { mtu: 9000 }'],
    ["before it", 'v2: { mtu: 9000 }, "v[1:2]": { vlan: "{n}", mtu: 1500 }'],
    [
      "in another document",
      '"v[1:2]": { vlan: "{n}", mtu: 1500 } } } }\n---\ndataCenters: { d: { networks: { v2: { mtu: 9000 }',
    ],
  ])("lies under a network's own entry %s", (_, networks) => {
    expect(defined(networks)?.toSorted((a, b) => a.name.localeCompare(b.name))).toEqual([
      { name: "v1", vlan: 1, mtu: 1500 },
      { name: "v2", vlan: 2, mtu: 9000 },
    ]);
  });

  test("on a host, {n} is the network's number and +n the host's", () => {
    const { hosts } = read('hosts: { h5: { networks: { "v[7:8]": { interface: eth1, ipv4: "10.{n}.0.10+n/24" } } } }');
    expect(hosts[0]?.networks).toMatchObject([
      { name: "v7", ipv4: { address: "10.7.0.15" } },
      { name: "v8", ipv4: { address: "10.8.0.15" } },
    ]);
  });

  test("can be absent, and a name that reads as one can be written", () => {
    expect(defined(`"v[1:2]": absent, '\\w[1:2]': { vlan: 3 }`)).toEqual([
      { name: "v1", absent: true },
      { name: "v2", absent: true },
      { name: "w[1:2]", vlan: 3 },
    ]);
  });

  test.each([
    ['"v[2:1]": {}', "invalid-range"],
    ['"v[1:20000]": {}', "invalid-range"],
    ['"v[a:c]": { vlan: "{n}" }', "invalid-range"],
    ['"v[1:3]": {}, "v[3:5]": {}', "overlapping-ranges"],
    ['"v[4094:4095]": { vlan: "{n}" }', "invalid-value"],
    ['"v[1:9]": { vlna: 1 }', "unknown-key"],
    ['v1: { vlan: "{n}" }', "invalid-value"],
    [`'\\v[1:2]': { vlan: x }`, "invalid-value"],
  ])("%s is one mistake, %s", (networks, code) => {
    expect(mistakesOf(() => defined(networks))).toEqual([`${code} 2`]);
  });

  test("counts towards the limit before it is expanded", () => {
    const entry = `{ dns: [${"a, ".repeat(200)}] }`;
    expect(mistakesOf(() => defined(`"v[1:10000]": ${entry}`))).toEqual(["too-large 2"]);
  });
});

describe("a network in a file of its own", () => {
  const MAIN = `
clusters: { c: { comment: main, networks: { old: {} } } }
profiles: { p: { cluster: c, networks: { old: { interface: eth1 } } } }
hosts: { "h[1:2]": { profile: p } }`;

  test("joins the cluster, the profile and the hosts of another, in either order", () => {
    const own = `
clusters: { c: { networks: { new: { required: false } } } }
profiles: { p: { networks: { new: { interface: eth2 } } } }
hosts: { "h[1:2]": { networks: { new: { ipv4: dhcp } } } }`;
    for (const text of [`${MAIN}\n---${own}`, `${own}\n---${MAIN}`]) {
      const { clusters, hosts } = read(text);
      expect(clusters).toEqual([
        { name: "c", comment: "main", networks: [{ name: "old" }, { name: "new", required: false }] },
      ]);
      expect(hosts[1]?.networks).toMatchObject([
        { name: "old", interface: "eth1" },
        { name: "new", interface: "eth2", ipv4: { method: "dhcp" } },
      ]);
    }
  });

  test.each(["clusters: { c: { networks: { old: {} } } }", "profiles: { p: { comment: x, networks: { new: {} } } }"])(
    "%s says too much",
    (text) => {
      expect(mistakesOf(() => read(`${MAIN}\n---\n${text}`))).toEqual(["declared-twice 7"]);
    },
  );
});

describe("the numbers of a host's name", () => {
  test("are padded, and taken by their place", () => {
    const agent = '{ type: apc, address: "pdu{n1:02}.example.com", options: { plug: "{n2}" } }';
    const ipv4 = '{ address: "10.{n1}.0.10+n/24", gateway: "10.{n1}.0.1" }';
    const profile = `address: "n{n:03}.example.com", powerManagement: { agents: [${agent}] }, networks: { s: { ipv4: ${ipv4} } }`;
    expect(read(`profiles: { p: { ${profile} } }\nhosts: { r3n07: { profile: p } }`).hosts[0]).toMatchObject({
      address: "n007.example.com",
      powerManagement: { agents: [{ address: "pdu03.example.com", options: { plug: "7" } }] },
      networks: [{ ipv4: { address: "10.3.0.17", gateway: "10.3.0.1" } }],
    });
  });

  test("must be there", () => {
    expect(mistakesOf(() => read('hosts: { h1: { address: "h{n2}" } }'))).toEqual(["invalid-address-pattern 2"]);
  });
});
