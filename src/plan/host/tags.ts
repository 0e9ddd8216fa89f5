import { named, sorted } from "../../model/compare.js";
import { need, needAspect } from "../../model/unread.js";
import { diffField } from "../changes.js";
import { type DraftStep, type Findings, type HostInput, NO_WORK, step, type Work } from "../draft.js";

/** Creates the tag first when the engine lacks it. */
export const assignTag = ({ fleet }: HostInput, tag: string, reason: string): DraftStep[] => [
  ...(named(need(fleet, "tags"), tag) ? [] : [step({ kind: "create-tag", tag }, `create the tag ${tag}`)]),
  step({ kind: "assign-tag", tag }, reason),
];

export function planTags(input: HostInput, findings: Findings): Work {
  const { desired, current } = input;
  if (!desired.tags) return NO_WORK;
  if (current && !needAspect(current, "tags")) {
    findings.cannotCompare(
      "not-listed-by-engine",
      ["tags"],
      `The engine does not list the tags of ${findings.host}.`,
      "Remove the key.",
    );
    return NO_WORK;
  }
  const live = sorted((current?.tags ?? []).map(({ name }) => name));
  const declared = sorted(new Set(desired.tags));
  return {
    changes: diffField(["tags"], live, declared),
    steps: [
      ...declared.filter((tag) => !live.includes(tag)).flatMap((tag) => assignTag(input, tag, `add the tag ${tag}`)),
      ...live
        .filter((tag) => !declared.includes(tag))
        .map((tag) => step({ kind: "unassign-tag", tag }, `remove the tag ${tag}`)),
    ],
  };
}
