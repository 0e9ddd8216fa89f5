/** A live host can break the file's rules, with a bond of one slave for example. Such a value is left unmanaged. */
import { checkHosts, type Fields } from "../config/checks/check-data.js";
import { HOST_SHAPE, type MergeShape, shapeUnder } from "../config/merge/profiles.js";
import { type Draft, leaveOut } from "./draft.js";

const COMPLETE_SECTIONS = ["bonds", "networks", "labels"];

/** Removes the smallest value around a path that a file can do without, and gives that value's path. */
function dropAround(fields: Fields, [key = "", ...rest]: readonly string[], shape: MergeShape): string[] | undefined {
  const value = fields.get(key);
  const inner = shapeUnder(shape, key);
  // Properties are complete when written, so a partial map would remove the rest.
  const divisible = inner && !(key === "properties" && inner.size === 0);
  if (!divisible || rest.length === 0 || !(value instanceof Map)) return fields.delete(key) ? [key] : undefined;
  const dropped = dropAround(value, rest, inner);
  return dropped && [key, ...dropped];
}

function drop({ fields, notes }: Draft, path: readonly string[], reason: string): void {
  const dropped = dropAround(fields, path, HOST_SHAPE);
  if (!dropped) return;
  leaveOut(notes, dropped.join("."), reason);
  if (dropped.length === 2 && COMPLETE_SECTIONS.includes(dropped[0] ?? "")) fields.set("unlisted", "keep");
}

/** Changes the drafts, and gives those that remain. `leftOut` gains a sentence for each of the others. */
export function dropInvalid(drafts: readonly Draft[], leftOut: string[]): Draft[] {
  const remaining = new Map(drafts.map((draft) => [draft.name, draft]));
  // One mistake can hide the next. Every round removes something, so the rounds end.
  for (;;) {
    const problems = checkHosts(new Map([...remaining].map(([name, { fields }]) => [name, fields])));
    if (problems.length === 0) return [...remaining.values()];
    for (const { path = [], message } of problems) {
      const [, name = "", ...inside] = path.map(String);
      const draft = remaining.get(name);
      if (draft && inside.length > 0) drop(draft, inside, message);
      else if (remaining.delete(name)) leftOut.push(`Left out: ${name}. ${message}`);
    }
  }
}
