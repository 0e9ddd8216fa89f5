/** A no-change plan and its floor, in turns, against one simulator. */
import { RUN_DEFAULTS } from "../../src/model/defaults.js";
import { environmentFor } from "../interop/playbook.js";
import { CLI } from "../support/cli.js";
import { profileFileOf, spelledOutFileOf } from "./fleet.js";
import { measureNode, median, repeat } from "./measure.js";
import type { FloorJob } from "./programs/floor.js";
import { type Setting, withSimulator } from "./simulator-process.js";
import type { Workspace } from "./workspace.js";

export interface PlanOptions {
  readonly runs: number;
  readonly spelledOut: boolean;
  /** Where one more run, which is not timed, leaves a CPU profile. */
  readonly profileFolder?: string;
}

/** Times are medians; memory and requests are the highest of any run. */
export interface PlanFigures extends Setting {
  readonly wallMs: number;
  readonly fastestMs: number;
  readonly slowestMs: number;
  readonly cpuMs: number;
  readonly peakBytes: number;
  readonly requests: number;
  readonly floorMs: number;
  readonly simulatorCpuMs: number;
}

export async function measurePlan(workspace: Workspace, setting: Setting, options: PlanOptions): Promise<PlanFigures> {
  const { engine, hosts, latencyMs } = setting;
  const file = await workspace.write("fleet.yaml", (options.spelledOut ? spelledOutFileOf : profileFileOf)(hosts));
  return withSimulator(workspace, setting, async ({ url, activity }) => {
    async function plan(nodeFlags: readonly string[] = []) {
      const args = [...nodeFlags, CLI, "plan", "--file", file, "--detailed-exitcode", "--format", "json"];
      const run = await measureNode(workspace, args, environmentFor(url));
      const { unchanged } = JSON.parse(run.stdout).summary;
      if (unchanged !== hosts) throw new Error(`The plan compared ${unchanged} of ${hosts} hosts.`);
      return { ...run, simulator: await activity() };
    }

    // This run has the simulator render every host, and gives the floor its URLs.
    const { requests } = (await plan()).simulator;
    const job: FloorJob = { origin: new URL(url).origin, concurrency: RUN_DEFAULTS.readsAtOnce, requests };
    const jobFile = await workspace.write("floor.json", JSON.stringify(job));
    async function floor(): Promise<number> {
      const { wallMs } = await measureNode(workspace, [workspace.program("floor"), jobFile]);
      const sent = (await activity()).requests.length;
      if (sent !== requests.length) throw new Error(`The floor sent ${sent} of ${requests.length} requests.`);
      return wallMs;
    }

    await floor();
    const runs = await repeat(options.runs, async () => ({ ...(await plan()), floorMs: await floor() }));
    if (options.profileFolder) {
      const name = `plan-${engine}-${hosts}-hosts-${latencyMs}-ms.cpuprofile`;
      await plan(["--cpu-prof", `--cpu-prof-dir=${options.profileFolder}`, `--cpu-prof-name=${name}`]);
    }
    const times = runs.map(({ wallMs }) => wallMs);
    return {
      ...setting,
      wallMs: median(times),
      fastestMs: Math.min(...times),
      slowestMs: Math.max(...times),
      cpuMs: median(runs.map(({ cpuMs }) => cpuMs)),
      peakBytes: Math.max(...runs.map(({ peakBytes }) => peakBytes)),
      requests: Math.max(...runs.map(({ simulator }) => simulator.requests.length)),
      floorMs: median(runs.map(({ floorMs }) => floorMs)),
      simulatorCpuMs: median(runs.map(({ simulator }) => simulator.cpuMs)),
    };
  });
}
