/** Where adopt writes what is live. A change by hand is played by an apply of other files. */
import { expect, test } from "vitest";
import { parse } from "yaml";
import type { FleetDescription } from "../../src/simulator/index.js";
import { NEWEST, OLDEST, startLab } from "../support/lab.js";
import { adopt } from "./support.js";

const NAMES = ["gs1", "gs2", "gs3"];

const FLEET: FleetDescription = {
  networks: { storage: { vlan: 20, vm: false }, backup: { vlan: 30 } },
  hosts: Object.fromEntries(
    NAMES.map((name, index) => [
      name,
      {
        tags: ["rack", "blue"],
        bonds: { bond0: { slaves: ["eth2", "eth3"], options: { mode: 4, miimon: 100 } } },
        networks: { storage: { interface: "bond0", ipv4: `192.0.2.1${index + 1}/24` } },
        powerManagement: {
          enabled: true,
          agents: [{ type: "ipmilan", address: `${name}-bmc.example.com`, username: "fence", password: "f3nce" }],
        },
      },
    ]),
  ),
};

const FILE = `version: 1
profiles:
  node: # all alike
    cluster: Default
    tags: [rack, blue]
    aliases: { left: eth2, right: eth3, spare: eth4 }
    bonds:
      bond0: { slaves: [left, right], mode: 802.3ad, options: { miimon: 100 } }
    networks:
      ovirtmgmt: { interface: eth0 }
      storage: { interface: bond0, ipv4: 192.0.2.10+n/24 } # the SAN
    powerManagement:
      agents:
        - { type: ipmilan, address: "{name}-bmc.example.com", username: fence, password: { file: secrets/bmc } }
hosts:
  gs[1:3]: { profile: node }
`;

async function drifted(hosts: Record<string, object>, definitions: object = {}, setup = NEWEST) {
  const lab = await startLab(setup, FLEET);
  const kept = Object.entries(hosts).map(([name, host]) => [name, { unlisted: "keep", ...host }]);
  expect(await lab.apply({ ...definitions, hosts: Object.fromEntries(kept) })).toMatchObject({ ok: true });
  return lab;
}

const onAll = (host: (n: number) => object) => Object.fromEntries(NAMES.map((name, index) => [name, host(index + 1)]));
const MIIMON = { bonds: { bond0: { options: { miimon: 200 } } } };
const BOND_LINE = "      bond0: { slaves: [left, right], mode: 802.3ad, options: { miimon: 100 } }";
const agent = (address: string, username: string) => ({
  powerManagement: { agents: [{ type: "ipmilan", address, username, password: { env: "FENCE" } }] },
});

test("files that say what is live are not touched", async () => {
  expect(await adopt(await drifted({}), FILE)).toMatchObject({ files: [], left: [] });
});

test.for([OLDEST, NEWEST])("on engine $name, one host's difference becomes its entry over the range", async (setup) => {
  const gs2 = { bonds: { bond0: { slaves: ["eth2", "eth4"] } }, networks: { storage: "absent" }, tags: ["a", "rack"] };
  const { text } = await adopt(await drifted({ gs2 }, {}, setup), FILE);
  expect(text).toBe(`${FILE}  gs2:
    bonds:
      bond0: { slaves: [left, spare] }
    networks:
      storage: absent
    tags: [rack, a]
`);
});

test("a difference of all goes into the profile, with a pattern where the addresses have one", async () => {
  const networks = (n: number) => ({
    storage: { ipv4: `198.51.100.2${n}/24` },
    backup: { interface: "bond0", ipv4: n === 3 ? "dhcp" : "none" },
  });
  const { lines } = await adopt(await drifted(onAll((n) => ({ ...MIIMON, networks: networks(n) }))), FILE);
  expect(lines).toEqual([
    `-${BOND_LINE}`,
    `+${BOND_LINE.replace("100", "200")}`,
    "-      storage: { interface: bond0, ipv4: 192.0.2.10+n/24 } # the SAN",
    "+      storage: { interface: bond0, ipv4: 198.51.100.20+n/24 } # the SAN",
    "+      backup: { interface: bond0 }",
    "+  gs3:",
    "+    networks:",
    "+      backup: { ipv4: dhcp }",
  ]);
});

test("where all differ, the profile gets what most of them have", async () => {
  const { text } = await adopt(await drifted(onAll((n) => ({ tags: [n === 1 ? "odd" : "rack"] }))), FILE);
  expect(text).toBe(`${FILE.replace("[rack, blue]", "[rack]")}  gs1: { tags: [odd] }\n`);
});

test("what all hosts have lost leaves the profile", async () => {
  const { lines } = await adopt(await drifted(onAll(() => ({ networks: { storage: "absent" } }))), FILE);
  expect(lines).toEqual(["-      storage: { interface: bond0, ipv4: 192.0.2.10+n/24 } # the SAN"]);
});

