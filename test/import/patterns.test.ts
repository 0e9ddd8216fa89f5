import fc from "fast-check";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { parseConfig } from "../../src/config/parse-config.js";
import { staticAddress } from "../../src/model/address.js";
import type { CurrentHost } from "../../src/model/current.js";
import { attached, fileOf, imported, liveHost, meaning, wired } from "./live-fleet.js";

const BOND = { name: "bond0", slaves: ["eth2", "eth3"], options: { mode: "4", miimon: "100" } };

const numbers = (first: number, count: number): number[] => Array.from({ length: count }, (_, index) => first + index);
const ipv4At = (offset: number): string => `10.0.${offset >> 8}.${offset & 255}`;
const fencedAt = (address: string): Partial<CurrentHost> => ({
  fenceAgents: [{ type: "ipmilan", address, username: "fence", order: 1, options: {} }],
});
const storageAt = (fields: Parameters<typeof attached>[2]): Partial<CurrentHost> => ({
  networking: wired({ bonds: [BOND], attachments: [attached("storage", "bond0", fields)] }),
});

function regular(n: number, fields: Partial<CurrentHost> = {}): CurrentHost {
  return liveHost(`gs${String(n).padStart(2, "0")}`, {
    sshFingerprint: `SHA256:${n}`,
    ...storageAt({
      ipv4: staticAddress(`192.0.2.${10 + n}`, 24, "192.0.2.1"),
      ipv6: staticAddress(`2001:db8::${n.toString(16)}`, 64),
    }),
    ...fencedAt(`bmc${n}.example.com`),
    ...fields,
  });
}

test("exceptions stand as exceptions, and a gap ends a range", () => {
  const odd: Record<number, Partial<CurrentHost>> = {
    7: { status: "maintenance" },
    17: storageAt({ ipv4: staticAddress("192.0.2.200", 24), ipv6: staticAddress("2001:db8::11", 64) }),
    18: { markers: [{ id: "m", name: "hostform-other" }] },
  };
  const text = imported([...numbers(1, 30), ...numbers(32, 9), 50].map((n) => regular(n, odd[n])));
  expect(text.slice(text.indexOf("profiles:"))).toMatchInlineSnapshot(`
    "profiles:
      new-host:
        address: "{name}.example.com"
        cluster: new
        bonds:
          bond0: { slaves: [eth2, eth3], mode: 802.3ad, options: { miimon: 100 } }
        networks:
          ovirtmgmt: { interface: eth0, ipv4: dhcp }
          storage: { interface: bond0, ipv4: { address: 192.0.2.10+n/24, gateway: 192.0.2.1 }, ipv6: 2001:db8::+n/64 }
        powerManagement:
          enabled: false
          agents:
            - { type: ipmilan, address: "bmc{n}.example.com", username: fence }

    # Not managed: the SSH fingerprints and public keys of the hosts in ranges. --no-profiles writes them.
    hosts:
      gs[01:30]:
        profile: new-host
      gs07:
        state: maintenance
      gs17:
        networks:
          storage: { ipv4: 192.0.2.200/24 }
      # An apply on this host is running or did not finish. A plan shows what is left.
      gs18: {}
      gs[32:40]:
        profile: new-host
      gs50:
        profile: new-host
        ssh: { fingerprint: SHA256:50 }
    "
  `);
});

test("racks that differ become ranges of their own", () => {
  const text = imported(numbers(1, 30).map((n) => regular(n, { comment: n > 10 && n <= 20 ? "rack B" : "rack A" })));
  expect(Object.keys(parse(text).hosts)).toEqual(["gs[01:10]", "gs[11:20]", "gs[21:30]"]);
});

