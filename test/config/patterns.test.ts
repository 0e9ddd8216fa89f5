/** Ranges, `+n`, `{name}`, inherited masks and aliases, as far as they need no engine. */
import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { parseConfig } from "../../src/config/parse-config.js";
import { formatIp } from "../../src/model/address.js";
import { errorsOf, givesOneError, hostsOf, withHost } from "./support.js";

const file = (...hosts: string[]): string => `version: 1\nhosts:\n${hosts.map((host) => `  ${host}\n`).join("")}`;
const ip = (value: string): string => `{ networks: { s: { ipv4: ${value} } } }`;

describe.each(["definitions", "patterns"])("the frozen example of %s", (name) => {
  const read = (suffix: string): string => readFileSync(`test/fixtures/v1-fleets/${name}${suffix}`, "utf8");

  test("keeps its meaning", () => {
    const { clusterProfiles: _, ...desired } = parseConfig(read(".yaml")).desired;
    expect(desired).toEqual(JSON.parse(read(".meaning.json")));
  });
});

test.each([
  ["a[8:10]", "a8 a9 a10"],
  ["a[08:10].x", "a08.x a09.x a10.x"],
  ["a[0:5:2]", "a0 a2 a4"],
  ["r[a:b]n[1:2]", "ran1 ran2 rbn1 rbn2"],
])("%s is %s", (range, names) => {
  expect(hostsOf(file(`${range}: {}`)).map(({ name }) => name)).toEqual(names.split(" "));
});

test("an entry lies over its range from any document, and its profile replaces the range's", () => {
  const profiles = "profiles: { p: { port: 1 }, q: { spmPriority: 2 } }\n---\n";
  expect(hostsOf(`${file("a2: { profile: q }")}${profiles}${file("a[1:2]: { profile: p, comment: x }")}`)).toEqual([
    { name: "a2", spmPriority: 2, comment: "x" },
    { name: "a1", port: 1, comment: "x" },
  ]);
});

test.each([
  [["{ netmask: 24, gateway: 192.0.2.1 }", "192.0.2.5"], "192.0.2.5/24 via 192.0.2.1"],
  [["{ netmask: 24, gateway: 192.0.2.1 }", "{ address: 192.0.2.5, gateway: 0.0.0.0 }"], "192.0.2.5/24"],
  [["{ netmask: 24, gateway: 192.0.2.1 }", "192.0.2.10+n", "192.0.2.5"], "192.0.2.5/24 via 192.0.2.1"],
  [["{ netmask: 24, gateway: 192.0.2.1 }", "dhcp"], "dhcp"],
  [["{ address: 192.0.2.9/24, gateway: 192.0.2.1 }", "192.0.2.5/24"], "192.0.2.5/24"],
  [["192.0.2.10+n/24", "{ gateway: 192.0.2.1 }"], "192.0.2.17/24 via 192.0.2.1"],
  [["10.0.0.250+n/16"], "10.0.1.1/16"],
])("the layers %j come to %s", (layers, expected) => {
  const profiles = layers.map((layer, index) => `p${index}: ${ip(layer)}`).join(", ");
  const names = layers.map((_, index) => `p${index}`).join(", ");
  const ipv4 = hostsOf(`${file(`h7: { profile: [${names}] }`)}profiles: { ${profiles} }`)[0]?.networks?.[0]?.ipv4;
  expect(ipv4 && formatIp(ipv4)).toBe(expected);
});

const MAC = '{ mac: "00:00:5e:00:53:11" }';
const clusterWith = (profile: string): string =>
  `version: 1\nclusters: { c: { profile: p } }\nprofiles:\n  p: ${profile}`;