test("a difference of a whole range stays out of a profile that serves others", async () => {
  const file = FILE.replace("gs[1:3]: { profile: node }", "gs[1:2]: { profile: node }\n  gs3: { profile: node }");
  const { lines } = await adopt(await drifted({ gs1: { tags: [] }, gs2: { tags: [] } }), file);
  expect(lines).toEqual(["-  gs[1:2]: { profile: node }", "+  gs[1:2]: { profile: node, tags: [] }"]);
});

test("a selection changes nothing for the hosts outside it", async () => {
  const lab = await drifted(onAll(() => MIIMON));
  const { text } = await adopt(lab, FILE, { exclude: ["gs3"] });
  expect(text.startsWith(FILE)).toBe(true);
  expect((await lab.plan(text)).hosts.map(({ name }) => name)).toEqual(["gs3"]);
});

test("a fence agent keeps its secret and its pattern, also in a file of another folder", async () => {
  const [profiles = "", hosts = ""] = FILE.split(/(?=^hosts)/m);
  const lab = await drifted({ gs1: agent("gs1-bmc.example.com", "ops"), gs2: agent("192.0.2.202", "fence") });
  const { files } = await adopt(lab, { "shared/a.yaml": profiles, "site/b.yaml": hosts });
  expect(files.map(({ file }) => file)).toEqual(["site/b.yaml"]);
  const common = { type: "ipmilan", password: { file: "../shared/secrets/bmc" } };
  expect(parse(files[0]?.after ?? "").hosts).toMatchObject({
    gs1: { powerManagement: { agents: [{ ...common, address: "{name}-bmc.example.com", username: "ops" }] } },
    gs2: { powerManagement: { agents: [{ ...common, address: "192.0.2.202", username: "fence" }] } },
  });
});

test("a subnet in the profile goes on completing the addresses of its hosts", async () => {
  const storage = (ipv4: unknown) => ({ networks: { storage: { ipv4 } } });
  const lab = await drifted(
    onAll((n) => storage({ address: `192.0.2.${n === 1 ? 99 : 10 + n}/24`, gateway: "192.0.2.2" })),
  );
  const entries = NAMES.map((name, index) => `  ${name}: { networks: { storage: { ipv4: 192.0.2.1${index + 1} } } }\n`);
  const file = FILE.replace("192.0.2.10+n/24", "{ netmask: 24, gateway: 192.0.2.1 }") + entries.join("");
  const { text } = await adopt(lab, file);
  expect(text).toBe(file.replace("gateway: 192.0.2.1", "gateway: 192.0.2.2").replace("192.0.2.11", "192.0.2.99"));
  await lab.apply({ hosts: { gs2: { unlisted: "keep", ...storage("192.0.2.12/24") } } });
  expect((await adopt(lab, text)).text).toContain("{ ipv4: { address: 192.0.2.12, gateway: 0.0.0.0 } }");
});

test("the file whose value won is the one that is edited", async () => {
  const lab = await drifted(onAll((n) => ({ ...MIIMON, comment: n === 1 ? "" : "staging", tags: [] })));
  const overlay = "profiles:\n  node:\n    comment: staging\n    bonds: { bond0: { options: { miimon: 50 } } }\n";
  const { edited } = await adopt(lab, { "a.yaml": FILE, "overlay.yaml": overlay });
  expect(edited).toEqual({
    "a.yaml": FILE.replace("[rack, blue]", "[]"),
    "overlay.yaml": `${overlay.replace("50", "200")}hosts:\n  gs1: { comment: "" }\n`,
  });
});

test("a host under a cluster's profile gets an entry that goes on keeping the rest of its layout", async () => {
  const lab = await drifted({
    gs1: { networks: { backup: { interface: "bond0" } } },
    gs2: { networks: { backup: { interface: "bond0" } } },
  });
  const file =
    "version: 1\nprofiles:\n  all:\n    networks: { backup: { interface: bond0 } }\nclusters:\n  Default: { profile: all }\n";
  const { text } = await adopt(lab, file, { targets: ["gs*"] });
  expect(text).toBe(`${file}hosts:\n  gs3:\n    unlisted: keep\n    networks:\n      backup: absent\n`);
});

test("hosts that are gone, are back, are parked or have moved", async () => {
  const lab = await drifted({ gs1: { state: "absent" }, gs2: { state: "maintenance" }, gs3: { cluster: "gluster" } });
  const file = "version: 1\nhosts:\n  gs1: { comment: old }\n  gs2: { state: absent }\n  gs3: { cluster: Default }\n";
  expect((await adopt(lab, file)).lines.filter((line) => line.startsWith("+"))).toEqual([
    "+  gs1: { comment: old, state: absent }",
    "+  gs2: { state: maintenance }",
    "+  gs3: { cluster: gluster }",
  ]);
  expect((await adopt(lab, "version: 1\nprune: [gluster]\nhosts:\n  gs2: {}\n")).text).toMatch(
    /gs3: .*cluster: gluster/,
  );
});

