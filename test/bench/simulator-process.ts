/** The simulator in a process of its own. */
import { fork } from "node:child_process";
import { once } from "node:events";
import type { EngineVersion } from "../../src/simulator/index.js";
import { simulatedFleetOf } from "./fleet.js";
import type { Activity } from "./programs/simulator.js";
import type { Workspace } from "./workspace.js";

const LIBRARY = new URL("../../dist/simulator.js", import.meta.url).href;

export interface Setting {
  readonly engine: EngineVersion;
  readonly hosts: number;
  readonly latencyMs: number;
}

export interface SimulatorProcess {
  readonly url: string;
  /** What it has done since the last call. */
  activity(): Promise<Activity>;
}

export async function withSimulator<T>(
  workspace: Workspace,
  { engine, hosts, latencyMs }: Setting,
  work: (simulator: SimulatorProcess) => Promise<T>,
): Promise<T> {
  const options = JSON.stringify({ engine, latencyMs, fleet: simulatedFleetOf(hosts) });
  const child = fork(workspace.program("simulator"), [LIBRARY, options], { execArgv: [], env: {} });
  const exited = once(child, "exit");
  async function reply<Reply>(): Promise<Reply> {
    const early = exited.then(() => Promise.reject(new Error("The simulator has stopped.")));
    const [message] = await Promise.race([once(child, "message"), early]);
    return message;
  }
  try {
    return await work({
      url: await reply<string>(),
      activity() {
        child.send("activity");
        return reply<Activity>();
      },
    });
  } finally {
    child.kill();
    await exited;
  }
}
