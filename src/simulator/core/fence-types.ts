/** The types of fence agent. The engine has two settings for them: what it lists, and what it accepts. */
import type { Release } from "./release.js";

export interface ListedFenceType {
  readonly type: string;
  readonly options: readonly string[];
}

/** In the engine's order, each with the first cluster level that lists it and the names of its options. */
const LISTED: readonly (readonly [type: string, since: number, ...options: string[]])[] = [
  ["alom", 3.0, "secure", "port"],
  ["apc", 3.0, "secure", "port", "slot"],
  ["apc_snmp", 3.2, "port"],
  ["bladecenter", 3.0, "secure", "port", "slot"],
  ["cisco_ucs", 3.2, "secure", "slot"],
  ["drac5", 3.0, "secure", "slot"],
  ["drac7", 3.4],
  ["eps", 3.0, "slot"],
  ["hpblade", 3.4, "port"],
  ["ilo", 3.0, "secure", "port"],
  ["ipmilan", 3.0],
  ["ilo2", 3.2, "secure", "port"],
  ["ilo3", 3.2],
  ["ilo4", 3.2],
  ["ilo_ssh", 3.6, "port"],
  ["rsa", 3.0, "secure", "port"],
  ["rsb", 3.0],
  ["wti", 3.0, "secure", "port", "slot"],
];

function optionsAt(level: number, type: string, usual: readonly string[]): readonly string[] {
  if (type === "drac5" && level < 3.2) return ["secure", "port"];
  return type === "apc_snmp" && level >= 3.5 ? [...usual, "encrypt_options"] : usual;
}

export const listedFenceTypes = (level: number): ListedFenceType[] =>
  LISTED.filter(([type, since]) => level >= since && (type !== "alom" || level < 3.2)).map(([type, , ...usual]) => ({
    type,
    options: optionsAt(level, type, usual),
  }));

export const acceptedFenceTypes = ({ version }: Release, level: number): string[] => [
  ...listedFenceTypes(level).map(({ type }) => type),
  ...(level < 3.2 ? ["cisco_ucs", "ilo3"] : []),
  ...(version >= 4.3 ? ["redfish"] : []),
  ...(version >= 4.5 ? ["amt_ws"] : []),
];
