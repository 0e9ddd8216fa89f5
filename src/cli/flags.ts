/** Flags that several commands share. */

import { Option } from "commander";
import { LOCK_DEFAULTS, RUN_DEFAULTS } from "../model/defaults.js";
import type { NetworkCalls } from "../model/desired.js";
import type { PlanOptions, Selection } from "../model/plan.js";
import { under } from "./help-groups.js";
import type { Format, OutputFlags } from "./output.js";
import { duration, durationOrZero, filled, hostNames, names, repeated, wholeNumber } from "./values.js";

export const DEFAULT_FILE = "hostform.yaml";

export interface FileFlags {
  readonly file?: readonly string[];
  readonly overlay?: readonly string[];
}

export interface EngineFlags {
  /** A file to read in place of the engine. */
  readonly snapshot?: string;
  readonly url?: string;
  readonly username?: string;
  readonly caFile?: string;
  readonly insecure?: boolean;
  readonly apiVersion?: "3" | "4";
  readonly parallelism?: number;
  /** In milliseconds. */
  readonly timeout?: number;
}

export interface SelectionFlags {
  readonly target?: readonly string[];
  readonly cluster?: readonly string[];
  readonly exclude?: readonly string[];
}

/** The flags of a command that reads a selection of hosts. */
export interface ReadingFlags extends FileFlags, SelectionFlags, EngineFlags, OutputFlags {
  readonly refresh?: boolean;
}

export interface NetworkCallsFlags {
  readonly networkCalls?: NetworkCalls;
}

export interface PlanningFlags
  extends FileFlags,
    SelectionFlags,
    NetworkCallsFlags,
    Omit<PlanOptions, keyof Selection | "upgradeClusters"> {
  readonly upgradeCluster?: readonly string[];
}

export interface LockFlags {
  readonly lock?: boolean;
  /** In milliseconds. */
  readonly lockTimeout?: number;
}

export interface VerboseFlags {
  readonly verbose?: boolean;
  readonly summary?: boolean;
}

export const fileOption = (what = "the configuration"): Option =>
  new Option(
    "-f, --file <path>",
    `${what}: a file, a folder or - for stdin; repeatable (default: ${DEFAULT_FILE})`,
  ).argParser(repeated);

export const overlayOption = (): Option =>
  new Option("--overlay <path>", "a file or folder that lies over those of -f, key by key; repeatable").argParser(
    repeated,
  );

export const engineFileOption = (): Option => fileOption("where to find an engine block");

const { hostsAtOnce, readsAtOnce, waitMs, jobMs, readMs } = RUN_DEFAULTS;

export const engineOptions = (writes = false): Option[] =>
  under("Engine:", [
    new Option("--url <url>", "the engine's address, or the URL of its API").argParser(filled),
    new Option("--username <name>", "the login name, such as admin@internal").argParser(filled),
    new Option("--ca-file <path>", "the PEM certificate of the engine's authority").argParser(filled),
    new Option("--insecure", "skip TLS verification, and allow plain http"),
    new Option("--api-version <version>", "detected by default, preferring 4").choices(["3", "4"]),
    new Option(
      "--parallelism <count>",
      writes
        ? `how many hosts and reads at once (default: ${hostsAtOnce} and ${readsAtOnce})`
        : `how many reads at once (default: ${readsAtOnce})`,
    ).argParser(wholeNumber(1, 256)),
    new Option(
      "--timeout <duration>",
      writes
        ? `how long each wait for a host may take (default: ${waitMs / 60_000}m, and ${jobMs / 60_000}m for an installation or upgrade)`
        : `how long each read may take (default: ${readMs / 60_000}m)`,
    ).argParser(duration),
  ]);

export const selectionOptions = (): Option[] =>
  under("Selection:", [
    new Option("--target <hosts>", "only these hosts, by name, glob or range; repeatable").argParser(names),
    new Option("--cluster <names>", "only the hosts of these clusters; repeatable").argParser(names),
    new Option("--exclude <hosts>", "leave these hosts out, by name, glob or range; repeatable").argParser(names),
  ]);

const refreshOption = (): Option =>
  new Option("--refresh", "have the engine ask each host first; needs the right to manipulate hosts");

export const readingOptions = (): Option[] => [refreshOption(), ...selectionOptions(), ...engineOptions()];

export const networkCallsOption = (): Option =>
  new Option("--network-calls <style>", "how API v3 changes networks").choices(["auto", "setupnetworks", "per-nic"]);

export const planningOptions = (): Option[] => [
  fileOption(),
  ...selectionOptions(),
  ...under("Planning:", [
    refreshOption(),
    new Option("--lldp", "ask the switch ports under each change, and warn where they disagree"),
    new Option("--max-prune <count>", "how many hosts prune may remove").argParser(wholeNumber(0, 1_000_000)),
    networkCallsOption(),
  ]),
  ...under("Maintenance:", [
    new Option("--reinstall <hosts>", "install these hosts again, by name or range").argParser(hostNames),
    new Option("--replace <hosts>", "remove these hosts and add them again, by name or range").argParser(hostNames),
    new Option("--upgrade <hosts>", "upgrade these hosts, by name, glob or range").argParser(names),
    new Option("--upgrade-cluster <names>", "bring these clusters to their declared level and CPU type").argParser(
      names,
    ),
    new Option("--enroll-certificate <hosts>", "give these hosts a new certificate, by name, glob or range").argParser(
      names,
    ),
    new Option("--push-passwords", "send the fence agents' passwords again"),
  ]),
];

export const lockOptions = (): Option[] =>
  under("Lock:", [
    new Option(
      "--lock-timeout <duration>",
      `how long to wait for another run (default: ${LOCK_DEFAULTS.timeoutMs / 60_000}m)`,
    ).argParser(durationOrZero),
    new Option("--no-lock", "neither take the lock nor wait for it"),
  ]);

export const verboseOption = (): Option =>
  new Option("-v, --verbose", "show every host by itself, with the XML of each call").helpGroup("Output:");

export const summaryOption = (): Option =>
  new Option("--summary", "show a line for each group of alike hosts, then hazards and totals")
    .conflicts("verbose")
    .helpGroup("Output:");

export const colorOption = (): Option => new Option("--no-color", "print no colours").helpGroup("Output:");

export const outputOptions = (...formats: readonly Exclude<Format, "text" | "json">[]): Option[] => [
  new Option("--format <format>", "the result's format")
    .choices(["text", "json", ...formats])
    .default("text")
    .helpGroup("Output:"),
  colorOption(),
];

export const selectionOf = ({ target, cluster, exclude }: SelectionFlags): Selection => ({
  targets: target,
  clusters: cluster,
  exclude,
});

export function planOptionsOf(flags: PlanningFlags): PlanOptions {
  const { reinstall, replace, upgrade, enrollCertificate, lldp, pushPasswords, maxPrune, refresh } = flags;
  return {
    ...selectionOf(flags),
    reinstall,
    replace,
    upgrade,
    upgradeClusters: flags.upgradeCluster,
    enrollCertificate,
    lldp,
    pushPasswords,
    maxPrune,
    refresh,
  };
}
