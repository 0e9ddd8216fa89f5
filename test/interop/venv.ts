/** Runs the programs that setup.sh installs. */
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { type CliOptions, type CliResult, startProcess } from "../support/cli.js";

export const besideThis = (name: string): string => fileURLToPath(new URL(name, import.meta.url));

export function venvProgram(name: string): string {
  const venv = process.env.HOSTFORM_INTEROP_VENV;
  if (!venv) throw new Error("Set HOSTFORM_INTEROP_VENV to the path that test/interop/setup.sh prints.");
  return join(venv, "bin", name);
}

/** The program inherits no proxy and no OVIRT_* variable, so it reaches only the engine that it is given. */
export async function runInVenv(name: string, args: readonly string[], options: CliOptions): Promise<CliResult> {
  const { child, finished } = startProcess(venvProgram(name), args, {
    ...options,
    env: { LC_ALL: "C.UTF-8", ...options.env },
  });
  child.stdin.end(options.stdin);
  const result = await finished;
  if (result.code !== 0) throw new Error(`${name} exited with ${result.code}:\n${result.stderr}\n${result.stdout}`);
  return result;
}
