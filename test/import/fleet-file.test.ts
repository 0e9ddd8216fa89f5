import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { parse } from "yaml";
import { parseConfig } from "../../src/config/parse-config.js";
import { staticAddress } from "../../src/model/address.js";
import type { CurrentHost } from "../../src/model/current.js";
import { AWKWARD_NETWORKS, attached, fileOf, imported, liveHost, meaning, wired } from "./live-fleet.js";

const BOND = { name: "bond0", slaves: ["eth3", "eth2"], options: { xmit_hash_policy: "2", mode: "4", miimon: "100" } };
const AGENT = { type: "ipmilan", address: "192.0.2.201", username: "fence", order: 1, options: { lanplus: "1" } };

const storageNode = (number: number, fields: Partial<CurrentHost> = {}): CurrentHost =>
  liveHost(`gs${number}`, {
    networking: wired({
      bonds: [BOND],
      attachments: [attached("storage", "bond0", { ipv4: staticAddress(`192.0.2.${number}`, 24) })],
    }),
    ...fields,
  });

const withoutHeading = (text: string): string => text.slice(text.indexOf("version: 1"));

test("every field of a host is written", () => {
  const host = liveHost("hv1", {
    status: "maintenance",
    comment: "rack 4",
    port: 54322,
    sshPort: 2222,
    sshFingerprint: "SHA256:abc",
    spmPriority: -1,
    kernelParameters: "intel_iommu=on",
    powerManagement: { enabled: true, kdump: false, proxies: ["dc", "cluster"] },
    fenceAgents: [{ ...AGENT, type: "apc", options: {} }, AGENT],
    tags: [
      { id: "t1", name: "rack10" },
      { id: "t2", name: "rack4" },
    ],
    permissions: [
      { roleId: "r1", userId: "u1" },
      { roleId: "r1", groupId: "g1" },
    ],
    networking: wired({
      bonds: [BOND],
      labels: [{ name: "prod", interface: "eth1" }],
      attachments: [
        attached("vlan30", "eth1"),
        attached("storage", "bond0", {
          ipv4: staticAddress("192.0.2.11", 24, "192.0.2.1"),
          ipv6: staticAddress("2001:db8::11", 64),
          dns: ["192.0.2.53"],
          properties: { fcoe: "enable=yes,dcb=no" },
        }),
      ],
    }),
  });
  expect(withoutHeading(imported([host]))).toBe(`version: 1

hosts:
  hv1:
    address: hv1.example.com
    cluster: new
    state: maintenance
    comment: rack 4
    bonds:
      bond0: { slaves: [eth2, eth3], mode: 802.3ad, options: { miimon: 100, xmit_hash_policy: layer2+3 } }
    networks:
      ovirtmgmt: { interface: eth0, ipv4: dhcp }
      storage:
        interface: bond0
        ipv4: { address: 192.0.2.11/24, gateway: 192.0.2.1 }
        ipv6: 2001:db8::11/64
        dns: [192.0.2.53]
        properties: { fcoe: "enable=yes,dcb=no" }
    labels:
      eth1: [prod]
    ssh: { port: 2222, fingerprint: SHA256:abc }
    port: 54322
    spmPriority: -1
    kernelParameters: intel_iommu=on
    powerManagement:
      enabled: true
      kdump: false
      proxies: [dc, cluster]
      agents:
        - { type: apc, address: 192.0.2.201, username: fence, order: 1 }
        - { type: ipmilan, address: 192.0.2.201, username: fence, order: 1, options: { lanplus: 1 } }
    tags: [rack4, rack10]
    permissions:
      - { role: HostAdmin, group: ops }
      - { role: HostAdmin, user: alice@example.com }
`);
});

