import { readdir, realpath, stat } from "node:fs/promises";
import { join, resolve } from "node:path";
import { sorted } from "../model/compare.js";
import type { Config } from "../model/config.js";
import { type Diagnostic, HostformError } from "../model/diagnostic.js";
import { MAX_CONFIG_BYTES } from "./limits.js";
import { parseSources } from "./parse-config.js";
import { decodeText, fileError, readText } from "./read-text.js";
import { Source } from "./source.js";

export interface LoadOptions {
  /** Gives the bytes behind `-`. Default: the standard input of the process. */
  readonly stdin?: () => Promise<Uint8Array>;
  /** What relative paths start from. Default: the working directory. */
  readonly cwd?: string;
}

const STDIN_NAME = "<stdin>";
/** Hidden files are left out, as a shell's `*.yaml` does: editors and CI systems keep their own there. */
const YAML_FILE = /^[^.].*\.ya?ml$/i;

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

async function filesAt(path: string, cwd: string): Promise<string[]> {
  const refuse = (error: unknown): never => {
    throw fileError("read", path, error);
  };
  if (path === "-" || !(await stat(resolve(cwd, path)).catch(refuse)).isDirectory()) return [path];
  const entries = await readdir(resolve(cwd, path), { withFileTypes: true }).catch(refuse);
  const names = entries
    .filter((entry) => YAML_FILE.test(entry.name) && !entry.isDirectory())
    .map((entry) => entry.name);
  if (names.length > 0) return sorted(names).map((name) => join(path, name));
  throw new HostformError({
    message: `The folder ${path} has no *.yaml or *.yml file.`,
    hint: "Folders inside it are not searched; name each of them.",
  });
}

/** Reads files, folders and `-` as one configuration. Throws a `HostformError` with every mistake in them. */
export async function loadConfig(paths: readonly string[], options: LoadOptions = {}): Promise<Config> {
  if (paths.length === 0) throw new HostformError({ message: "No configuration file is named." });
  const { cwd = process.cwd(), stdin = readStandardInput } = options;
  const sources: Source[] = [];
  const unread: Diagnostic[] = [];
  const seen = new Set<string>();

  const read = async (file: string): Promise<void> => {
    const path = resolve(cwd, file);
    // A pipe, as in `-f <(command)`, has no real path.
    const identity = file === "-" ? file : await realpath(path).catch(() => path);
    if (seen.has(identity)) return;
    seen.add(identity);
    if (file === "-") sources.push(new Source(STDIN_NAME, decodeText(await stdin(), STDIN_NAME, MAX_CONFIG_BYTES)));
    else sources.push(new Source(file, readText(path, file, MAX_CONFIG_BYTES)));
  };
  const keepGoing = (error: unknown): [] => {
    if (!(error instanceof HostformError)) throw error;
    unread.push(...error.diagnostics);
    return [];
  };

  for (const path of paths) {
    for (const file of await filesAt(path, cwd).catch(keepGoing)) await read(file).catch(keepGoing);
  }
  return parseSources(sources, unread);
}