test.each([
  [file("a[5:1]: {}"), "3:3 invalid-range"],
  [file("a[01:100]: {}"), "3:3 invalid-range"],
  [file("a[1:z]: {}"), "3:3 invalid-range"],
  [file("a[1:2:0]: {}"), "3:3 invalid-range"],
  [file("a[1-5]: {}"), "3:3 invalid-name"],
  [file("a[1:999999999999]: {}"), "3:3 invalid-range"],
  [file("a[1:200]b[1:200]: {}"), "3:3 invalid-range"],
  [file(..."abcdef".split("").map((name) => `${name}[1:10000]: {}`)), "8:3 too-large", "more than 50,000"],
  [file(`a[1:10000]: { tags: [${"t,".repeat(200)}] }`), "3:3 too-large", "more than 1 million"],
  [file("a[1:3]: {}", "a[3:5]: {}"), "4:3 overlapping-ranges", "first at f.yaml:3:3"],
  [file(`a[3:6]: ${ip("192.0.2.250+n/24")}`), "3:36 invalid-address-pattern", "This concerns a5 and a6"],
  [file("a9: { networks: { s: { ipv6: 2001:db8::f8+n/120 } } }"), "3:32 invalid-address-pattern"],
  [file(`a: ${ip("192.0.2.10+n/24")}`), "3:31 invalid-address-pattern"],
  [file('a: { address: "b{n}" }'), "3:17 invalid-address-pattern"],
  [file('a300: { address: "192.0.2.{n}" }'), "3:20 invalid-address-pattern"],
  [file(`a1: ${ip("192.0.2+n/24")}`), "3:32 invalid-address-pattern"],
  [file(`a256: ${ip('"192.0.2.{n}/24"')}`), "3:34 invalid-address"],
  [file(`a1: ${ip("{ netmask: 24 }")}`), "3:26 missing-key"],
  [file(`a[1:3]: ${ip("192.0.2.10+n/24")}`, `a1: ${ip("192.0.2.13/24")}`), "4:32 duplicate-address"],
  [file(`a[1:2]: ${ip("192.0.2.10+n/24")}`, "a2: { number: 1 }"), "3:36 duplicate-address", "hosts a1 and a2 share"],
  [
    `${file(...["a", "b", "c"].map((name) => `${name}[1:2]: { profile: p }`))}profiles: { p: ${ip("192.0.2.1+n/24")} }`,
    "6:41 duplicate-address",
    "hosts a1, b1 and c1 share",
  ],
  [
    file(`a[1:3]: ${ip("{ address: 192.0.2.10+n/24, gateway: 192.0.3.1 }")}`),
    "3:73 invalid-address",
    "This concerns a1, a2 and a3",
  ],
  [file(`a: { aliases: { l: ${MAC}, r: { mac: 0000.5E00.5311 } } }`), "3:62 duplicate-address"],
  [file(`a[1:2]: { aliases: { l: ${MAC} } }`), "3:34 duplicate-address", "hosts a1 and a2 share"],
  [file("a: { aliases: { l: { mac: 00:11 } } }"), "3:29 invalid-value"],
  [file('a: { aliases: { l: "00:00:5e:00:53:11" } }'), "3:22 invalid-value"],
  [file(`a: { aliases: { l: r, r: ${MAC} } }`), "3:22 alias-of-alias"],
  [file("a: { aliases: { l: eth1 }, bonds: { bond0: { slaves: [eth1, l] } } }"), "3:22 duplicate-slave"],
  [file("a: { aliases: { l: eth1 }, labels: { eth1: [x], l: [y] } }"), "3:51 duplicate-key"],
  [withHost("address: {name}.example.com"), "4:20 needs-quotes"],
  [withHost("address: {name}"), "4:5 invalid-value"],
  ["version: 1\nprofiles: { p: { number: 1 } }", "2:18 not-for-profile"],
  [`version: 1\nprofiles: { p: ${ip("{ netmask: 33 }")} }`, "2:52 invalid-address"],
  ["version: 1\nclusters: { c: { profile: q } }", "2:27 unknown-profile"],
  [clusterWith("{ state: absent }"), "4:15 not-for-cluster-profile"],
  [clusterWith("{ cluster: d }"), "4:17 not-for-cluster-profile"],
  [clusterWith(`{ aliases: { l: ${MAC} } }`), "4:22 not-for-cluster-profile"],
])("mistake %# is reported once, at its line", givesOneError);

test("a host that goes needs no number", () => {
  expect(errorsOf(`${file("old: { profile: p, state: absent }")}profiles: { p: ${ip("192.0.2.1+n/24")} }`)).toEqual([]);
});

describe("warnings", () => {
  const warningsOf = (...hosts: string[]): string[] =>
    (parseConfig(file(...hosts)).warnings ?? []).map(({ position, code }) => `${position?.line} ${code}`);
  const usual = `a[1:3]: ${ip("192.0.2.10+n/24")}`;

  test("name the host outside its peers' subnet, and the one with no address", () => {
    expect(warningsOf(usual, `b: ${ip("192.0.3.9/24")}`, "c: { networks: { s: {} } }")).toEqual([
      "4 odd-subnet",
      "5 no-address",
    ]);
  });

  test("name a host that comes to its own gateway", () => {
    const host = `a[1:2]: ${ip("{ address: 192.0.2.0+n/24, gateway: 192.0.2.1 }")}`;
    expect(warningsOf(host)).toEqual(["3 own-gateway"]);
  });

  test.each([`b[1:2]: ${ip("192.0.3.10+n/24")}`, `b: ${ip("none")}`, "b: { cluster: c, networks: { s: {} } }"])(
    "leave %s alone",
    (other) => expect(warningsOf(usual, other)).toEqual([]),
  );
});

test.each([
  [withHost("bonds: { bond0: { mode: lacp } }"), '"802.3ad"'],
  [withHost("bonds: { bond0: { port: [eth0, eth1] } }"), '"slaves"'],
  [withHost("bond: { name: bond0 }"), "bonds: { bond0:"],
  [withHost("networks: [{ name: s }]"), "Make each name a key"],
  [withHost("networks: { s: { boot_protocol: static } }"), '"ipv4: dhcp"'],
  [withHost("networks: { s: { address: 192.0.2.5 } }"), "ipv4: 192.0.2.11/24"],
  [withHost("networks: { s: { ipv4: static } }"), "static by being written"],
  [withHost("networks: { s: { ipv4: { address: [{ ip: 192.0.2.5 }] } } }"), "ipv4: 192.0.2.11/24"],
  [withHost("networks: { s: { ipv4: { dhcp: true } } }"), '"ipv4: dhcp"'],
  [withHost("networks: { s: { base-iface: eth0 } }"), '"interface"'],
  [withHost("state: present"), 'Write "up"'],
  [withHost("override_display: a"), '"consoleAddress"'],
  ["version: 1\ndataCenters: { d: { networks: { n: { vlan_tag: 5 } } } }", '"vlan"'],
  ["version: 1\ndataCenters: { d: { networks: { n: { vm_network: true } } } }", '"vm"'],
  ["version: 1\nclusters: { c: { networks: { n: { display: true } } } }", "roles:"],
])("the spelling of another tool, case %#, points to %s", (text, ours) => {
  expect(errorsOf(text)).toEqual([expect.stringContaining(ours)]);
});
