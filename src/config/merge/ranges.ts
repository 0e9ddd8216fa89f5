/** Expands the ranges of the section `hosts`. */
import { isRange, namesInRange } from "../../model/name-range.js";
import { describeLimit, MAX_HOSTS } from "../limits.js";
import { addProblem, type Problem } from "../problems.js";
import { quote } from "../text/redact.js";
import { describePlace, type Entry, entriesOf } from "../text/tree.js";

/** At least one of the two is there. */
export interface Declaration {
  range?: Entry;
  own?: Entry;
}

/** Each host that the section declares, by name. None when they pass the limit. */
export function declarationsIn(section: Entry, problems: Problem[]): Map<string, Declaration> {
  const hosts = new Map<string, Declaration>();
  let expanded = 0;
  for (const [key, entry] of entriesOf(section.value)) {
    const ranged = isRange(key);
    const names = ranged ? namesInRange(key, "hosts") : [key];
    if ("message" in names) {
      addProblem(problems, { code: "invalid-range", at: entry, ...names });
      continue;
    }
    const twice = ranged ? names.find((name) => hosts.get(name)?.range) : undefined;
    const first = hosts.get(twice ?? "")?.range;
    if (first) {
      const message = `The host ${quote(twice ?? "")} is in two ranges, first at ${describePlace(first)}.`;
      const hint = "Let the ranges meet without overlapping.";
      addProblem(problems, { code: "overlapping-ranges", at: entry, message, hint });
    }
    for (const name of names) hosts.set(name, { [ranged ? "range" : "own"]: entry, ...hosts.get(name) });
    // Overlapping ranges add no hosts, and must still come to an end.
    if (ranged) expanded += names.length;
    if (Math.max(hosts.size, expanded) > MAX_HOSTS) {
      const message = `The files declare more than ${describeLimit(MAX_HOSTS)} hosts, which is the limit.`;
      problems.push({ code: "too-large", at: ranged ? entry : section, message });
      return new Map();
    }
  }
  return hosts;
}
