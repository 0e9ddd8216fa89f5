import type { Element } from "./xml/parse.js";
import { numeric } from "./xml/select.js";

const dotted = (element: Element | undefined, parts: readonly string[]): string =>
  parts.map((part) => numeric(element, part) ?? 0).join(".");

/** A compatibility version as people write it, such as `4.7`. */
export const levelOf = (element: Element | undefined): string => dotted(element, ["major", "minor"]);

/** A release such as `4.3.6.1`. Engines leave `revision` at 0, and show the fourth part only in their full version. */
export function versionOf(element: Element | undefined, fullVersion = ""): string {
  const numbered = dotted(element, ["major", "minor", "build"]);
  const full = /^\d+(?:\.\d+){3}/.exec(fullVersion)?.[0];
  return full?.startsWith(`${numbered}.`) ? full : numbered;
}
