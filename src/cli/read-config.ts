import { statSync } from "node:fs";
import type { Config } from "../model/config.js";
import { HostformError } from "../model/diagnostic.js";
import { DEFAULT_FILE, type FileFlags, type NetworkCallsFlags } from "./flags.js";
import { tuneV8 } from "./tune-v8.js";

const defaultFileSize = (): number | undefined => statSync(DEFAULT_FILE, { throwIfNoEntry: false })?.size;

export async function readConfig({ file, networkCalls }: FileFlags & NetworkCallsFlags): Promise<Config> {
  if (!file && defaultFileSize() === undefined) {
    throw new HostformError({
      message: `There is no ${DEFAULT_FILE} in this folder.`,
      hint: `Run "hostform import > ${DEFAULT_FILE}" to make one, or name others with -f.`,
    });
  }
  const [{ loadConfig }] = await Promise.all([import("../config/load-config.js"), tuneV8()]);
  const config = await loadConfig(file ?? [DEFAULT_FILE]);
  // The call style goes into the configuration, since a saved plan has to remember it.
  return networkCalls ? { ...config, engine: { ...config.engine, networkCalls } } : config;
}

/** For commands that need no files. The default one is empty while `hostform import > hostform.yaml` runs. */
export async function readConfigIfAny(flags: FileFlags): Promise<Config | undefined> {
  return flags.file || defaultFileSize() ? readConfig(flags) : undefined;
}
