/** What an engine takes for a field that was never set. */
export const HOST_DEFAULTS = { port: 54321, sshPort: 22, spmPriority: 5 } as const;

export const DEFAULT_MTU = 1500;

/** How much a run does at once, and how long it waits, unless told otherwise. */
export const RUN_DEFAULTS = { hostsAtOnce: 10, readsAtOnce: 16, waitMs: 30 * 60_000, readMs: 2 * 60_000 } as const;
