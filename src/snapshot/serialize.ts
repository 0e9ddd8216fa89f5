/** JSON for git: a device, a network or a brick takes one line, so a diff shows the whole of what changed. */
import { inertJson } from "../report/inert-text.js";
import type { Snapshot } from "./format.js";

const isObject = (value: unknown): value is object => typeof value === "object" && value !== null;

const holdsList = (value: unknown): boolean =>
  isObject(value) && (Array.isArray(value) ? value.some(isObject) : Object.values(value).some(holdsList));

/** The root, its members and each fact are this deep at most. A fact such as a list of names needs a line for each. */
const DEPTH_OF_FACTS = 2;

function textOf(value: unknown, depth: number, isOpen: boolean): string {
  if (!isObject(value) || Object.keys(value).length === 0 || !(isOpen || holdsList(value)))
    return JSON.stringify(value);
  const indent = "  ".repeat(depth);
  const isList = Array.isArray(value);
  const lines = Object.entries(value).map(([key, member]) => {
    const text = textOf(member, depth + 1, depth + 1 === DEPTH_OF_FACTS && !isList);
    return `${indent}  ${isList ? "" : `${JSON.stringify(key)}: `}${text}`;
  });
  return `${isList ? "[" : "{"}\n${lines.join(",\n")}\n${indent}${isList ? "]" : "}"}`;
}

export const serializeSnapshot = (snapshot: Snapshot): string => `${inertJson(textOf(snapshot, 0, true))}\n`;
