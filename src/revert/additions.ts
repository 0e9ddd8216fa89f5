/** Plans of releases 0.1.0 and 0.2.0 have their old values only as text for people. What they added needs none. */
import { absentAt, type Key, startsWith } from "../import/keys.js";
import { HostformError } from "../model/diagnostic.js";
import type { HostPlan } from "../model/plan.js";

/** An entry always has these, so the entry is new where one of them is. */
const ESSENTIALS = ["slaves", "interface", "required"];

/** Throws if the plan did anything else to this host or definition. */
export function additionsOf({ name, changes }: Pick<HostPlan, "name" | "changes">): Key[] {
  const added = changes
    .filter(({ path, before }) => before === null && path.length === 3 && ESSENTIALS.includes(path[2] ?? ""))
    .map(({ path }) => absentAt(...path.slice(0, 2)));
  const other = changes.find((change) => !added.some(({ path }) => startsWith(change.path, path)));
  if (!other) return added;
  throw new HostformError({
    code: "no-earlier-state",
    message: `This plan changes ${other.field} of ${name}, and a plan from before release 0.3.0 does not record the earlier state.`,
    hint: '"hostform show" prints the old values, to write into the files by hand. If the plan is not applied yet, make it again.',
  });
}
