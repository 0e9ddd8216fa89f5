import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { parseConfig } from "../../src/config/parse-config.js";
import { errorsOf, hostsOf, withHost } from "./support.js";

const FLEET = readFileSync(new URL("fleet.yaml", import.meta.url), "utf8");

test("a whole file is read into the model", () => {
  const shared = {
    cluster: "gluster",
    rootPassword: { env: "NODE_ROOT_PASSWORD" },
    bonds: [{ name: "bond0", slaves: ["eth2", "eth3"], mode: 4, options: { miimon: "100" } }],
  };
  const management = { name: "ovirtmgmt", interface: "eth0", ipv4: { method: "dhcp" } };
  const storage = (ip: object): object => ({
    name: "storage",
    interface: "bond0",
    ipv4: { method: "static", prefix: 24, ...ip },
  });
  const { engine, desired } = parseConfig(FLEET, "infra/fleet.yaml");
  expect(engine).toStrictEqual({
    url: "https://engine.example.com",
    username: "admin@internal",
    password: { env: "ENGINE_PASSWORD" },
    caFile: "infra/engine-ca.pem",
    networkCalls: "auto",
  });
  expect(desired).toStrictEqual({
    maxUnavailable: { count: 1 },
    allow: ["maintenance"],
    prune: ["gluster"],
    hosts: [
      {
        name: "gs1",
        ...shared,
        address: "gs1.example.com",
        comment: "rack 4",
        networks: [management, storage({ address: "192.0.2.11" }), { name: "vm100", interface: "eth1" }],
      },
      {
        name: "gs2",
        ...shared,
        renamedFrom: "node2",
        state: "maintenance",
        networks: [
          management,
          storage({ address: "192.0.2.12", gateway: "192.0.2.1" }),
          { name: "vm100", absent: true },
        ],
      },
      { name: "node3", state: "absent" },
    ],
  });
});

test("a key is located through profiles, or else at the nearest key above it", () => {
  const { locate } = parseConfig(FLEET, "f.yaml");
  expect(locate(["hosts", "gs1", "bonds", "bond0", "slaves", "eth3"]).position).toEqual({
    file: "f.yaml",
    line: 19,
    column: 31,
  });
  expect(locate(["hosts", "gs2", "comment"])).toEqual({
    position: { file: "f.yaml", line: 32, column: 3 },
    excerpt: "  gs2:",
  });
});

describe("profiles", () => {
  const merged = (a: string, b: string, host: string): object | undefined =>
    hostsOf(`version: 1\nprofiles: { a: { ${a} }, b: { ${b} } }\nhosts: { h: { profile: [a, b], ${host} } }`)[0];

  test("apply in order, and the host wins", () => {
    const host = merged("comment: a, port: 1, cluster: a", "comment: b, port: 2", "port: 3");
    expect(host).toEqual({ name: "h", cluster: "a", comment: "b", port: 3 });
  });

  test("replace lists, addresses and secrets whole", () => {
    const base =
      "tags: [x], rootPassword: { env: A }, networks: { n: { ipv4: { address: 192.0.2.5/24, gateway: 192.0.2.1 } } }";
    const host = "tags: [y], rootPassword: { file: /b }, networks: { n: { ipv4: { address: 192.0.2.6/24 } } }";
    expect(merged(base, "", host)).toEqual({
      name: "h",
      tags: ["y"],
      rootPassword: { file: "/b" },
      networks: [{ name: "n", ipv4: { method: "static", address: "192.0.2.6", prefix: 24 } }],
    });
  });

  test("lose an option, a property or a label to absent", () => {
    const sections = (value: string, labels: string): string =>
      `bonds: { bond0: { options: { miimon: ${value} } } }, networks: { n: { properties: { p: ${value} } } }, labels: { eth1: ${labels} }`;
    expect(merged(sections("1", "[x]"), "", sections("absent", "absent"))).toEqual({
      name: "h",
      bonds: [{ name: "bond0", options: { miimon: null } }],
      networks: [{ name: "n", properties: {} }],
      labels: [{ interface: "eth1", names: [] }],
    });
  });
});