test("without profiles every host is spelled out, with its fingerprint", () => {
  const text = imported(
    numbers(1, 5).map((n) => regular(n)),
    false,
  );
  expect(text).not.toMatch(/\{n|\+n|\[01/);
  expect(text.match(/fingerprint: /g)).toHaveLength(5);
});

test("a host does not inherit a fingerprint that clones share", () => {
  const text = imported(numbers(1, 9).map((n) => regular(n, n === 5 ? {} : { sshFingerprint: "SHA256:clone" })));
  expect(parse(text).hosts).toEqual({
    "gs[01:09]": { profile: "new-host" },
    gs05: { ssh: { fingerprint: "SHA256:5" } },
  });
});

/** How a fleet is named and addressed. */
const scheme = fc.record({
  head: fc.constantFrom("gs", "rack4-node", "", "10.1.1."),
  tail: fc.constantFrom("", ".example.com"),
  width: fc.constantFrom(1, 3),
  first: fc.constantFrom(0, 1, 8, 95),
  offset: fc.constantFrom(1, 10, 240),
  gateway: fc.constantFrom(undefined, "10.0.255.254"),
  bmc: fc.constantFrom<(name: string, n: number) => string>(
    (name) => `bmc-${name}`,
    (_, n) => `ipmi${n}.dc1.example.com`,
    (_, n) => ipv4At(2000 + n),
    (_, n) => `2001:db8:1::${(n + 1).toString(16)}`,
  ),
});
type Scheme = typeof scheme extends fc.Arbitrary<infer Value> ? Value : never;

function hostOf({ head, tail, width, offset, gateway, bmc }: Scheme, n: number): CurrentHost {
  const name = `${head}${String(n).padStart(width, "0")}${head.includes(".") ? "" : tail}`;
  return liveHost(name, {
    address: tail && name.endsWith(tail) ? name : `${name}.example.com`,
    sshFingerprint: `SHA256:${n}`,
    ...storageAt({ ipv4: staticAddress(ipv4At(offset + n), 16, gateway) }),
    ...fencedAt(bmc(name, n)),
  });
}

/** It loads, plans empty, and says all that the spelled-out file does but for the fingerprints. */
function expectFaithful(hosts: readonly CurrentHost[]): string {
  const text = imported(hosts);
  const kept = new Set(parseConfig(text).desired.hosts.flatMap(({ name, ssh }) => (ssh?.fingerprint ? [name] : [])));
  const expected = hosts.map((host) => (kept.has(host.name) ? host : { ...host, sshFingerprint: undefined }));
  expect(meaning(text), text).toEqual(meaning(fileOf(expected, false)));
  expect(text.includes("SSH fingerprints")).toBe(hosts.some((host) => host.sshFingerprint && !kept.has(host.name)));
  expect(fileOf(hosts.toReversed())).toBe(text);
  return text;
}

test("any regular fleet is one range", () => {
  const property = fc.property(scheme, fc.integer({ min: 4, max: 40 }), (rules, size) => {
    const text = expectFaithful(numbers(rules.first, size).map((n) => hostOf(rules, n)));
    expect(Object.keys(parse(text).hosts), text).toHaveLength(1);
    expect(text.trimEnd().split("\n").length).toBeLessThan(30);
  });
  fc.assert(property, { seed: 2, numRuns: 30 });
});

test("any irregular fleet means what it does spelled out", () => {
  const oddities: readonly ((host: CurrentHost, n: number) => CurrentHost[])[] = [
    () => [],
    (host) => [{ ...host, comment: "spare" }],
    (host) => [{ ...host, status: "maintenance", sshPort: 2222 }],
    (host) => [{ ...host, clusterId: "old" }],
    (host) => [{ ...host, fenceAgents: [] }],
    (host) => [{ ...host, networking: undefined }],
    (host) => [{ ...host, networking: wired() }],
    (host) => [{ ...host, sshFingerprint: undefined }],
    (host) => [{ ...host, ...storageAt({ ipv4: { method: "dhcp" } }) }],
    (host) => [{ ...host, name: `${host.name}x` }],
    (host, n) => [{ ...host, address: `other${n + 1}.example.com` }],
    (host, n) => [{ ...host, ...storageAt({ ipv4: staticAddress(`192.0.2.${250 - n}`, 24) }) }],
    (host, n) => [{ ...host, ...storageAt({ ipv4: staticAddress(`198.51.100.${(n % 94) + 1}`, 24) }) }],
    (host, n) => [host, liveHost(host.name.replace(String(n), `0${n}`), { address: `twin${n}.example.com` })],
  ];
  const stretch = fc.record({
    length: fc.integer({ min: 1, max: 6 }),
    oddity: fc.option(fc.constantFrom(...oddities), { freq: 2 }),
  });
  const property = fc.property(scheme, fc.array(stretch, { minLength: 2, maxLength: 8 }), (rules, stretches) => {
    const each = stretches.flatMap(({ length, oddity }) => Array.from({ length }, () => oddity));
    const hosts = each.flatMap((oddity, index) => {
      const n = rules.first + index;
      return oddity ? oddity(hostOf(rules, n), n) : [hostOf(rules, n)];
    });
    expectFaithful(hosts);
  });
  fc.assert(property, { seed: 3, numRuns: 50 });
});
