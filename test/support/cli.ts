/** Runs the built CLI in a process of its own. `npm test` builds it first; by hand, run `npm run build`. */
import { type ChildProcessWithoutNullStreams, spawn } from "node:child_process";
import { fileURLToPath } from "node:url";

export const CLI = fileURLToPath(new URL("../../dist/cli.js", import.meta.url));

export interface CliOptions {
  readonly cwd?: string;
  /** Besides PATH, the process gets no other variables. */
  readonly env?: Readonly<Record<string, string | undefined>>;
  readonly stdin?: string | Uint8Array;
}

export interface CliResult {
  /** Null when a signal ended the process. */
  readonly code: number | null;
  readonly stdout: string;
  readonly stderr: string;
}

export interface RunningCli {
  readonly child: ChildProcessWithoutNullStreams;
  readonly finished: Promise<CliResult>;
  /** Resolves with all that the stream has carried, once that matches. Rejects if the process ends first. */
  waitFor(stream: "stdout" | "stderr", pattern: RegExp): Promise<string>;
}

/** Leaves stdin open. */
export function startProcess(file: string, args: readonly string[], { cwd, env }: CliOptions = {}): RunningCli {
  const child = spawn(file, args, { cwd, env: { PATH: process.env.PATH, ...env } });
  const seen = { stdout: "", stderr: "" };
  for (const stream of ["stdout", "stderr"] as const) {
    child[stream].setEncoding("utf8").on("data", (text: string) => {
      seen[stream] += text;
    });
  }
  // A command that fails early does not read its input.
  child.stdin.on("error", () => {});
  const finished = new Promise<CliResult>((resolve, reject) => {
    child.on("error", reject).on("close", (code) => resolve({ code, ...seen }));
  });
  const waitFor: RunningCli["waitFor"] = (stream, pattern) =>
    new Promise((resolve, reject) => {
      const check = (): void => {
        if (pattern.test(seen[stream])) resolve(seen[stream]);
      };
      child[stream].on("data", check);
      check();
      finished.then(() => reject(new Error(`Ended without ${pattern}:\n${seen.stdout}\n${seen.stderr}`)), reject);
    });
  return { child, finished, waitFor };
}

export function startCli(args: readonly string[], options: CliOptions = {}): RunningCli {
  const running = startProcess(process.execPath, [CLI, ...args], options);
  running.child.stdin.end(options.stdin);
  return running;
}

export const runCli = (args: readonly string[], options?: CliOptions): Promise<CliResult> =>
  startCli(args, options).finished;

/** The variables that log in to a simulator. */
export const loginTo = (url: string): Record<string, string> => ({
  OVIRT_URL: url,
  OVIRT_USERNAME: "admin@internal",
  OVIRT_PASSWORD: "simulator",
});
