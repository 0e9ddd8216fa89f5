import type { Element } from "./xml/parse.js";
import { numeric } from "./xml/select.js";

/** A version as one number, so that versions compare with `<`. */
export const version = (major: number, minor: number, build = 0): number => (major * 1000 + minor) * 1000 + build;

export const versionOf = (element: Element | undefined): number =>
  version(numeric(element, "major") ?? 0, numeric(element, "minor") ?? 0, numeric(element, "build"));

/** A compatibility version as people write it, such as `4.7`. */
export const levelOf = (element: Element | undefined): string =>
  ["major", "minor"].map((part) => numeric(element, part) ?? 0).join(".");
