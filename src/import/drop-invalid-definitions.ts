/** A live definition can break the file's rules, with STP on a network without VMs for example. That is left unmanaged. */
import type { Fields } from "../config/checks/check-data.js";
import type { Problem } from "../config/problems.js";
import { readFleet } from "../config/read/read-fleet.js";
import { checkSchema } from "../config/schema/check-schema.js";
import { parseYaml } from "../config/text/parse-yaml.js";
import { Source } from "../config/text/source.js";
import type { DefinitionDrafts } from "./definition-drafts.js";
import { leaveOut } from "./draft.js";
import { yamlText } from "./yaml-text.js";

function problemsIn(definitions: DefinitionDrafts): Problem[] {
  const problems: Problem[] = [];
  const source = new Source("", yamlText({ heading: [], definitions, profiles: [], hosts: [], leftOut: [] }));
  const [root] = parseYaml(source, problems, { written: 0, mergedKeys: 0 }) ?? [];
  if (root?.kind !== "mapping") return [];
  checkSchema(root, problems);
  readFleet(root, problems);
  return problems;
}

/** Removes the smallest value around a path, and gives that value's path. Properties are complete, so they go whole. */
function dropAround(fields: Fields, [key = "", ...rest]: readonly string[]): string[] | undefined {
  const value = fields.get(key);
  const divisible = value instanceof Map && rest.length > 0 && !(key === "properties" && rest.length === 1);
  if (!divisible) return fields.delete(key) ? [key] : undefined;
  const dropped = dropAround(value, rest);
  return dropped && [key, ...dropped];
}

/** Changes the drafts, and gives those that remain. */
export function dropInvalidDefinitions(drafts: DefinitionDrafts): DefinitionDrafts {
  const sections = new Map([...drafts.sections].map(([section, all]) => [section, [...all]]));
  const leftOut = [...drafts.leftOut];
  const mend = ({ path = [], message }: Problem): boolean => {
    const [section = "", name, ...inside] = path.map(String);
    const all = sections.get(section) ?? [];
    const draft = all.find((one) => one.name === name);
    if (!draft) return false;
    if (inside.length === 0) {
      all.splice(all.indexOf(draft), 1);
      leftOut.push(`Left out: ${name}. ${message}`);
      return true;
    }
    const dropped = dropAround(draft.fields, inside);
    if (dropped) leaveOut(draft.notes, dropped.join("."), message);
    return dropped !== undefined;
  };
  // One mistake can hide the next. The rounds end with the first that removes nothing.
  for (;;) {
    const remaining = { sections, leftOut };
    if (problemsIn(remaining).filter(mend).length === 0) return remaining;
  }
}
