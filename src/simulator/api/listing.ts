import { Refusal } from "../core/refusal.js";
import { type SearchFields, search } from "../core/search.js";
import type { Content } from "../xml/write.js";
import { type Call, flagParameter, parameter, type Reply, versionOf } from "./call.js";

function maxOf(call: Call): number | undefined {
  const max = parameter(call, "max");
  if (max !== undefined && /^-?\d+$/.test(max)) return Number(max) < 0 ? undefined : Number(max);
  if (max !== undefined && versionOf(call) < 4)
    throw new Refusal(400, "Operation Failed", `Max number of results is not a valid number: ${max}`);
  return undefined;
}

/** A collection that knows `max` and ignores `search`. */
export function listed<T>(call: Call, item: string, items: readonly T[], render: (item: T) => Content): Reply {
  return { root: `${item}s`, fields: { [item]: items.slice(0, maxOf(call)).map(render) } };
}

/** The user-level view of API v3 ignores `search`. */
export function searched<T>(call: Call, items: readonly T[], fields: SearchFields<T>): readonly T[] {
  const ignored = call.api === 3 && call.headers.filter === "true";
  const caseSensitive = flagParameter(call, "case_sensitive") ?? versionOf(call) < 4;
  return search(items, fields, {
    text: ignored ? "" : (parameter(call, "search") ?? ""),
    max: maxOf(call),
    caseSensitive,
  });
}
