import { readFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { errorsOf, givesOneError, problemsOf, withHost } from "./support.js";

const network = (keys: string): string => withHost(`networks:\n  n: { ${keys} }`);
const bond = (keys: string): string => withHost(`bonds:\n  bond0: { ${keys} }`);
const hosts = (lines: string): string => `version: 1\nhosts:\n${lines.replace(/^/gm, "  ")}\n`;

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
    expect.objectContaining({ code: "unknown-profile" }),
  ]);
});

describe("a mistake is named with its place", () => {
  test.each([
    [withHost("adress: x"), "4:5 unknown-key", 'Did you mean "address"?'],
    [network("gatway: 192.0.2.1"), "5:12 unknown-key", 'Did you mean "gateway"? It belongs under "ipv4".'],
    [network("gateway: 192.0.2.1"), "5:12 unknown-key", 'It belongs under "ipv4".'],
    [network("vlan: 20"), "5:12 unknown-key", "VLAN tag and MTU belong to the logical network"],
    [network("ipv4:dhcp"), "5:12 unknown-key", "Put a space after the colon."],
    [withHost("state:up"), "4:5 invalid-value", "Put a space after the colon."],
    [withHost("networks:"), "4:5 missing-value", "Write {} for an empty one"],
    [withHost("comment:"), "4:5 missing-value", 'Write "" for an empty one'],
    [withHost('comment: "a\\0"'), "4:14 invalid-value"],
    [withHost("tags: a, b"), "4:11 invalid-value", "Write it in brackets"],
    [withHost("tags: [hostform-x]"), "4:12 reserved-tag"],
    [withHost("port: 1\nport: 2"), "5:5 duplicate-key", "first at f.yaml:4:5"],
    [withHost("port: 54,321"), "4:11 invalid-value"],
    [withHost("address: 192.0.2.999"), "4:14 invalid-address"],
    [withHost("permissions: [{ role: r }]"), "4:19 invalid-value"],
    [hosts("a: absent"), "3:6 invalid-value", "Write { state: absent }."],
    [hosts("a b: {}"), "3:3 invalid-name"],
    [`${withHost("profile: storag")}profiles: { storage: {} }`, "4:14 unknown-profile", 'Did you mean "storage"?'],
    ["version: 1\nprofiles: { a: { profile: b } }", "2:18 not-for-profile", "Profiles do not nest"],
    ["version: 1\nprofiles: { unused: { networks: { n: { ipv4: x } } } }", "2:46 invalid-address"],
    ["version: 1\nengine: { url: engine.example.com }", "2:16 invalid-url"],
    ["version: 2\nnovelty: 1", "1:10 unknown-version"],
    ["hosts: {}", "1:1 missing-version"],
    ['{ "formatVersion": 1 }', "1:1 not-a-configuration"],
  ])("%j", givesOneError);
});

describe("addresses", () => {
  test.each([
    ["ipv4: 192.0.2.5", "5:18 invalid-address"],
    ["ipv4: 192.0.2.5/33", "5:18 invalid-address"],
    ["ipv4: 192.0.2.5/2", "5:18 invalid-address"],
    ["ipv4: 192.0.2.05/24", "5:18 invalid-address", "Leave out leading zeros"],
    ["ipv4: 192.0.2.0/24", "5:18 invalid-address"],
    ["ipv4: 192.0.2.255/24", "5:18 invalid-address"],
    ["ipv4: dchp", "5:18 invalid-address", 'Did you mean "dhcp"?'],
    ["ipv4: 2001:db8::5/64", "5:18 invalid-address", 'It belongs under "ipv6".'],
    ["ipv4: { address: 192.0.2.5, netmask: 255.0.255.0 }", "5:49 invalid-address", "a mask without holes"],
    ["ipv4: { address: 192.0.2.5/24, netmask: 25 }", "5:52 invalid-address"],
    ["ipv4: { address: 192.0.2.5/25, gateway: 192.0.2.129 }", "5:52 invalid-address"],
    ["ipv6: { address: 2001:db8::5/64, gateway: 2001:db8:1::1 }", "5:54 invalid-address"],
    ["dns: [192.0.2.53, 192.0.2.53]", "5:30 duplicate-name-server"],
    ["dns: [2001:db8::53, 2001:DB8:0::53]", "5:32 duplicate-name-server"],
    ["dns: [ns.example.com]", "5:18 invalid-address"],
  ])("%s", (keys, expected, detail?) => givesOneError(network(keys), expected, detail));

  test.each(["ipv4: 192.0.2.0/31", "ipv4: 192.0.2.255/32", "ipv6: { address: 2001:db8::5/64, gateway: fe80::1 }"])(
    "%s is valid",
    (keys) => expect(errorsOf(network(keys))).toEqual([]),
  );
});

