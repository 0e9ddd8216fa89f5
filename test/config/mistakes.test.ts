import { readFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { errorsOf, problemsOf, withHost } from "./support.js";

const network = (keys: string): string => withHost(`networks:\n  n: { ${keys} }`);
const bond = (keys: string): string => withHost(`bonds:\n  bond0: { ${keys} }`);
const hosts = (lines: string): string => `version: 1\nhosts:\n${lines.replace(/^/gm, "  ")}\n`;

const givesOneError = (text: string, expected: string): void => {
  expect(errorsOf(text)).toEqual([expect.stringContaining(expected)]);
};

test("every mistake is reported in one run, in order, with its line", () => {
  expect(problemsOf(withHost("state: upp\nnetworks:\n  n: { ipv4: 192.0.2.300/24 }\nprofile: p"))).toEqual([
    {
      code: "invalid-value",
      message: '"state" must be one of up, maintenance, absent, not "upp".',
      hint: 'Did you mean "up"?',
      host: "h",
      position: { file: "f.yaml", line: 4, column: 12 },
      excerpt: "    state: upp",
    },
    expect.objectContaining({ position: { file: "f.yaml", line: 6, column: 18 } }),
    expect.objectContaining({ message: 'There is no profile "p".' }),
  ]);
});

describe("a mistake is named with its place", () => {
  test.each([
    [withHost("adress: x"), '4:5 Unknown key "adress". Did you mean "address"?'],
    [network("gatway: 192.0.2.1"), '5:12 Unknown key "gatway". Did you mean "gateway"? It belongs under "ipv4".'],
    [network("gateway: 192.0.2.1"), '5:12 Unknown key "gateway". It belongs under "ipv4".'],
    [network("vlan: 20"), "VLAN tag and MTU belong to the logical network"],
    [network("ipv4:dhcp"), '5:12 Unknown key "ipv4:dhcp". Put a space after the colon.'],
    [withHost("state:up"), "Put a space after the colon."],
    [withHost("networks:"), '4:5 "networks" has no value. Write {} for an empty one, or remove it.'],
    [withHost("comment:"), '4:5 "comment" has no value. Write "" for an empty one, or remove it.'],
    [withHost('comment: "a\\0"'), '4:14 "comment" must be text without control characters'],
    [withHost("tags: a, b"), "Write it in brackets"],
    [withHost("tags: [hostform-x]"), '4:12 The tag "hostform-x" starts with "hostform-"'],
    [withHost("port: 1\nport: 2"), '5:5 The key "port" is written twice, first at f.yaml:4:5.'],
    [withHost("port: 54,321"), "must be a whole number from 1 to 65535"],
    [withHost("address: 192.0.2.999"), '4:14 "192.0.2.999" is not an IPv4 address.'],
    [withHost("permissions: [{ role: r }]"), "must be a role with either a user or a group"],
    [hosts("a: absent"), "Write { state: absent }."],
    [hosts("a b: {}"), '3:3 The name "a b" must be 1 to 255 letters'],
    [
      `${withHost("profile: storag")}profiles: { storage: {} }`,
      '4:14 There is no profile "storag". Did you mean "storage"?',
    ],
    ["version: 1\nprofiles: { a: { profile: b } }", "Profiles do not nest"],
    ["version: 1\nprofiles: { unused: { networks: { n: { ipv4: x } } } }", '"x" is not an IPv4 address'],
    ["version: 1\nengine: { url: engine.example.com }", "2:16 The engine's URL is not an http or https URL."],
    ["version: 2\nnovelty: 1", '1:10 The file is of version "2", and this hostform reads version 1.'],
    ["hosts: {}", "No file states its version."],
    ['{ "formatVersion": 1 }', "This is a saved plan, not a configuration."],
  ])("%j", givesOneError);
});

describe("addresses", () => {
  test.each([
    ["ipv4: 192.0.2.5", "has no prefix or netmask"],
    ["ipv4: 192.0.2.5/33", '"33" is not a valid mask'],
    ["ipv4: 192.0.2.5/2", "shorter than any subnet's"],
    ["ipv4: 192.0.2.05/24", "Leave out leading zeros"],
    ["ipv4: 192.0.2.0/24", "the address of the subnet itself"],
    ["ipv4: 192.0.2.255/24", "the broadcast address"],
    ["ipv4: dchp", 'Did you mean "dhcp"?'],
    ["ipv4: 2001:db8::5/64", 'It belongs under "ipv6".'],
    ["ipv4: { address: 192.0.2.5, netmask: 255.0.255.0 }", "a mask without holes"],
    ["ipv4: { address: 192.0.2.5/24, netmask: 25 }", "The netmask means /25, but the address says /24."],
    ["ipv4: { address: 192.0.2.5/25, gateway: 192.0.2.129 }", "outside the subnet"],
    ["ipv6: { address: 2001:db8::5/64, gateway: 2001:db8:1::1 }", "outside the subnet"],
    ["dns: [ns.example.com]", "is not an IP address"],
  ])("%s", (keys, expected) => givesOneError(network(keys), expected));

  test.each(["ipv4: 192.0.2.0/31", "ipv4: 192.0.2.255/32", "ipv6: { address: 2001:db8::5/64, gateway: fe80::1 }"])(
    "%s is valid",
    (keys) => expect(errorsOf(network(keys))).toEqual([]),
  );
});

describe("bonds", () => {
  test.each([
    ["slaves: [eth1]", "a list of at least two NICs"],
    ["slaves: [eth1, eth1]", "5:31 bond0 lists eth1 twice."],
    ["slaves: [eth1, bond1.20]", "bond1.20 is a VLAN device"],
    ["slaves: [eth1, bond1]", "bond1 is a bond"],
    ["mode: 7", '"mode" must be one of balance-rr'],
    ["options: { mode: 4 }", 'Write "mode" beside "options".'],
    ["options: { miimom: 100 }", 'no bonding option "miimom". Did you mean "miimon"?'],
    ["options: { miimon: 100ms }", 'miimon must be a whole number, not "100ms".'],
    ["options: { lacp_rate: quick }", "lacp_rate must be one of slow, fast or its number"],
    ["options: { arp_ip_target: gateway }", "arp_ip_target must be IPv4 addresses"],
    ["options: { miimon: 100, arp_interval: 1000 }", "bond0 has both miimon and arp_interval."],
    ["options: { arp_interval: 1000, arp_ip_target: absent }", "has arp_interval and no arp_ip_target."],
    ["options: { num_grat_arp: 2, num_unsol_na: 3 }", "They are one setting of the kernel"],
    ["mode: 1, options: { lacp_rate: fast }", "in which the kernel refuses lacp_rate"],
    ["slaves: [eth1, eth2], options: { primary: eth3 }", "is not one of its slaves"],
  ])("%s", (keys, expected) => givesOneError(bond(keys), expected));
});

describe("parts that do not fit together", () => {
  const shared = "\nprofiles: { p: { networks: { n: { ipv4: 192.0.2.11/24 } } } }";
  test.each([
    [
      withHost("bonds: { bond0: { slaves: [a, b] }, bond1: { slaves: [b, c] } }"),
      "b is a slave of both bond0 and bond1.",
    ],
    [
      withHost("bonds: { bond0: { slaves: [a, b] } }\nnetworks: { n: { interface: a } }"),
      "5:33 The network n is on a, which is a slave of bond0.",
    ],
    [withHost("bonds: { bond0: absent }\nnetworks: { n: { interface: bond0 } }"), "which is absent"],
    [network("interface: bond0.20"), "Write bond0; the VLAN tag belongs to the logical network."],
    [withHost("networks: { a: { ipv4: 192.0.2.5/24 }, b: { ipv4: 192.0.2.5/25 } }"), "the address of both a and b"],
    [withHost("labels: { eth1: [x], eth2: [x] }"), "The label x is on both eth1 and eth2."],
    [withHost("powerManagement: { agents: [{ type: a, address: b }, { type: a, address: b }] }"), "is listed twice"],
    [
      hosts("a: { profile: p }\nb: { profile: p }\nc: { profile: p }") + shared,
      "The hosts a, b and c share 192.0.2.11 on n.",
    ],
    [hosts("a: { address: x.example.com }\nb: { address: X.example.com }"), "The hosts a and b share the address"],
    [hosts("a: { renamedFrom: a }"), "a is renamed from itself."],
    [hosts("a: { renamedFrom: b }\nb: {}"), "3:21 a is renamed from b, which is still declared."],
    [hosts("a: { renamedFrom: c }\nb: { renamedFrom: c }"), "Both a and b are renamed from c."],
  ])("%j", givesOneError);

  test.each([
    hosts("a: { renamedFrom: b }\nb: { state: absent }"),
    hosts("a: { profile: p }\nb: { profile: p, state: absent }") + shared,
    hosts("a: { profile: p, cluster: east }\nb: { profile: p, cluster: west }") + shared,
  ])("%j is valid", (text) => expect(errorsOf(text)).toEqual([]));
});

describe("YAML that is broken, or would be misread", () => {
  test.each([
    ["", "1:1 The file is empty."],
    ["# only a comment\n---\n", "1:1 The file is empty."],
    ["version: 1\nengine:\n  username: a\n\turl: b\n", "4:1 A tab is used for indentation"],
    ["version: 1\nhosts:\n\th: {}\n", "3:1 A tab is used for indentation"],
    ["version: 1\nhosts:\n\u00a0\u00a0h: {}\n", "3:1 This line is indented with a no-break space"],
    ["version:\u00a01\n", "1:9 The colon is followed by a no-break space"],
    ["```yaml\nversion: 1\n```\n", "1:1 This is the fence of a Markdown code block."],
    ["version: 1\n<<<<<<< HEAD\n", "2:1 This is the marker of a merge conflict."],
    [withHost('comment: "rack'), "check that the file is not cut off"],
    [withHost("tags:\n  - a\n   - b"), "6:8 This list item is indented too far"],
    [withHost("kernelParameters: [console=ttyS0,115200]"), "4:24 The comma after this kernel parameter"],
    [withHost("comment: !shelf x"), '4:14 The YAML tag "!shelf" is not supported.'],
    [withHost("<<: *missing"), '4:9 The alias "*missing" has no anchor above it.'],
    ["version: 1\nx-a: &a [*a]", "is inside the value that it refers to"],
  ])("%j", givesOneError);

  test("an edit anywhere gives a result or errors with a place, never a crash", () => {
    const text = readFileSync(new URL("fleet.yaml", import.meta.url), "utf8");
    const inserted = fc.string({ unit: fc.constantFrom(..."{}[]:,&*!|>'\"#%-? \n\ta1"), maxLength: 3 });
    const property = fc.property(fc.nat(text.length), fc.nat(30), inserted, (at, cut, insert) => {
      for (const problem of problemsOf(text.slice(0, at) + insert + text.slice(at + cut))) {
        expect(problem).toMatchObject({ position: { file: "f.yaml" }, excerpt: expect.any(String) });
      }
    });
    fc.assert(property, { seed: 1, numRuns: 400 });
  });
});

describe("a secret written by mistake is refused and not shown", () => {
  test.each([
    withHost("rootPassword: hunter2"),
    withHost("rootPassword: { value: hunter2 }"),
    withHost("rootPassword: { env: hunter2! }"),
    withHost("rootPassword: |\n  hunter2"),
    withHost("rootPassword:\nhunter2"),
    withHost("rootPassword: *hunter2"),
    withHost("rootPassword: !hunter2"),
    withHost('rootPassword: "hunter2'),
    withHost("rootPassword:hunter2\nport: 1"),
    withHost("rootPassword:\u00a0hunter2"),
    withHost("rootPasword: hunter2"),
    withHost("key: hunter2"),
    withHost("port: x # the password is hunter2"),
    withHost("ssh: root:hunter2"),
    hosts("h: { port: x, rootPassword: one,hunter2 }"),
    "version: 1\nx-s: &s hunter2\nengine: { password: *s, port: *s }",
    "version: 1\nengine: { url: 'https://admin:hunter2@engine.example.com' }",
    "version: 1\n\thunter2\nhosts: {}",
    "hunter2\n",
  ])("%j", (text) => {
    const problems = problemsOf(text);
    expect(problems).not.toEqual([]);
    expect(JSON.stringify(problems)).not.toContain("hunter2");
  });
});
