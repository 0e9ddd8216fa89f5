import type { Named } from "./current.js";

export const fitsHost = (name: string): boolean => /^[\w-]{1,15}$/.test(name);

/** A host runs a network under its own name only if that can name a device. Otherwise the engine makes one of its id. */
export const nameOnHost = ({ id, name }: Named): string =>
  fitsHost(name) ? name : `on${id.replaceAll("-", "").slice(0, 13)}`;

export const isMadeOfId = (name: string): boolean => /^on[0-9a-f]{13}$/.test(name);
