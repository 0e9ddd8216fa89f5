/** What an engine takes for a field that was never set. */
export const HOST_DEFAULTS = { port: 54321, sshPort: 22, spmPriority: 5 } as const;

export const DEFAULT_MTU = 1500;