describe("anchors", () => {
  const anchor = (port: string): string => `version: 1\nx-base: &base { cluster: c, port: ${port} }\nhosts:\n`;
  const uses = Array.from({ length: 400 }, (_, index) => `  h${index}: { <<: *base, comment: n${index} }\n`).join("");

  test("one serves 400 hosts", () => {
    const hosts = hostsOf(anchor("1") + uses);
    expect(hosts).toHaveLength(400);
    expect(hosts[399]).toEqual({ name: "h399", cluster: "c", port: 1, comment: "n399" });
  });

  test("a mistake in one is reported once, where it is written", () => {
    expect(errorsOf(anchor("x") + uses)).toEqual(['2:35 "port" must be a whole number from 1 to 65535, not "x".']);
  });

  test("own keys win over merged ones, and the first anchor over the second", () => {
    const text =
      "version: 1\nx-a: &a { port: 1, comment: a }\nx-b: &b { port: 2, cluster: b }\nhosts: { h: { comment: own, <<: [*a, *b] } }";
    expect(hostsOf(text)).toEqual([{ name: "h", port: 1, cluster: "b", comment: "own" }]);
  });
});

describe("spellings that mean the same", () => {
  test.each([
    ["networks: { n: { ipv4: DHCP } }", "networks: { n: { ipv4: dhcp } }"],
    ["networks: { n: Absent }", "networks: { n: absent }"],
    [
      "networks: { n: { ipv4: { address: 192.0.2.5, netmask: 255.255.255.0 } } }",
      "networks: { n: { ipv4: 192.0.2.5/24 } }",
    ],
    [
      "networks: { n: { ipv4: { address: 192.0.2.5, netmask: 24, gateway: 0.0.0.0 } } }",
      "networks: { n: { ipv4: 192.0.2.5/24 } }",
    ],
    ["networks: { n: { ipv6: 2001:DB8:0:0::05/64 } }", "networks: { n: { ipv6: 2001:db8::5/64 } }"],
    ['bonds: { bond0: { mode: "4" } }', "bonds: { bond0: { mode: 802.3ad } }"],
    ["bonds: { bond0: { mode: 802.3AD } }", "bonds: { bond0: { mode: 4 } }"],
    ["bonds: { bond0: { options: { miimon: 0100 } } }", 'bonds: { bond0: { options: { miimon: "100" } } }'],
    ["bonds: { bond0: { options: { miimon: 100.0 } } }", "bonds: { bond0: { options: { miimon: 100 } } }"],
    ['ssh: { port: "22" }', "ssh: { port: 22 }"],
    ["ssh: { port: 022 }", "ssh: { port: 22 }"],
    ["overrideIptables: No", "overrideIptables: false"],
    ["state:\tUp", "state: up"],
    ['kernelParameters: ["console=ttyS0,115200", quiet]', "kernelParameters: console=ttyS0,115200 quiet"],
  ])("%s", (messy, clean) => {
    expect(hostsOf(withHost(messy))).toEqual(hostsOf(withHost(clean)));
  });

  test.each(["010", "1.10", "1e3", "0x1F", "no", "null", "2026-01-02", "constructor", "__proto__"])(
    "%s stays a name",
    (name) => {
      const value = name === "null" ? '"null"' : name;
      const text = `%YAML 1.1\n---\nversion: 1\nhosts: { ${name}: { cluster: ${value}, tags: [${value}] } }`;
      expect(hostsOf(text)).toEqual([{ name, cluster: name, tags: [name] }]);
    },
  );

  test("a percentage is told from a count", () => {
    expect(parseConfig("version: 1\nrollout: { maxUnavailable: 25% }").desired.maxUnavailable).toEqual({ percent: 25 });
  });
});
