/** A live host or definition can break the file's rules, with a bond of one slave for example. Such a value is left unmanaged. */
import { checkSection, type Fields } from "../config/checks/check-data.js";
import { HOST_SHAPE, type MergeShape, shapeUnder } from "../config/merge/overlay.js";
import { type Draft, leaveOut } from "./draft.js";

const COMPLETE_SECTIONS = ["bonds", "networks", "labels"];

/**
 * Removes the smallest value around a path that a file can do without, and gives that value's path. Without a shape,
 * that can be a part of any mapping.
 */
function dropAround(fields: Fields, [key = "", ...rest]: readonly string[], shape?: MergeShape): string[] | undefined {
  const value = fields.get(key);
  const inner = shape && shapeUnder(shape, key);
  // Properties are complete when written, so a partial map would remove the rest.
  const isComplete = key === "properties" && (inner ? inner.size === 0 : rest.length === 1);
  const divisible = (inner || !shape) && !isComplete;
  if (!divisible || rest.length === 0 || !(value instanceof Map)) return fields.delete(key) ? [key] : undefined;
  const dropped = dropAround(value, rest, inner);
  return dropped && [key, ...dropped];
}

function drop({ fields, notes }: Draft, path: readonly string[], reason: string, isHost: boolean): boolean {
  const dropped = dropAround(fields, path, isHost ? HOST_SHAPE : undefined);
  if (!dropped) return false;
  leaveOut(notes, dropped.join("."), reason);
  if (isHost && dropped.length === 2 && COMPLETE_SECTIONS.includes(dropped[0] ?? "")) fields.set("unlisted", "keep");
  return true;
}

/** Changes the drafts of a section, and gives those that remain. `leftOut` gains a sentence for each of the others. */
export function dropInvalid(section: string, drafts: readonly Draft[], leftOut: string[]): Draft[] {
  const remaining = new Map(drafts.map((draft) => [draft.name, draft]));
  // One mistake can hide the next. The rounds end with the first that removes nothing.
  for (let hasDropped = true; hasDropped; ) {
    hasDropped = false;
    const entries = new Map([...remaining].map(([name, { fields }]) => [name, fields]));
    for (const { path = [], message } of checkSection(section, entries)) {
      const [, name = "", ...inside] = path.map(String);
      const draft = remaining.get(name);
      if (draft && inside.length > 0) {
        hasDropped = drop(draft, inside, message, section === "hosts") || hasDropped;
      } else if (remaining.delete(name)) {
        leftOut.push(`Left out: ${name}. ${message}`);
        hasDropped = true;
      }
    }
  }
  return [...remaining.values()];
}
