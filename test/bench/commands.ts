/** The commands that are timed. Each rejects unless it has done all of its job. */
import { execFileSync } from "node:child_process";
import { runPlaybook } from "../interop/playbook.js";
import { besideThis } from "../interop/venv.js";
import { CLI } from "../support/cli.js";
import { inventoryOf, profileFileOf } from "./fleet.js";
import { type Run, type Timed, timeNode } from "./measure.js";
import type { Site } from "./simulator-process.js";

/** Hosts at once, for hostform and for Ansible. */
export const PARALLELISM = 10;

async function timeHostform(site: Site, text: string, args: readonly string[]): Promise<Run> {
  const file = await site.workspace.write("fleet.yaml", text);
  return timeNode(site, [CLI, ...args, "--file", file, "--format", "json"]);
}

/** A plan that finds no change, of the whole file or of the first `covered` hosts in it. */
export async function timePlan(site: Site, hosts: number, covered: number = hosts): Promise<Run> {
  const targets = covered < hosts ? Object.keys(inventoryOf(covered)).flatMap((name) => ["--target", name]) : [];
  const run = await timeHostform(site, profileFileOf(hosts), ["plan", "--detailed-exitcode", ...targets]);
  const { unchanged } = JSON.parse(run.stdout).summary;
  if (unchanged !== covered) throw new Error(`The plan compared ${unchanged} of ${covered} hosts.`);
  return run;
}

export async function timeApply(site: Site, hosts: number, parallelism: number): Promise<Run> {
  // Without `maxUnavailable`, the hosts of a cluster would be changed one at a time.
  const file = profileFileOf(hosts, parallelism);
  const run = await timeHostform(site, file, ["apply", "--auto-approve", "--parallelism", String(parallelism)]);
  const { changed } = JSON.parse(run.stdout).summary;
  if (changed !== hosts) throw new Error(`The apply changed ${changed} of ${hosts} hosts.`);
  return run;
}

export const timeFetch = (site: Site, hosts: number): Promise<Run> =>
  timeNode(site, [site.workspace.program("fetch"), String(hosts)]);

export async function timePlaybook(site: Site, hosts: number, expectedChanges: number): Promise<Timed> {
  const start = performance.now();
  const changed = await runPlaybook(site.url, inventoryOf(hosts), ["--forks", String(PARALLELISM)]);
  const wallMs = performance.now() - start;
  if (changed.length !== expectedChanges) throw new Error(`The playbook changed: ${changed.join(", ") || "nothing"}.`);
  return { wallMs, requests: await site.requests() };
}

/** Installs Ansible if need be, and runs it on one host, since Python compiles its modules on their first use. */
export async function prepareAnsible(site: Site): Promise<void> {
  const path = execFileSync("bash", [besideThis("setup.sh")], {
    encoding: "utf8",
    stdio: ["ignore", "pipe", "inherit"],
  });
  process.env.HOSTFORM_INTEROP_VENV = path.trim();
  await timePlaybook(site, 1, 0);
}
