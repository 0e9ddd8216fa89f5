/** Readers for the values of flags. */
import { InvalidArgumentError } from "commander";
import { parseDuration } from "../model/duration.js";
import { HAZARD_NAMES, type Hazard } from "../model/hazard.js";
import { isRange, namesInRange } from "../model/name-range.js";
import type { IscsiPortal } from "../model/operation.js";
import { didYouMean } from "../model/suggest.js";

export const wholeNumber =
  (least: number, most: number) =>
  (text: string): number => {
    if (/^\d+$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
    throw new InvalidArgumentError(`It must be a whole number from ${least} to ${most}.`);
  };

export const portNumber = wholeNumber(0, 65_535);

const LONGEST_HOURS = 24;

/** In milliseconds. A bare number is seconds. */
export function duration(text: string): number {
  const milliseconds = parseDuration(text) ?? 0;
  if (milliseconds > 0 && milliseconds <= LONGEST_HOURS * 3_600_000) return milliseconds;
  throw new InvalidArgumentError(`Write it like 90s, 30m or 2h, up to ${LONGEST_HOURS}h.`);
}

export const durationOrZero = (text: string): number => (parseDuration(text) === 0 ? 0 : duration(text));

/** An unset shell variable must not pass for a flag that was left out. */
export function filled(text: string): string {
  if (text.trim() === "") throw new InvalidArgumentError("It is empty.");
  return text;
}

/** With `-o` in place of `-f`, a saved plan would take the place of someone's configuration. */
export function planPath(text: string): string {
  if (text === "-") throw new InvalidArgumentError("To print the plan as it is saved, use --format json.");
  if (/\.ya?ml$/i.test(text)) {
    throw new InvalidArgumentError("A saved plan is JSON. Configuration files are named with -f.");
  }
  return filled(text);
}

export const repeated = (text: string, earlier: readonly string[] = []): string[] => [...earlier, filled(text)];

export const names = (text: string, earlier: readonly string[] = []): string[] => [
  ...earlier,
  ...text.split(",").map((name) => filled(name).trim()),
];

/** For a flag that takes exact names: each range stands for all of its names. */
export const hostNames = (text: string, earlier: readonly string[] = []): string[] =>
  names(text, earlier).flatMap((name) => {
    const inRange = isRange(name) ? namesInRange(name, "hosts") : [name];
    if ("message" in inRange) throw new InvalidArgumentError(`${inRange.message} ${inRange.hint}`);
    return inRange;
  });

export const hazards = (text: string, earlier: readonly Hazard[] = []): Hazard[] =>
  names(text, earlier).map((name) => {
    const hazard = HAZARD_NAMES.find((known) => known === name);
    if (hazard) return hazard;
    throw new InvalidArgumentError(didYouMean(name, HAZARD_NAMES) ?? `The hazards are ${HAZARD_NAMES.join(", ")}.`);
  });

/** `ADDRESS` or `ADDRESS:PORT`. An IPv6 address needs brackets to take a port. */
export function portal(text: string): Pick<IscsiPortal, "address" | "port"> {
  const [, address, port] = /^\[(.+)\](?::(.*))?$/.exec(text) ?? /^([^:]*):([^:]*)$/.exec(text) ?? [];
  if (address === undefined) return { address: filled(text) };
  return { address: filled(address), ...(port !== undefined && { port: wholeNumber(1, 65_535)(port) }) };
}
