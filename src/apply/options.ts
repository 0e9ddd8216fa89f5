import { setMaxListeners } from "node:events";
import { secretReader } from "../config/secrets.js";
import { LOCK_DEFAULTS, RUN_DEFAULTS } from "../model/defaults.js";
import type { Hazard } from "../model/hazard.js";
import type { ApplyEvent } from "../model/outcome.js";
import type { SecretReader } from "../model/secret.js";
import { describeCiJob } from "./ci-job.js";

export interface ApplyOptions {
  /** Hazards accepted besides those that the plan's files allow. */
  readonly allow?: readonly Hazard[];
  /** Starts further hosts after one has failed. Default false. */
  readonly keepGoing?: boolean;
  /** Hosts worked on at once, within each cluster's `maxUnavailable`. Default 10. */
  readonly parallelism?: number;
  /** The deadline of each wait. Default 30 minutes, and 135 for an installation, upgrade or enrolment. */
  readonly timeoutMs?: number;
  /** The first pause between two looks at a host; it grows to 3 seconds. Default 50. */
  readonly pollMs?: number;
  /** How long a status must hold to count as the engine's verdict. Default 10 seconds. */
  readonly settleMs?: number;
  /** Takes the lock on the engine, so that no other run writes meanwhile. Default true. */
  readonly lock?: boolean;
  /** How long to wait for another run's lock. Default 5 minutes. */
  readonly lockTimeoutMs?: number;
  /** How long this run's lock lasts without a renewal. Default 25 seconds, which is also the most. */
  readonly lockLeaseMs?: number;
  /** Leaves an event in the engine's log for each host that is written to. Default true. */
  readonly logChanges?: boolean;
  /** Where the change comes from, for those events. Default: the commit and job of GitHub Actions or GitLab CI. */
  readonly source?: string;
  /** Default: the process's environment and working folder. */
  readonly secrets?: SecretReader;
  /** Starts no further host, and brings the present ones to a safe point. */
  readonly signal?: AbortSignal;
  readonly onEvent?: (event: ApplyEvent) => void;
}

export interface ApplySettings extends Required<Omit<ApplyOptions, "settleMs">> {
  readonly statusHoldMs: number;
  readonly jobTimeoutMs: number;
}

export function withDefaults(options: ApplyOptions): ApplySettings {
  const timeoutMs = options.timeoutMs ?? RUN_DEFAULTS.waitMs;
  const signal = options.signal ?? new AbortController().signal;
  // Each host that waits listens to the signal, and Node would take more than ten for a leak.
  setMaxListeners(0, signal);
  return {
    allow: options.allow ?? [],
    keepGoing: options.keepGoing ?? false,
    parallelism: Math.max(1, options.parallelism ?? RUN_DEFAULTS.hostsAtOnce),
    timeoutMs,
    jobTimeoutMs: options.timeoutMs ?? RUN_DEFAULTS.jobMs,
    pollMs: options.pollMs ?? 50,
    statusHoldMs: Math.min(options.settleMs ?? 10_000, timeoutMs / 2),
    lock: options.lock ?? true,
    lockTimeoutMs: options.lockTimeoutMs ?? LOCK_DEFAULTS.timeoutMs,
    lockLeaseMs: Math.round(Math.min(options.lockLeaseMs ?? Infinity, LOCK_DEFAULTS.leaseMs)),
    logChanges: options.logChanges ?? true,
    source: options.source ?? describeCiJob(process.env),
    secrets: options.secrets ?? secretReader(process.env, process.cwd()),
    signal,
    onEvent: options.onEvent ?? (() => undefined),
  };
}