describe("profiles", () => {
  test("three alike hosts are one profile and four lines each", () => {
    const text = imported([3, 2, 1].map((number) => storageNode(number)));
    const hosts = [1, 2, 3].map(
      (number) => `  gs${number}:
    profile: new-host
    address: gs${number}.example.com
    networks:
      storage: { ipv4: 192.0.2.${number}/24 }
`,
    );
    expect(withoutHeading(text)).toBe(`version: 1

profiles:
  new-host:
    cluster: new
    bonds:
      bond0: { slaves: [eth2, eth3], mode: 802.3ad, options: { miimon: 100, xmit_hash_policy: layer2+3 } }
    networks:
      ovirtmgmt: { interface: eth0, ipv4: dhcp }
      storage: { interface: bond0 }

hosts:
${hosts.join("")}`);
  });

  test("the odd host out overrides the majority, and one with more wiring adds to the profile", () => {
    const { profiles, hosts } = parse(
      imported([
        liveHost("a", { spmPriority: 2 }),
        liveHost("b", { spmPriority: 2 }),
        liveHost("c", { spmPriority: 8 }),
        liveHost("d", { spmPriority: 2, networking: wired({ attachments: [attached("storage", "eth1")] }) }),
      ]),
    );
    expect(profiles["new-host"].spmPriority).toBe(2);
    expect(hosts.c).toEqual({ profile: "new-host", spmPriority: 8 });
    expect(hosts.d).toEqual({
      profile: "new-host",
      networks: { storage: { interface: "eth1", ipv4: "none" } },
    });
  });

  test("can be turned off", () => {
    const text = imported([liveHost("a"), liveHost("b")], false);
    expect(text).not.toContain("profile");
    expect(text).toContain("  b:\n    address: b.example.com\n    cluster: new\n    bonds: {}\n");
  });
});

describe("what a file cannot say becomes a comment", () => {
  const networking = (parts: Parameters<typeof wired>[0]): Partial<CurrentHost> => ({ networking: wired(parts) });
  const storage = (fields: Parameters<typeof attached>[2]): Partial<CurrentHost> =>
    networking({ attachments: [attached("storage", "eth1", fields)] });

  test.each<[string, Partial<CurrentHost>]>([
    [
      "old_san on eth1. The cluster has no such network.",
      networking({ attachments: [attached("old_san", "eth1", { unmanaged: true })] }),
    ],
    ["bonds.bond0.slaves.", networking({ bonds: [{ ...BOND, slaves: ["eth2"] }] })],
    ["bonds.team0.", networking({ bonds: [{ ...BOND, name: "team0" }] })],
    ["bonds.bond0.options.lacp_rate.", networking({ bonds: [{ ...BOND, options: { mode: "4", lacp_rate: "9" } }] })],
    [
      "labels.eth1.",
      networking({
        labels: [
          { name: "a.b", interface: "eth1" },
          { name: "c", interface: "eth1" },
        ],
      }),
    ],
    ["networks.storage.ipv4. The engine reports no usable address.", storage({ ipv4: undefined })],
    ["networks.storage.ipv4. The gateway", storage({ ipv4: staticAddress("192.0.2.5", 24, "198.51.100.1") })],
    ["networks.storage.properties.", storage({ properties: { a: "absent", b: "1" } })],
    ["networks.storage.properties.", storage({ properties: { " a": "1", b: "1" } })],
    ["networks.storage.properties. It may hold a secret.", storage({ properties: { chap: "password=hunter2" } })],
    ["bonds and networks.", { networking: undefined }],
    ["bonds and networks.", networking({ nics: [] })],
    ["kernelParameters. It may hold a secret.", { kernelParameters: "rd.iscsi.password=hunter2" }],
    [
      "the options of the fence agent at 192.0.2.201.",
      { fenceAgents: [{ ...AGENT, options: { community: "hunter2" } }] },
    ],
    ["powerManagement.agents.", { fenceAgents: [AGENT, { ...AGENT, order: 2 }] }],
    ["a permission.", { permissions: [{ roleId: "r1", userId: "unlisted-id" }] }],
  ])("%s (%#)", (comment, fields) => {
    const text = imported([liveHost("h", fields)]);
    expect(text).toContain(`\n  # Not managed: ${comment}`);
    expect(text).not.toMatch(/hunter2|unlisted-id/);
  });

  test("an address that two hosts have stays on the first", () => {
    const text = imported([storageNode(1), storageNode(2, { networking: storageNode(1).networking })]);
    expect(text).toContain(
      "# Not managed: networks.storage.ipv4. The hosts gs1 and gs2 share 192.0.2.1 on storage.\n  gs2:",
    );
  });

  test.each(["installing", "install_failed", "pending_approval"])("a host that is %s is left out", (status) => {
    expect(imported([liveHost("h", { status })])).toContain(`# Left out: h. Its status is ${status}.\nhosts: {}\n`);
  });

  test("so are a namesake and a name that a file cannot have", () => {
    const text = imported([liveHost("h", { clusterId: "old" }), liveHost("h"), liveHost("x\nprune: [new]")]);
    expect(text).toContain("# Left out: h in old.");
    expect(text).toContain("# Left out: x prune: [new]. The name");
    expect(parseConfig(text).desired).toMatchObject({ prune: [], hosts: [{ name: "h", cluster: "new" }] });
  });
});

