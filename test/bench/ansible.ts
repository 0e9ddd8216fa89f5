/** The playbook that says what the hostform file says, on a fleet where it too finds nothing to change. */
import { execFileSync } from "node:child_process";
import { runPlaybook } from "../interop/playbook.js";
import { besideThis } from "../interop/venv.js";
import { inventoryOf } from "./fleet.js";
import { median, repeat } from "./measure.js";
import { type Setting, withSimulator } from "./simulator-process.js";
import type { Workspace } from "./workspace.js";

export const ANSIBLE_SETTING: Setting = { engine: "4.5", hosts: 40, latencyMs: 0 };
export const FORKS = 10;

export interface AnsibleFigures {
  readonly runs: number;
  readonly wallMs: number;
  readonly requests: number;
  readonly simulatorCpuMs: number;
}

function install(): void {
  const path = execFileSync("bash", [besideThis("setup.sh")], {
    encoding: "utf8",
    stdio: ["ignore", "pipe", "inherit"],
  });
  process.env.HOSTFORM_INTEROP_VENV = path.trim();
}

export function measureAnsible(workspace: Workspace, times: number): Promise<AnsibleFigures> {
  install();
  return withSimulator(workspace, ANSIBLE_SETTING, async ({ url, activity }) => {
    async function play(hosts: number) {
      const start = performance.now();
      const changed = await runPlaybook(url, inventoryOf(hosts), ["--forks", String(FORKS)]);
      const wallMs = performance.now() - start;
      if (changed.length > 0) throw new Error(`The playbook changed ${changed.join(", ")}.`);
      return { wallMs, ...(await activity()) };
    }

    // Python compiles its modules on their first use.
    await play(1);
    const runs = await repeat(times, () => play(ANSIBLE_SETTING.hosts));
    return {
      runs: times,
      wallMs: median(runs.map(({ wallMs }) => wallMs)),
      requests: Math.max(...runs.map(({ requests }) => requests.length)),
      simulatorCpuMs: median(runs.map(({ cpuMs }) => cpuMs)),
    };
  });
}
