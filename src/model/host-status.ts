const TRANSITIONAL = [
  "installing",
  "installing_os",
  "initializing",
  "unassigned",
  "connecting",
  "reboot",
  "preparing_for_maintenance",
  "kdumping",
];

/** The host leaves this status by itself. */
export const isTransitional = (status: string): boolean => TRANSITIONAL.includes(status);

/** The only statuses in which an engine changes a host's networks. */
export const isReachable = (status: string): boolean => ["up", "maintenance", "non_operational"].includes(status);

export const describeStatus = (host: { readonly status: string; readonly statusDetail?: string }): string =>
  host.statusDetail ? `${host.status} (${host.statusDetail})` : host.status;
