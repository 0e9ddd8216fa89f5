/** The hosts chapter of the Storage Console's REST API manual, as docs/maintainers/manual-coverage.md maps it. */
import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { formatStatus, readStatus, type StatusOptions } from "../../src/index.js";
import type { HostDescription } from "../../src/simulator/index.js";
import { ENGINES, type Lab, NEWEST, newHost, node1, OLDEST, PER_NIC, startLab } from "../support/lab.js";

const BONDED: HostDescription = {
  bonds: { bond0: { slaves: ["eth2", "eth3"], options: { mode: 4, miimon: 100 } } },
  networks: { storage: { interface: "bond0", ipv4: { address: "192.0.2.11/24", gateway: "192.0.2.1" } } },
};

async function statusOfNode1(lab: Lab, options?: StatusOptions) {
  const report = await lab.withEngine((engine) => readStatus(engine, { host: "node1", ...options }));
  const [host] = report.hosts;
  if (!host) throw new Error("node1 is not in the report");
  return {
    host,
    text: formatStatus(report, { detail: true }),
    device: (name: string) => host.interfaces.find((device) => device.name === name),
  };
}

/** Without the white space between elements. */
function bodyOf(lab: Lab, method: string, path: RegExp): string {
  const requests = lab.simulator.requests({ method, path });
  expect(requests).toHaveLength(1);
  return (requests[0]?.body ?? "").replace(/>\s+</g, "><");
}

describe.each(ENGINES)("engine $name", (setup) => {
  test("status shows the host's elements", async () => {
    const described = {
      address: "192.0.2.10",
      cluster: "gluster",
      comment: "rack 4",
      port: 54322,
      spmPriority: 7,
      ssh: { port: 2222, fingerprint: "0a:1b:2c" },
      vms: [{ name: "web1" }, { name: "web2" }],
    };
    const lab = await startLab(setup, node1(described));
    const { host, text } = await statusOfNode1(lab);
    expect(host).toMatchObject({ status: "up", port: 54322, sshPort: 2222, spmPriority: 7, runningVms: 2 });
    for (const row of [
      /Status +up$/m,
      /Cluster +gluster$/m,
      /Address +192.0.2.10$/m,
      /Ports +agent 54322, SSH 2222$/m,
      /SSH fingerprint +0a:1b:2c$/m,
      /Comment +rack 4$/m,
      /CPU +Intel.*, 2 sockets, 6 cores per socket, 2 threads per core, 2400 MHz$/m,
      /Memory +64 GiB$/m,
      /OS +RHEL \d/,
      /Agent +vdsm-4\./,
      /iSCSI initiator +iqn\.1994-05\.com\.example:\w+$/m,
      /Running VMs +2$/m,
      /SPM +(yes|no), priority 7$/m,
      /Power management +disabled$/m,
    ]) {
      expect(text).toMatch(row);
    }
  });

  test("the agent's port is set when a host is added", async () => {
    const lab = await startLab(setup);
    await lab.converge({ hosts: { gs1: { ...newHost("gs1"), port: 54322 } } });
    expect(lab.host("gs1").port).toBe(54322);
    expect(await lab.refusalCodes(node1({ port: 54322 }))).toEqual(["fixed-port"]);
  });

  test("status shows each interface's elements", async () => {
    const nics = { eth2: { mac: "52:54:00:aa:bb:cc", speed: 1_000_000_000 }, eth3: { link: "down" } } as const;
    const { device } = await statusOfNode1(await startLab(setup, node1({ ...BONDED, nics })));
    expect(device("eth0")).toMatchObject({ kind: "nic", parent: null, network: "ovirtmgmt", ipv4: { method: "dhcp" } });
    expect(device("eth2")).toMatchObject({ ...nics.eth2, parent: "bond0", link: "up", network: null });
    expect(device("eth3")).toMatchObject({ parent: "bond0", link: "down" });
    expect(device("bond0")).toMatchObject({ kind: "bond" });
    expect(device("bond0")?.bondOptions).toEqual(setup.engine === "4.5" ? { mode: "4" } : { mode: "4", miimon: "100" });
    expect(device("bond0.20")).toMatchObject({
      kind: "vlan",
      parent: "bond0",
      vlan: 20,
      network: "storage",
      mtu: 9000,
      ipv4: { method: "static", address: "192.0.2.11", prefix: 24, gateway: "192.0.2.1" },
    });
  });

  test("status reads statistics, and writes nothing", async () => {
    const statistics = {
      "data.current.rx": 125_000.5,
      "data.current.tx": 250,
      "errors.total.rx": 3,
      "errors.total.tx": 4,
    };
    const lab = await startLab(setup, node1({ nics: { eth1: { statistics } }, statistics: { "swap.used": 2 ** 20 } }));
    const { host, device, text } = await statusOfNode1(lab, { stats: true });
    expect(host.statistics).toContainEqual({ name: "swap.used", value: 2 ** 20, unit: "bytes", kind: "gauge" });
    expect(device("eth1")?.statistics?.filter(({ name }) => name in statistics)).toEqual([
      { name: "data.current.rx", value: 125_000.5, unit: "bytes_per_second", kind: "gauge" },
      { name: "data.current.tx", value: 250, unit: "bytes_per_second", kind: "gauge" },
      { name: "errors.total.rx", value: 3, unit: "none", kind: "counter" },
      { name: "errors.total.tx", value: 4, unit: "none", kind: "counter" },
    ]);
    expect(text).toMatch(/swap.used +1 MiB$.*eth1 +1 Mbit\/s +2 kbit\/s +3 +4$/ms);
    expect(lab.simulator.writes()).toEqual([]);
  });

  test("storage and hooks are never read", async () => {
    const lab = await startLab(setup);
    await statusOfNode1(lab, { stats: true });
    await lab.import();
    expect(lab.simulator.requests({ path: /\/permissions$/ })).not.toEqual([]);
    expect(lab.simulator.requests({ path: /\/(storage|hooks)$/ })).toEqual([]);
  });
});

