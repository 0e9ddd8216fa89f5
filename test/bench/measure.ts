/** Times whole processes, from the spawn to the exit. */
import { spawn } from "node:child_process";
import { once } from "node:events";
import type { Readable } from "node:stream";
import { text } from "node:stream/consumers";
import { environmentFor } from "../interop/playbook.js";
import type { TimedRequest } from "./programs/simulator.js";
import type { Usage } from "./programs/usage.js";
import type { Site } from "./simulator-process.js";
import type { Workspace } from "./workspace.js";

export interface Timed {
  readonly wallMs: number;
  readonly requests: readonly TimedRequest[];
}

export interface Timing extends Usage {
  readonly wallMs: number;
  readonly stdout: string;
}

export interface Run extends Timed, Timing {}

/** The process inherits no variable, so no proxy or NODE_OPTIONS takes part. Rejects unless it exits with 0. */
export async function timeProcess(
  workspace: Workspace,
  args: readonly string[],
  env: NodeJS.ProcessEnv,
): Promise<Timing> {
  const start = performance.now();
  const child = spawn(process.execPath, ["--require", workspace.program("usage"), ...args], {
    env,
    stdio: ["ignore", "pipe", "pipe", "pipe"],
  });
  const streams = Promise.all(child.stdio.slice(1).map((stream) => text(stream as Readable)));
  const [code] = await once(child, "exit");
  const wallMs = performance.now() - start;
  const [stdout = "", stderr, report = ""] = await streams;
  if (code !== 0) throw new Error(`node ${args.join(" ")} exited with ${code}:\n${stderr}${stdout.slice(0, 2000)}`);
  const usage: Usage = JSON.parse(report);
  return { ...usage, wallMs, stdout };
}

export async function timeNode(site: Site, args: readonly string[]): Promise<Run> {
  const timing = await timeProcess(site.workspace, args, environmentFor(site.url));
  return { ...timing, requests: await site.requests() };
}

export function median(values: readonly number[]): number {
  const ordered = values.toSorted((a, b) => a - b);
  const middle = (ordered.length - 1) / 2;
  return ((ordered[Math.floor(middle)] ?? Number.NaN) + (ordered[Math.ceil(middle)] ?? Number.NaN)) / 2;
}

export const medianTime = (runs: readonly Pick<Timed, "wallMs">[]): number => median(runs.map(({ wallMs }) => wallMs));

/** The simulator works on two requests at a time, so no client can have these answers sooner. */
export const engineTime = ({ requests }: Timed): number => requests.reduce((sum, { costMs }) => sum + costMs, 0) / 2;

export async function repeat<T>(times: number, run: () => Promise<T>): Promise<T[]> {
  const results: T[] = [];
  while (results.length < times) results.push(await run());
  return results;
}
