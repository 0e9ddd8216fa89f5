/** A simulator and an empty folder for one test, with the CLI set up to use both. */
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished } from "vitest";
import {
  type LoggedRequest,
  type Simulator,
  type SimulatorOptions,
  startSimulator,
} from "../../src/simulator/index.js";
import { type CliOptions, type CliResult, loginTo, type RunningCli, startCli } from "../support/cli.js";
import { folderWith } from "../support/folder.js";

export const ADD_STORAGE = `version: 1
hosts:
  node1: { networks: { storage: { interface: eth1, ipv4: 192.0.2.11/24 } } }
  node2: { networks: { storage: { interface: eth1, ipv4: 192.0.2.12/24 } } }
`;

export const REMOVE_NODE3 = "version: 1\nhosts:\n  node3: { state: absent }\n";

export function stoppedAfterTest(running: RunningCli): RunningCli {
  onTestFinished(() => void running.child.kill("SIGKILL"));
  return running;
}

export interface Setting {
  readonly simulator: Simulator;
  readonly cwd: string;
  readonly env: Record<string, string>;
  write(name: string, text: string): void;
  /** `command` is split at spaces. `options.env` adds to the login, and undefined unsets. */
  start(command: string, options?: CliOptions): RunningCli;
  run(command: string, options?: CliOptions): Promise<CliResult>;
}

/** `config` becomes hostform.yaml. */
export async function setting(config?: string, options: SimulatorOptions = {}): Promise<Setting> {
  const simulator = await startSimulator({ transitionMs: 5, ...options });
  onTestFinished(() => simulator.close());
  const cwd = folderWith(config === undefined ? {} : { "hostform.yaml": config });
  const env = loginTo(simulator.url);
  const start: Setting["start"] = (command, extra) =>
    stoppedAfterTest(startCli(command.split(" "), { cwd, ...extra, env: { ...env, ...extra?.env } }));
  return {
    simulator,
    cwd,
    env,
    write: (name, text) => writeFileSync(join(cwd, name), text),
    start,
    run: (command, extra) => start(command, extra).finished,
  };
}

/** Holds back the answer to the first request whose path matches, until `release` is called. */
export function holdAnswer(simulator: Simulator, path: RegExp): { reached: Promise<void>; release(): void } {
  let release = (): void => {};
  const released = new Promise<void>((resolve) => {
    release = resolve;
  });
  const reached = new Promise<void>((resolve) => {
    const remove = simulator.afterRequest((request) => {
      if (!path.test(request.path)) return undefined;
      remove();
      resolve();
      return released;
    });
  });
  return { reached, release };
}

/** A run takes the lock before it finds that its plan is stale. This also sees that the lock is gone again. */
export function writesBesidesLock(simulator: Simulator): LoggedRequest[] {
  expect(simulator.tags().filter((tag) => tag.startsWith("hostform-lock"))).toEqual([]);
  const writes = simulator.writes();
  const notes = writes.filter(({ path, body }) => path.startsWith("/tags") && /hostform-lock|Held by/.test(body));
  // A removal names only an id, so one is excused for each lock that was created.
  const removals = writes
    .filter(({ method, path }) => method === "DELETE" && path.startsWith("/tags/"))
    .slice(0, notes.filter(({ method }) => method === "POST").length);
  return writes.filter((write) => !notes.includes(write) && !removals.includes(write));
}
