/**
 * The engine shows neither that a network configuration is unsaved nor who put a host in maintenance.
 * These tags, set before the work and cleared after it, let a later run finish what a killed one began.
 */
export const MARKERS = {
  unsaved: "hostform-unsaved",
  activate: "hostform-activate",
} as const;

export const isMarker = (tag: string): boolean => tag.startsWith("hostform-");