test("a host that an apply has parked is not declared in maintenance", () => {
  const text = fileOf([liveHost("h", { status: "maintenance", markers: [{ id: "m", name: "hostform-activate" }] })]);
  expect(text).toContain("# An apply on this host is running or did not finish.");
  expect(text).not.toMatch(/state:|hostform-activate/);
});

test("an old engine gets only the keys that it honours", () => {
  const settings = { ipv6: { method: "dhcp" }, dns: ["192.0.2.53"], properties: { a: "b" } } as const;
  const host = liveHost("h", {
    clusterId: "old",
    kernelParameters: "quiet",
    powerManagement: { enabled: true, kdump: true, proxies: ["other_dc"] },
    networking: wired({ attachments: [attached("storage", "eth1", settings)] }),
  });
  expect(imported([host])).not.toMatch(/ipv6|dns|properties|kernel|kdump|proxies/);
});

test("any fleet plans empty, means the same with and without profiles, and does not depend on order", () => {
  const awkward = [
    "010",
    "1.10",
    "no",
    "null",
    "~",
    "<<",
    "absent",
    "__proto__",
    "a: b",
    "a #b",
    "- a",
    "*a",
    "x,y",
    "fe80::",
    "\u202e",
    "\u0085",
    "\ufeff",
    "a\r\nb",
    "a\u00a0",
    " ",
  ];
  const text = fc.oneof(fc.constantFrom(...awkward), fc.string({ unit: "binary", maxLength: 3 }), fc.string());
  const settings = fc.dictionary(text, text.filter(Boolean), { maxKeys: 2 });
  const rarely = <T>(odd: fc.Arbitrary<T>, usual: T): fc.Arbitrary<T> =>
    fc.oneof({ weight: 3, arbitrary: fc.constant(usual) }, odd);
  const ipv4 = fc.constantFrom(
    undefined,
    { method: "none" } as const,
    staticAddress("192.0.2.5", 24),
    staticAddress("192.0.2.6", 24, "192.0.2.1"),
  );
  const attachment = fc
    .tuple(
      fc.constantFrom("storage", "vlan30", "properties", ...AWKWARD_NETWORKS),
      rarely(fc.constant("eth2"), "eth1"),
      fc.record({ ipv4, properties: rarely(settings, {}) }),
    )
    .map((parts) => attached(...parts));
  const bond = fc.record(
    { mode: fc.constantFrom("1", "4", "9"), miimon: fc.constantFrom("100", "x"), lacp_rate: fc.constantFrom("0", "1") },
    { requiredKeys: [] },
  );
  const fields = fc.record({
    clusterId: rarely(fc.constant("old"), "new"),
    status: fc.constantFrom("up", "maintenance", "non_responsive", "non_operational", "reboot"),
    comment: rarely(text, ""),
    kernelParameters: rarely(text, "").map((parameters) => parameters.trim()),
    sshPort: fc.constantFrom(22, 2222),
    sshFingerprint: rarely(text, "aa:bb"),
    tags: rarely(fc.uniqueArray(text, { maxLength: 2 }), ["t"]).map((names) =>
      names.map((name) => ({ id: name, name })),
    ),
    fenceAgents: rarely(
      fc.array(
        fc.record({ username: text, options: settings }).map((own) => ({ ...AGENT, ...own })),
        { maxLength: 2 },
      ),
      [],
    ),
    networking: fc
      .record({
        attachments: fc.uniqueArray(attachment, { selector: ({ network }) => network, maxLength: 2 }),
        bonds: rarely(
          bond.map((options) => [{ ...BOND, options }]),
          [],
        ),
        labels: rarely(fc.constant([{ name: "prod", interface: "eth1" }]), []),
      })
      .map(wired),
  });
  const fleet = fc
    .array(fields, { maxLength: 8 })
    .map((all) => all.map((own, index) => liveHost(awkward[index] ?? "", own)));
  const property = fc.property(fleet, (hosts) => {
    const file = imported(hosts);
    expect(meaning(file)).toEqual(meaning(imported(hosts, false)));
    expect(fileOf(hosts.toReversed())).toBe(file);
    expect(file.replaceAll("\n", "")).not.toMatch(/[\p{Cc}\p{Bidi_Control}]/u);
  });
  fc.assert(property, { seed: 1, numRuns: 150 });
});
