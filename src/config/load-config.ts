import { readdir, realpath, stat } from "node:fs/promises";
import { join, resolve } from "node:path";
import { sorted } from "../model/compare.js";
import type { Config } from "../model/config.js";
import { type Diagnostic, HostformError } from "../model/diagnostic.js";
import { describeUnread } from "./checks/warnings.js";
import { MAX_CONFIG_BYTES } from "./limits.js";
import { parseSources, sourceMaker } from "./parse-config.js";
import { decodeText, fileError, readText } from "./text/read-text.js";
import type { Source } from "./text/source.js";
import { findUnreadFiles, YAML_FILE } from "./text/unread-files.js";

export interface LoadOptions {
  /** Gives the bytes behind `-`. Default: the standard input of the process. */
  readonly stdin?: () => Promise<Uint8Array>;
  /** What relative paths start from. Default: the working directory. */
  readonly cwd?: string;
  /** Files and folders that lie over the configuration key by key, the later over the earlier. */
  readonly overlays?: readonly string[];
}

const STDIN_NAME = "<stdin>";

async function readStandardInput(): Promise<Uint8Array> {
  const chunks: Buffer[] = [];
  let total = 0;
  for await (const chunk of process.stdin as AsyncIterable<Buffer>) {
    chunks.push(chunk);
    total += chunk.length;
    if (total > MAX_CONFIG_BYTES) break;
  }
  return Buffer.concat(chunks);
}

/** Undefined when the path is no folder. */
async function filesIn(path: string, cwd: string): Promise<string[] | undefined> {
  const refuse = (error: unknown): never => {
    throw fileError("read", path, error);
  };
  if (path === "-" || !(await stat(resolve(cwd, path)).catch(refuse)).isDirectory()) return undefined;
  const entries = await readdir(resolve(cwd, path), { withFileTypes: true }).catch(refuse);
  const names = entries
    .filter((entry) => YAML_FILE.test(entry.name) && !entry.isDirectory())
    .map((entry) => entry.name);
  if (names.length > 0) return sorted(names).map((name) => join(path, name));
  const unread = findUnreadFiles({ folders: [path], files: [] }, [], cwd);
  throw new HostformError({
    code: "no-configuration",
    message: `The folder ${path} has no *.yaml or *.yml file.`,
    hint: unread.length > 0 ? `${describeUnread(unread)} Name what you need with -f.` : undefined,
  });
}

/** Reads files, folders and `-` as one configuration. Throws a `HostformError` with every mistake in them. */
export async function loadConfig(paths: readonly string[], options: LoadOptions = {}): Promise<Config> {
  if (paths.length === 0)
    throw new HostformError({ code: "no-configuration", message: "No configuration file is named." });
  const { cwd = process.cwd(), stdin = readStandardInput, overlays = [] } = options;
  const sources: Source[] = [];
  const failed: Diagnostic[] = [];
  const folders: string[] = [];
  const sourceOf = sourceMaker();
  /** The layer of each file that was read. */
  const seen = new Map<string, number>();

  const keepGoing = (error: unknown): undefined => {
    if (!(error instanceof HostformError)) throw error;
    failed.push(...error.diagnostics);
  };
  const textOf = async (file: string, layer: number): Promise<string | undefined> => {
    const path = resolve(cwd, file);
    // A pipe, as in `-f <(command)`, has no real path.
    const identity = file === "-" ? file : await realpath(path).catch(() => path);
    if (seen.get(identity) === layer) return undefined;
    if (seen.has(identity)) {
      const hint = "Name it once, and keep overlays out of the folders that -f reads.";
      throw new HostformError({ code: "usage", message: `The overlay ${file} has been read already.`, hint });
    }
    seen.set(identity, layer);
    return file === "-"
      ? decodeText(await stdin(), STDIN_NAME, MAX_CONFIG_BYTES)
      : readText(path, file, MAX_CONFIG_BYTES);
  };

  const read = async (path: string, layer: number): Promise<void> => {
    const inside = await filesIn(path, cwd).catch((error: unknown) => keepGoing(error) ?? []);
    if (inside?.length) folders.push(path);
    for (const file of inside ?? [path]) {
      const text = await textOf(file, layer).catch(keepGoing);
      if (text !== undefined) sources.push(sourceOf(file === "-" ? STDIN_NAME : file, text, layer));
    }
  };

  for (const path of paths) await read(path, 0);
  for (const [index, path] of overlays.entries()) await read(path, index + 1);
  return parseSources(sources, failed, findUnreadFiles({ folders, files: paths }, seen.keys(), cwd));
}
