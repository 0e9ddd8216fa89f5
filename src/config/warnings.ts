/** Words what is valid but probably not meant. */
import type { Diagnostic } from "../model/diagnostic.js";
import { findPlaceholders } from "./placeholders.js";
import { diagnosticsOf, listNames, type Problem } from "./problems.js";
import type { Mapping, Place } from "./tree.js";
import type { UnreadFile } from "./unread-files.js";

const MAX_SHOWN = 20;

export function describeUnread(unread: readonly UnreadFile[]): string {
  const [only] = unread;
  if (only && unread.length === 1) return `${only.name} was not read, because ${only.reason}.`;
  const names = listNames(unread.map(({ name }) => name));
  return `${names} were not read: a folder gives only its own *.yaml and *.yml files that are not hidden.`;
}

export const refusePrune = ({ source, offset }: Place, unread: readonly UnreadFile[]): Problem => ({
  at: { source, offset },
  message: `prune would remove the hosts of any file that is left out. ${describeUnread(unread)}`,
  hint: "Name each such file or its folder with -f too, or move it away.",
});

/** What seems to be missing may be in a file that was passed over. */
export const withUnreadFiles = (problems: readonly Problem[], unread: readonly UnreadFile[]): readonly Problem[] => {
  if (unread.length === 0) return problems;
  const note = describeUnread(unread);
  return problems.map((problem) => (problem.needsFile ? { ...problem, hint: `${problem.hint} ${note}` } : problem));
};

function firstOf(warnings: readonly Diagnostic[], rest: string): readonly Diagnostic[] {
  if (warnings.length <= MAX_SHOWN + 1) return warnings;
  return [...warnings.slice(0, MAX_SHOWN), { message: `${warnings.length - MAX_SHOWN} more ${rest}.` }];
}

export function warningsOf(root: Mapping, files: readonly string[], unread: readonly UnreadFile[]): Diagnostic[] {
  const hint = "Name it with -f if it belongs to the configuration.";
  const passedOver = unread.map((file) => ({ message: describeUnread([file]), hint }));
  return [
    ...firstOf(passedOver, "files were not read"),
    ...firstOf(diagnosticsOf(findPlaceholders(root), files), "values look as if they were not filled in"),
  ];
}