test("every status is passed on", async () => {
  const lab = await startLab(OLDEST);
  const states = `connecting down error initializing install_failed installing maintenance non_operational
    non_responsive pending_approval preparing_for_maintenance reboot unassigned up`.split(/\s+/);
  await lab.withEngine(async (engine) => {
    for (const state of states) {
      const body = `<host id="h"><name>h</name><status><state>${state}</state></status></host>`;
      const effect = { status: 200, body, headers: { "content-type": "application/xml" } };
      lab.simulator.inject({ effect, match: { path: /\/hosts\/h$/ } });
      expect((await engine.readHost("h"))?.status).toBe(state);
    }
  });
});

describe("where the manual and the engine disagree", () => {
  test("a new host names its cluster by id", async () => {
    const lab = await startLab(OLDEST);
    await lab.converge({ hosts: { gs1: newHost("gs1", "gluster") } });
    const body = bodyOf(lab, "POST", /\/hosts$/);
    expect(body).toMatch(/<cluster id="[\w-]+"\/>/);
    expect(body).toContain("<root_password>");
    expect(lab.host("gs1").cluster).toBe("gluster");
    expect(await lab.import()).not.toContain("r00t");
  });

  test("a host is updated with PUT", async () => {
    const lab = await startLab(OLDEST);
    await lab.converge({ hosts: { gs1: { renamedFrom: "node1" } } });
    expect(lab.writes()).toEqual(["PUT /hosts/{node1}"]);
  });

  test("a removal may answer 200 or 204", async () => {
    const lab = await startLab(OLDEST, { hostDefaults: { status: "maintenance" } });
    await lab.converge({ hosts: { node2: { state: "absent" } } });
    // An injected answer takes the place of the call, so the host is removed here.
    const empty = lab.simulator.inject({ effect: { status: 204 }, match: { method: "DELETE" } });
    const result = await lab.apply(node1({ state: "absent" }), {
      onEvent: ({ type }) => type === "step-started" && lab.simulator.removeHost("node1"),
    });
    expect([result.ok, empty.hits]).toEqual([true, 1]);
    expect(lab.simulator.writes().map(({ status }) => status)).toEqual([200, 204]);
  });

  test("an address goes in a host_nic, in maintenance", async () => {
    const lab = await startLab(PER_NIC, node1({ networks: { backup: { interface: "eth1" } } }));
    await lab.converge(node1({ networks: { backup: { ipv4: "192.0.2.11/24" } } }));
    expect(lab.writes()).toEqual([
      "POST /hosts/{node1}/deactivate",
      "PUT /hosts/{node1}/nics/{eth1}",
      "POST /hosts/{node1}/commitnetconfig",
      "POST /hosts/{node1}/activate",
    ]);
    expect(bodyOf(lab, "PUT", /\/nics\//)).toContain(
      '<host_nic><ip address="192.0.2.11" netmask="255.255.255.0"/><boot_protocol>static</boot_protocol></host_nic>',
    );
  });

  test("a bond is posted with bonding", async () => {
    const lab = await startLab(PER_NIC);
    const bonds = { bond4: { slaves: ["eth2", "eth3"], mode: "active-backup" } };
    await lab.converge(node1({ bonds, networks: { backup: { interface: "bond4" } } }));
    expect(bodyOf(lab, "POST", /\/nics$/)).toMatch(
      /<name>bond4<.*<network id=.*<bonding><options>.*<option name="mode" value="1"\/>.*<slaves>(<host_nic.*){2}/,
    );
    expect(lab.host().running.bonds.bond4?.slaves).toEqual(["eth2", "eth3"]);
  });

  test("a VLAN is detached at its own device", async () => {
    const networks = { backup: { interface: "eth1" }, migration: { interface: "eth1" } };
    const lab = await startLab(PER_NIC, node1({ networks }));
    await lab.converge(node1({ networks: { backup: networks.backup } }));
    expect(lab.writes().filter((write) => write.endsWith("/detach"))).toEqual([
      "POST /hosts/{node1}/nics/{eth1.30}/detach",
    ]);
  });
});

describe("users as API v4 lists them", () => {
  const userXml = (id: string, principal: string, domain: string): string =>
    `<user id="${id}"><name>Someone</name><namespace>*</namespace><principal>${principal}</principal>
      <user_name>${principal}@${domain}</user_name><domain id="d"><name>${domain}</name></domain></user>`;

  /** The simulator's own users, under the ids that it accepts, in the form and with the domain of a real engine. */
  async function labWithAdmin(principal: string, domain: string): Promise<Lab> {
    const lab = await startLab(NEWEST, { users: ["other@internal"] });
    const [admin, other] = (await lab.withEngine((engine) => engine.readDirectory())).users;
    const users = [userXml(other?.id ?? "", "admin", "example.com-authz"), userXml(admin?.id ?? "", principal, domain)];
    const effect = {
      status: 200,
      body: `<users>${users.join("")}</users>`,
      headers: { "content-type": "application/xml" },
    };
    lab.simulator.inject({ effect, match: { path: /\/users$/ }, times: Infinity });
    return lab;
  }

  const grantTo = (user: string) => node1({ permissions: [{ role: "HostAdmin", user }] });

  test.each([
    ["admin@internal", "admin", "internal-authz"],
    ["admin@internal-authz", "admin", "internal-authz"],
    ["admin@ovirt", "admin@ovirt", "internalkeycloak-authz"],
    ["admin@ovirt@internalkeycloak-authz", "admin@ovirt", "internalkeycloak-authz"],
  ])("%s finds the user %s of %s", async (written, principal, domain) => {
    const lab = await labWithAdmin(principal, domain);
    await lab.converge(grantTo(written));
    const own = lab.host().permissions.filter(({ inherited }) => !inherited);
    expect(own).toMatchObject([{ role: "HostAdmin", user: "admin@internal" }]);
  });

  test("a name that two directories share finds neither", async () => {
    const lab = await labWithAdmin("admin", "internal-authz");
    expect(await lab.refusalCodes(grantTo("admin"))).toEqual(["unknown-grant"]);
  });
});

test("each row of the coverage page names a test that exists", () => {
  const page = new URL("../../docs/maintainers/manual-coverage.md", import.meta.url);
  const bodies = readFileSync(page, "utf8").matchAll(/^\| --- .*\n((?:\|.*\n)+)/gm);
  const rows = [...bodies].flatMap(([, body = ""]) => body.trim().split("\n"));
  expect(rows).not.toEqual([]);
  const isTested = (row: string): boolean => {
    const links = [...row.matchAll(/\[([^\]]+)\]\((\.\.\/\.\.\/test\/[^)]+)\)/g)];
    const exists = ([, title = "", path = ""]: RegExpMatchArray): boolean =>
      readFileSync(new URL(path, page), "utf8").includes(`"${title}`);
    return links.length > 0 && links.every(exists);
  };
  expect(rows.filter((row) => !isTested(row))).toEqual([]);
});