test("definitions, also in a range of networks", async () => {
  const networks = { vlan1: { vlan: 1 }, vlan2: { vlan: 2, mtu: 9000 }, storage: { mtu: 9000 }, backup: "absent" };
  const pools = { macPools: { prod: { ranges: [{ from: "02:00:00:00:00:00", to: "02:00:00:00:00:ff" }] } } };
  const lab = await drifted({}, { dataCenters: { Default: { networks } }, ...pools });
  const file = `version: 1
macPools:
  prod: absent
dataCenters:
  Default:
    networks:
      vlan[1:3]: { vlan: "{n}", mtu: default }
      storage: { mtu: default } # jumbo frames soon
      backup: { vlan: 30 }
  gone: { networks: { far: {} } }
clusters:
  Default:
    networks: { backup: {}, storage: { required: true } }
    roles: { display: storage }
`;
  expect((await adopt(lab, file)).text).toBe(`version: 1
macPools:
  prod: { ranges: [{ from: "02:00:00:00:00:00", to: 02:00:00:00:00:ff }] }
dataCenters:
  Default:
    networks:
      vlan[1:3]: { vlan: "{n}", mtu: default }
      storage: { mtu: 9000 } # jumbo frames soon
      backup: absent
      vlan2: { mtu: 9000 }
      vlan3: absent
clusters:
  Default:
    networks: { backup: absent, storage: { required: false } }
    roles: { display: ovirtmgmt }
`);
});

test("the settings of a cluster, as far as the file writes them", async () => {
  const lab = await startLab(NEWEST, { hostCount: 0, users: ["alice@internal"] });
  const permissions = [{ role: "ClusterAdmin", user: "alice@internal" }];
  const scheduling = { policy: "power_saving", properties: { HighUtilization: 70 } };
  await lab.converge({ clusters: { Default: { memory: { overcommit: 150 }, scheduling, permissions } } });
  const file = `version: 1
dataCenters:
  Default: { quota: audit }
clusters:
  Default:
    memory: { overcommit: 100 }
    scheduling: { policy: evenly_distributed, properties: { HighUtilization: 90 } }
    permissions:
      - { role: HostAdmin, user: alice@internal }
      - { role: ClusterAdmin, user: alice@internal }
`;
  expect((await adopt(lab, file)).lines.filter((line) => !/^-.*(quota|memory|scheduling)/.test(line))).toEqual([
    "+  Default: { quota: disabled }",
    "+    memory: { overcommit: 150 }",
    "+    scheduling: { policy: power_saving, properties: { HighUtilization: 70 } }",
    "-      - { role: HostAdmin, user: alice@internal }",
  ]);
});

test("an address that was set on the machine is adopted, and an apply then mends only the engine's record", async () => {
  const lab = await drifted({});
  lab.simulator.editMachine("gs2", { networks: { storage: { interface: "bond0", ipv4: "192.0.2.99/24" } } });
  await lab.drift(FILE, { refresh: true });
  const { text, left } = await adopt(lab, FILE);
  expect(text).toBe(`${FILE}  gs2:\n    networks:\n      storage: { ipv4: 192.0.2.99/24 }\n`);
  expect(left).toMatchObject([{ subject: "host gs2", field: "networks.storage.sync" }]);
  await lab.converge(text);
  expect(lab.host("gs2").running.networks.storage).toMatchObject({ ipv4: { address: "192.0.2.99" }, inSync: true });
});

test("what no file can say is named and left, the rest is adopted, and no secret is shown", async () => {
  const lab = await startLab(NEWEST, {
    hosts: {
      gs1: { comment: "one", kernelParameters: "rd.iscsi.password=hunter2" },
      gs2: { comment: "two", tags: ["hostform-activate"] },
      gs3: { comment: "three", bonds: { bond0: { slaves: ["eth2"] } } },
    },
  });
  const file = `version: 1
hosts:
  gs1: { comment: x, kernelParameters: rd.iscsi.password=swordfish }
  gs2: { comment: x }
  gs3: { comment: x, bonds: {} }
`;
  const { text, left, diff } = await adopt(lab, file);
  expect(text).toBe(file.replace("x, k", "one, k").replace("x, b", "three, b"));
  expect(left.map(({ subject, field }) => `${subject} ${field}`)).toEqual(
    expect.arrayContaining(["host gs1 kernelParameters", "host gs2 comment", "host gs3 bonds.bond0.slaves"]),
  );
  expect(diff + JSON.stringify(left)).not.toMatch(/hunter2|swordfish/);
});
