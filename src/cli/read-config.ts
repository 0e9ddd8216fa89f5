import { existsSync, statSync } from "node:fs";
import type { Config } from "../model/config.js";
import { type Diagnostic, HostformError } from "../model/diagnostic.js";
import { DEFAULT_FILE, type FileFlags, type NetworkCallsFlags } from "./flags.js";
import { Output, type OutputFlags } from "./output.js";
import { refuseWarnings, type StrictFlags } from "./strict.js";

const defaultFileSize = (): number | undefined => statSync(DEFAULT_FILE, { throwIfNoEntry: false })?.size;

function warningText({ position, message, hint }: Diagnostic): string {
  return [position && `${position.file}:${position.line}:${position.column}:`, message, hint].filter(Boolean).join(" ");
}

/** Prints the warnings too, so that no command can forget them. */
export async function readConfig(flags: FileFlags & NetworkCallsFlags & OutputFlags & StrictFlags): Promise<Config> {
  const { file, networkCalls } = flags;
  if (!file && defaultFileSize() === undefined) {
    const twin = DEFAULT_FILE.replace(".yaml", ".yml");
    throw new HostformError({
      code: "no-configuration",
      message: `There is no ${DEFAULT_FILE} in this folder.`,
      hint: existsSync(twin)
        ? `Rename ${twin}, or write -f ${twin}.`
        : `Run "hostform import > ${DEFAULT_FILE}" to make one, or name others with -f.`,
    });
  }
  const { loadConfig } = await import("../config/load-config.js");
  const config = await loadConfig(file ?? [DEFAULT_FILE], { overlays: flags.overlay });
  refuseWarnings(flags, config.warnings);
  const output = new Output(flags);
  for (const warning of config.warnings ?? []) output.warn(warningText(warning));
  // The call style goes into the configuration, since a saved plan has to remember it.
  return networkCalls ? { ...config, engine: { ...config.engine, networkCalls } } : config;
}

/** For commands that need no files. The default one is empty while `hostform import > hostform.yaml` runs. */
export async function readConfigIfAny(flags: FileFlags & OutputFlags): Promise<Config | undefined> {
  return flags.file || flags.overlay || defaultFileSize() ? readConfig(flags) : undefined;
}
