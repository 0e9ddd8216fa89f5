/** The simulator in a process of its own. */
import { fork } from "node:child_process";
import { once } from "node:events";
import type { SimulatorOptions } from "../../src/simulator/index.js";
import type { TimedRequest } from "./programs/simulator.js";
import type { Workspace } from "./workspace.js";

const LIBRARY = new URL("../../dist/simulator.js", import.meta.url).href;

export interface Site {
  readonly workspace: Workspace;
  readonly url: string;
  /** What the simulator has answered since the last call. */
  requests(): Promise<TimedRequest[]>;
}

/** Unless the options say otherwise, it is engine 4.5 with the real engine's costs. */
export async function withSimulator<T>(
  workspace: Workspace,
  options: SimulatorOptions,
  work: (site: Site) => Promise<T>,
): Promise<T> {
  const args = [LIBRARY, JSON.stringify({ engine: "4.5", cost: "real", ...options })];
  const child = fork(workspace.program("simulator"), args, { execArgv: [], env: {} });
  const exited = once(child, "exit");
  async function reply<Reply>(): Promise<Reply> {
    const early = exited.then(() => Promise.reject(new Error("The simulator has stopped.")));
    const [message] = await Promise.race([once(child, "message"), early]);
    return message;
  }
  try {
    return await work({
      workspace,
      url: await reply<string>(),
      requests() {
        child.send("requests");
        return reply<TimedRequest[]>();
      },
    });
  } finally {
    child.kill();
    await exited;
  }
}
