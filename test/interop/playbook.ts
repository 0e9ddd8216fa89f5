/** Runs playbook.yml, and says the same as a hostform file. */
import { mkdtemp, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { stringify } from "yaml";
import type { FleetDescription } from "../../src/simulator/index.js";
import { loginTo } from "../support/cli.js";
import { besideThis, runInVenv, venvProgram } from "./venv.js";

/** Inventory variables by host name. */
export type Inventory = Readonly<
  Record<string, { readonly bond_mode: 1 | 4; readonly storage_address: string; readonly storage_netmask?: string }>
>;

/** What the playbook needs besides the simulator's default fleet. */
export const PLAYBOOK_FLEET: FleetDescription = { networks: { vm200: { vlan: 200, vm: true } } };

/** The variables that both the playbook and the hostform file read. */
export const environmentFor = (url: string): Record<string, string> => ({
  ...loginTo(url),
  ROOT_PASSWORD: "root-secret",
});

/** Options that ovirt_host_network adds to a mode, and then expects to read back. */
const IMPLIED_OPTIONS = { 1: { miimon: 100 }, 4: { miimon: 100, xmit_hash_policy: "layer2+3" } };

export function hostformFile(inventory: Inventory): string {
  const hosts = Object.entries(inventory).map(([name, { bond_mode, storage_address, storage_netmask }]) => [
    name,
    {
      address: `${name}.example.com`,
      cluster: "Default",
      state: "up",
      rootPassword: { env: "ROOT_PASSWORD" },
      comment: "Storage node",
      spmPriority: 7,
      bonds: { bond0: { slaves: ["eth2", "eth3"], mode: bond_mode, options: IMPLIED_OPTIONS[bond_mode] } },
      networks: {
        ovirtmgmt: { interface: "eth0" },
        storage: {
          interface: "bond0",
          ipv4: { address: storage_address, netmask: storage_netmask ?? 16, gateway: "198.18.0.1" },
        },
        migration: { interface: "bond0", ipv4: "dhcp" },
        vm100: { interface: "bond0", ipv4: "none" },
        vm200: { interface: "bond0", ipv4: "none" },
      },
    },
  ]);
  return stringify({ version: 1, hosts: Object.fromEntries(hosts) }, { aliasDuplicateObjects: false });
}

interface Report {
  readonly plays: readonly {
    readonly tasks: readonly {
      readonly task: { readonly name: string };
      readonly hosts: Readonly<Record<string, { readonly changed: boolean }>>;
    }[];
  }[];
}

/** Gives the tasks that reported a change, as `HOST TASK` and sorted. Rejects when a task fails. */
export async function runPlaybook(
  url: string,
  inventory: Inventory,
  flags: readonly string[] = [],
  playbook = besideThis("playbook.yml"),
): Promise<string[]> {
  // As home and working folder, it keeps the user's own settings and collections out.
  const folder = await mkdtemp(join(tmpdir(), "hostform-ansible-"));
  try {
    const vars = { ansible_python_interpreter: venvProgram("python"), poll_seconds: 1 };
    await writeFile(join(folder, "inventory.json"), JSON.stringify({ all: { hosts: inventory, vars } }));
    await writeFile(
      join(folder, "ansible.cfg"),
      "[defaults]\nstdout_callback = ansible.posix.json\npipelining = true\n",
    );
    const { stdout } = await runInVenv("ansible-playbook", ["--inventory", "inventory.json", ...flags, playbook], {
      cwd: folder,
      env: { ...environmentFor(url), HOME: folder, ANSIBLE_COLLECTIONS_PATH: folder },
    });
    const { plays }: Report = JSON.parse(stdout);
    return plays
      .flatMap(({ tasks }) => tasks)
      .flatMap(({ task, hosts }) =>
        Object.keys(hosts).flatMap((host) => (hosts[host]?.changed ? `${host} ${task.name}` : [])),
      )
      .sort();
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}
