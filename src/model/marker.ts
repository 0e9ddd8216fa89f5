/**
 * The engine does not show that a network configuration is unsaved, who put a host in maintenance, or that a host has moved.
 * These tags, set before the work and cleared after it, let a later run finish what a killed one began.
 */
export const MARKERS = {
  unsaved: "hostform-unsaved",
  activate: "hostform-activate",
  move: "hostform-move",
} as const;

export const isMarker = (tag: string): boolean => tag.startsWith("hostform-");
