/** A list is one value, so the live fence agents are said by way of the written ones, which hold the passwords. */
import { dirname, isAbsolute, join, relative } from "node:path";
import type { Fields, Value } from "../config/checks/check-data.js";
import { valueAt, withValueAt } from "../import/draft.js";
import { agentFields } from "../import/host-keys.js";
import { setting } from "../model/compare.js";
import type { FenceAgent } from "../model/current.js";
import type { DesiredFenceAgent } from "../model/desired.js";
import { pairAgents } from "../plan/index.js";
import { saysSame } from "./values.js";

/** Each declared agent's live one. One with another address or type is taken for the same, and so keeps its password. */
function partnersOf(declared: readonly DesiredFenceAgent[], live: readonly FenceAgent[]): (FenceAgent | undefined)[] {
  const pairs = pairAgents(live, declared);
  const free = new Set(pairs.flatMap(({ old, next }) => (old && !next ? old : [])));
  return declared.map(({ type, address }, index) => {
    const partner = pairs[index]?.old ?? [...free].find((one) => one.type === type || one.address === address);
    if (partner) free.delete(partner);
    return partner;
  });
}

/** What is written and still true stays as it is written, patterns included. */
function updated(written: Fields, declared: DesiredFenceAgent, live: FenceAgent): Fields {
  const result = new Map(written);
  for (const [key, value] of agentFields(live)) {
    if (!written.has(key)) continue;
    if (!(value instanceof Map)) {
      if (!saysSame(declared[key as "type" | "address" | "username" | "order"], value)) result.set(key, value);
      continue;
    }
    const options = [...value].map(([name, text]) => {
      const isTrue = saysSame(setting(declared.options ?? {}, name), text);
      return [name, (isTrue ? valueAt(written, [key, name]) : undefined) ?? text] as const;
    });
    result.set(key, new Map(options));
  }
  return result;
}

/** `written` is the list that `declared` was read from. */
export function agentList(
  written: readonly Value[],
  declared: readonly DesiredFenceAgent[],
  live: readonly FenceAgent[],
): Value[] {
  const partners = partnersOf(declared, live);
  const kept = declared.flatMap((agent, index) => {
    const partner = partners[index];
    return partner ? [updated(written[index] as Fields, agent, partner)] : [];
  });
  const added = live.filter((agent) => !partners.includes(agent)).map(agentFields);
  const isEmpty = (value: Value): boolean => value === "" || (value instanceof Map && value.size === 0);
  return [...kept, ...added.map((fields) => new Map([...fields].filter(([, value]) => !isEmpty(value))))];
}

/** The path of a secret starts from the file that holds it. */
export function movedAgents(agents: readonly Value[], from: string, to: string): Value[] {
  return agents.map((agent) => {
    const file = valueAt(agent, ["password", "file"]);
    if (file === undefined || isAbsolute(String(file)) || dirname(from) === dirname(to)) return agent;
    return withValueAt(agent, ["password", "file"], relative(dirname(to), join(dirname(from), String(file))));
  });
}
