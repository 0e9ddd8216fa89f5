/** Ansible's modules and the hostform CLI each find nothing to do after the other. */
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { parse, stringify } from "yaml";
import type { Simulator } from "../../src/simulator/index.js";
import { codeBlocksOf } from "../examples/markdown.js";
import { readPage } from "../examples/pages.js";
import { runCli } from "../support/cli.js";
import { folderWith } from "../support/folder.js";
import { ENGINES, simulate } from "./engines.js";
import { environmentFor, hostformFile, type Inventory, PLAYBOOK_FLEET, runPlaybook } from "./playbook.js";

const FLEET = { ...PLAYBOOK_FLEET, hostCount: 1 };

/** The engine has node1, and has yet to add fresh1. */
const INVENTORY = {
  node1: { bond_mode: 4, storage_address: "198.18.0.11" },
  fresh1: { bond_mode: 1, storage_address: "198.18.0.12" },
} as const satisfies Inventory;

const FILE = hostformFile(INVENTORY);

async function hostform(simulator: Simulator, args: readonly string[], file?: string): Promise<string> {
  const result = await runCli(file ? [...args, "--file", "-"] : args, {
    env: environmentFor(simulator.url),
    stdin: file,
  });
  expect(result.code, result.stdout + result.stderr).toBe(0);
  return result.stdout;
}

const apply = (simulator: Simulator, file: string) => hostform(simulator, ["apply", "--auto-approve"], file);

async function hostsToChange(simulator: Simulator, file: string): Promise<string[]> {
  const { hosts } = JSON.parse(await hostform(simulator, ["plan", "--format", "json"], file));
  return hosts.map(({ name }) => name).sort();
}

function expectBuilt(simulator: Simulator, inventory: Inventory = INVENTORY): void {
  for (const [name, { bond_mode, storage_address }] of Object.entries(inventory)) {
    const ipv4 = { method: "static", address: storage_address, netmask: "255.255.0.0", gateway: "198.18.0.1" };
    expect(simulator.host(name)).toMatchObject({
      status: "up",
      comment: "Storage node",
      spmPriority: 7,
      saved: true,
      running: {
        bonds: { bond0: { slaves: ["eth2", "eth3"], options: { mode: `${bond_mode}`, miimon: "100" } } },
        networks: {
          ovirtmgmt: { interface: "eth0" },
          storage: { interface: "bond0", vlan: 20, mtu: 9000, ipv4, inSync: true },
          migration: { interface: "bond0", vlan: 30, ipv4: { method: "dhcp" } },
          vm100: { interface: "bond0", vlan: 100, ipv4: { method: "none" } },
          vm200: { interface: "bond0", vlan: 200, ipv4: { method: "none" } },
        },
      },
    });
  }
}

describe.each(ENGINES)("Ansible on engine %s", (engine) => {
  test("builds hosts for which hostform plans nothing, from the same intent and from an import", async () => {
    const simulator = await simulate(engine, FLEET);
    expect(await hostsToChange(simulator, FILE)).toEqual(["fresh1", "node1"]);

    const changed = await runPlaybook(simulator.url, INVENTORY);
    expect(changed).toEqual(["fresh1 Host", "fresh1 Networks", "node1 Host", "node1 Networks"]);
    expectBuilt(simulator);
    expect(await hostsToChange(simulator, FILE)).toEqual([]);

    const imported = await hostform(simulator, ["import"]);
    expect(imported).toContain("198.18.0.12/16");
    expect(await hostsToChange(simulator, imported)).toEqual([]);
  });

  test("changes nothing after hostform apply, until a host drifts", async () => {
    // In 802.3ad a host with nmstate does not report miimon=100, so the module would always find a change.
    const inventory: Inventory = { ...INVENTORY, node1: { ...INVENTORY.node1, bond_mode: 1 } };
    const file = hostformFile(inventory);
    const simulator = await simulate(engine, FLEET);
    await apply(simulator, file);
    expectBuilt(simulator, inventory);
    simulator.clearRequests();
    expect(await runPlaybook(simulator.url, inventory)).toEqual([]);
    expect(simulator.writes()).toEqual([]);

    simulator.editHost("node1", { networks: { storage: { ipv4: "198.18.0.99/16" } } });
    expect(await hostsToChange(simulator, file)).toEqual(["node1"]);
    expect(await runPlaybook(simulator.url, inventory)).toEqual(["node1 Networks"]);
    expect(await hostsToChange(simulator, file)).toEqual([]);

    // The module edits an address in place and, in spite of `save`, never commits it.
    expect(simulator.writes().map(({ method }) => method)).toEqual(["PUT"]);
    expect(simulator.host("node1").saved).toBe(false);
    await hostform(simulator, ["action", "commitnetconfig", "node1"]);
    expectBuilt(simulator, inventory);
  });

  test("reports a change for an option it implies and for a netmask's spelling, where hostform sees none", async () => {
    const simulator = await simulate(engine, FLEET);
    const inventory = { ...INVENTORY, fresh1: { ...INVENTORY.fresh1, storage_netmask: "16" } };
    const file = hostformFile(inventory).replace(/ *xmit_hash_policy.*\n/, "");
    await apply(simulator, file);

    expect(await runPlaybook(simulator.url, inventory)).toEqual(["fresh1 Networks", "node1 Networks"]);
    expect(await hostsToChange(simulator, file)).toEqual([]);
  });
});

test("the two snippets of the Ansible page describe the same host", async () => {
  const [tasks = "", file = ""] = codeBlocksOf(readPage("docs/how-to/from-ansible.md")).map(({ text }) => text);
  const simulator = await simulate("4.5", FLEET);
  const play = {
    hosts: "all",
    connection: "local",
    gather_facts: false,
    vars: { root_password: "root-secret" },
    tasks: [{ "ovirt.ovirt.ovirt_auth": {} }, ...parse(tasks)],
  };
  const playbook = join(folderWith({ "playbook.yml": stringify([play]) }), "playbook.yml");
  expect(await hostsToChange(simulator, file)).toEqual(["gs1"]);
  expect(await runPlaybook(simulator.url, { gs1: INVENTORY.node1 }, [], playbook)).toHaveLength(2);
  expect(await hostsToChange(simulator, file)).toEqual([]);
});