describe("bonds", () => {
  test.each([
    ["slaves: [eth1]", "5:16 invalid-value"],
    ["slaves: [eth1, eth1]", "5:31 duplicate-slave"],
    ["slaves: [eth1, bond1.20]", "5:31 invalid-slave"],
    ["slaves: [eth1, bond1]", "5:31 invalid-slave"],
    ["mode: 7", "5:22 invalid-value"],
    ["options: { mode: 4 }", "5:33 unknown-bond-option", 'Write "mode" beside "options".'],
    ["options: { miimom: 100 }", "5:35 unknown-bond-option", 'Did you mean "miimon"?'],
    ["options: { miimon: 100ms }", "5:35 invalid-bond-option"],
    ["options: { lacp_rate: quick }", "5:38 invalid-bond-option"],
    ["options: { arp_ip_target: gateway }", "5:42 invalid-bond-option"],
    ["options: { miimon: 100, arp_interval: 1000 }", "5:54 two-link-monitors"],
    ["options: { arp_interval: 1000, arp_ip_target: absent }", "5:62 missing-arp-target"],
    [
      "options: { num_grat_arp: 2, num_unsol_na: 3 }",
      "5:16 conflicting-bond-options",
      "They are one setting of the kernel",
    ],
    ["mode: 1, options: { lacp_rate: fast }", "5:47 option-not-in-mode"],
    ["slaves: [eth1, eth2], options: { primary: eth3 }", "5:58 primary-not-a-slave", 'Did you mean "eth1"?'],
  ])("%s", (keys, expected, detail?) => givesOneError(bond(keys), expected, detail));
});

describe("parts that do not fit together", () => {
  const shared = "\nprofiles: { p: { networks: { n: { ipv4: 192.0.2.11/24 } } } }";
  test.each([
    [withHost("bonds: { bond0: { slaves: [a, b] }, bond1: { slaves: [b, c] } }"), "4:59 duplicate-slave"],
    [withHost("bonds: { bond0: { slaves: [a, b] } }\nnetworks: { n: { interface: a } }"), "5:33 interface-is-slave"],
    [withHost("bonds: { bond0: absent }\nnetworks: { n: { interface: bond0 } }"), "5:33 interface-is-absent"],
    [
      network("interface: bond0.20"),
      "5:23 interface-is-vlan",
      "Write bond0; the VLAN tag belongs to the logical network.",
    ],
    [withHost("networks: { a: { ipv4: 192.0.2.5/24 }, b: { ipv4: 192.0.2.5/25 } }"), "4:55 duplicate-address"],
    [withHost("labels: { eth1: [x], eth2: [x] }"), "4:33 duplicate-label"],
    [
      withHost("powerManagement: { agents: [{ type: a, address: b }, { type: a, address: b }] }"),
      "4:58 duplicate-fence-agent",
    ],
    [
      hosts("a: { profile: p }\nb: { profile: p }\nc: { profile: p }") + shared,
      "7:41 duplicate-address",
      "hosts a, b and c share",
    ],
    [
      hosts("a: { address: x.example.com }\nb: { address: X.example.com }"),
      "4:17 duplicate-address",
      "hosts a and b share",
    ],
    [hosts("a: { renamedFrom: a }"), "3:21 invalid-rename"],
    [hosts("a: { renamedFrom: b }\nb: {}"), "3:21 invalid-rename"],
    [hosts("a: { renamedFrom: c }\nb: { renamedFrom: c }"), "4:21 invalid-rename"],
  ])("%j", givesOneError);

  test.each([
    hosts("a: { renamedFrom: b }\nb: { state: absent }"),
    hosts("a: { profile: p }\nb: { profile: p, state: absent }") + shared,
    hosts("a: { profile: p, cluster: east }\nb: { profile: p, cluster: west }") + shared,
  ])("%j is valid", (text) => expect(errorsOf(text)).toEqual([]));
});

describe("YAML that is broken, or would be misread", () => {
  test.each([
    ["", "1:1 empty-file"],
    ["# only a comment\n---\n", "1:1 empty-file"],
    ["version: 1\nengine:\n  username: a\n\turl: b\n", "4:1 invalid-yaml"],
    ["version: 1\nhosts:\n\th: {}\n", "3:1 invalid-yaml"],
    ["version: 1\nhosts:\n\u00a0\u00a0h: {}\n", "3:1 invalid-yaml"],
    ["version:\u00a01\n", "1:9 invalid-yaml"],
    ["```yaml\nversion: 1\n```\n", "1:1 invalid-yaml"],
    ["version: 1\n<<<<<<< HEAD\n", "2:1 merge-conflict"],
    [withHost('comment: "rack'), "4:18 invalid-yaml", "check that the file is not cut off"],
    [withHost("tags:\n  - a\n   - b"), "6:8 invalid-yaml"],
    [withHost("kernelParameters: [console=ttyS0,115200]"), "4:24 needs-quotes"],
    [withHost("comment: !shelf x"), "4:14 unsupported-tag"],
    [withHost("<<: *missing"), "4:9 invalid-anchor"],
    ["version: 1\nx-a: &a [*a]", "2:10 invalid-anchor"],
  ])("%j", givesOneError);

  test("an edit anywhere gives a result or errors with a place, never a crash", () => {
    const text = readFileSync(new URL("fleet.yaml", import.meta.url), "utf8");
    const inserted = fc.string({ unit: fc.constantFrom(..."{}[]:,&*!|>'\"#%-? \n\ta1"), maxLength: 3 });
    const property = fc.property(fc.nat(text.length), fc.nat(30), inserted, (at, cut, insert) => {
      for (const problem of problemsOf(text.slice(0, at) + insert + text.slice(at + cut))) {
        expect(problem).toMatchObject({
          code: expect.any(String),
          position: { file: "f.yaml" },
          excerpt: expect.any(String),
        });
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
