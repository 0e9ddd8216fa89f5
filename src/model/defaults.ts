/** What an engine takes for a field that was never set. */
export const HOST_DEFAULTS = { port: 54321, sshPort: 22, spmPriority: 5 } as const;

export const DEFAULT_MTU = 1500;

/** How much a run does at once, and how long it waits, unless told otherwise. */
export const RUN_DEFAULTS = {
  hostsAtOnce: 10,
  readsAtOnce: 16,
  waitMs: 30 * 60_000,
  /** From 4.3.7.1 on, the engine gives a playbook two hours, and the reboot after it ten minutes. */
  jobMs: 135 * 60_000,
  readMs: 2 * 60_000,
} as const;

/** Long enough for a switch that speaks LACP every 30 seconds, and for the engine's next poll after that. */
export const LINK_TIMEOUT_MS = 45_000;

/** Where `checks.reach` knocks. The engine needs SSH on every host, so firewalls let it through. */
export const PROBE_PORT = 22;

/** A lock that is not renewed lapses after `leaseMs`, and a waiting run has taken it over within 30 seconds. */
export const LOCK_DEFAULTS = { leaseMs: 25_000, timeoutMs: 5 * 60_000 } as const;
