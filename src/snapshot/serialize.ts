/** JSON for git: a device, a network or a brick takes one line, so a diff shows the whole of what changed. */
import { inertJson } from "../report/inert-text.js";
import type { Snapshot } from "./format.js";

const isObject = (value: unknown): value is object => typeof value === "object" && value !== null;

const holdsList = (value: unknown): boolean =>
  isObject(value) && (Array.isArray(value) ? value.some(isObject) : Object.values(value).some(holdsList));

/** The root, its members and each fact are this deep at most. A fact such as a list of names needs a line for each. */
const DEPTH_OF_FACTS = 2;

/** A host is this deep. Its text is joined at once, and the texts of all hosts only at the end, which saves memory. */
const DEPTH_OF_HOSTS = 4;

function piecesOf(value: unknown, depth: number, isOpen: boolean): string[] {
  if (!isObject(value) || Object.keys(value).length === 0 || !(isOpen || holdsList(value)))
    return [inertJson(JSON.stringify(value))];
  const indent = "  ".repeat(depth);
  const isList = Array.isArray(value);
  const members = Object.entries(value).flatMap(([key, member], index) => [
    `${index > 0 ? "," : ""}\n${indent}  ${isList ? "" : `${inertJson(JSON.stringify(key))}: `}`,
    ...piecesOf(member, depth + 1, depth + 1 === DEPTH_OF_FACTS && !isList),
  ]);
  const pieces = [isList ? "[" : "{", ...members, `\n${indent}${isList ? "]" : "}"}`];
  return depth === DEPTH_OF_HOSTS ? [pieces.join("")] : pieces;
}

export const serializeSnapshot = (snapshot: Snapshot): string => [...piecesOf(snapshot, 0, true), "\n"].join("");
