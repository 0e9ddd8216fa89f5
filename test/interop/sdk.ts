/** The commands of sdk.py. */
import type { Simulator } from "../../src/simulator/index.js";
import { besideThis, runInVenv } from "./venv.js";

export interface RoundTrip {
  readonly root: string;
  /** What the SDK's reader made of the document. */
  readonly value: unknown;
  /** How many attributes and elements were compared. */
  readonly fields: number;
  /** The paths of those that the SDK's writer did not give back. */
  readonly lost: readonly string[];
}

export type Answer = { readonly path: string; readonly status: number } & Partial<RoundTrip>;

async function sdk<T>(command: string, input: object): Promise<T> {
  const { stdout } = await runInVenv("python", [besideThis("sdk.py"), command], { stdin: JSON.stringify(input) });
  return JSON.parse(stdout);
}

const loginOf = ({ url, username, password }: Simulator): object => ({ url, username, password });

export const sdkParse = (documents: readonly string[]): Promise<RoundTrip[]> => sdk("parse", { documents });

export const sdkCrawl = (simulator: Simulator, paths: readonly string[]): Promise<Answer[]> =>
  sdk("crawl", { login: loginOf(simulator), paths });

export const sdkCall = (simulator: Simulator, path: string, method: string, named: object = {}): Promise<unknown> =>
  sdk("call", { login: loginOf(simulator), path, method, arguments: named });

export const sdkNames = (simulator: Simulator): Promise<Record<string, string>> =>
  sdk("names", { login: loginOf(simulator) });
