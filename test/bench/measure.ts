/** Times whole processes, from the spawn to the exit. */
import { spawn } from "node:child_process";
import { once } from "node:events";
import type { Readable } from "node:stream";
import { text } from "node:stream/consumers";
import type { Usage } from "./programs/usage.js";
import type { Workspace } from "./workspace.js";

type Environment = Readonly<Record<string, string>>;

export interface Timed {
  readonly wallMs: number;
  readonly stdout: string;
  /** What the process wrote to descriptor 3. */
  readonly report: string;
}

/** The process inherits no variable, so no proxy or NODE_OPTIONS takes part. Rejects unless it exits with 0. */
export async function timeNode(args: readonly string[], env: Environment = {}): Promise<Timed> {
  const start = performance.now();
  const child = spawn(process.execPath, args, { env, stdio: ["ignore", "pipe", "pipe", "pipe"] });
  const streams = Promise.all(child.stdio.slice(1).map((stream) => text(stream as Readable)));
  const [code] = await once(child, "exit");
  const wallMs = performance.now() - start;
  const [stdout = "", stderr, report = ""] = await streams;
  if (code !== 0) throw new Error(`node ${args.join(" ")} exited with ${code}:\n${stderr}${stdout.slice(0, 2000)}`);
  return { wallMs, stdout, report };
}

export async function measureNode(
  workspace: Workspace,
  args: readonly string[],
  env?: Environment,
): Promise<Timed & Usage> {
  const timed = await timeNode(["--require", workspace.program("usage"), ...args], env);
  const usage: Usage = JSON.parse(timed.report);
  return { ...timed, ...usage };
}

export function median(values: readonly number[]): number {
  const ordered = values.toSorted((a, b) => a - b);
  const middle = (ordered.length - 1) / 2;
  return ((ordered[Math.floor(middle)] ?? Number.NaN) + (ordered[Math.ceil(middle)] ?? Number.NaN)) / 2;
}

export async function repeat<T>(times: number, run: () => Promise<T>): Promise<T[]> {
  const results: T[] = [];
  while (results.length < times) results.push(await run());
  return results;
}
