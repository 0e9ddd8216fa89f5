/** Words what is valid but probably not meant. */

import type { DesiredFleet } from "../../model/desired.js";
import type { Diagnostic } from "../../model/diagnostic.js";
import { MAX_PROBLEMS } from "../limits.js";
import { below, diagnosticsOf, listNames, type Problem, type Report, reporterFor } from "../problems.js";
import { quote } from "../text/redact.js";
import { entryAt, type Mapping, type Place, placeOfValue } from "../text/tree.js";
import type { UnreadFile } from "../text/unread-files.js";
import { findSharedFenceDevices } from "./check-fleet.js";
import { findOddAddresses } from "./odd-addresses.js";
import { findPlaceholders } from "./placeholders.js";

const MAX_SHOWN = 20;

export function describeUnread(unread: readonly UnreadFile[]): string {
  const [only] = unread;
  if (only && unread.length === 1) return `${only.name} was not read, because ${only.reason}.`;
  const names = listNames(unread.map(({ name }) => name));
  return `${names} were not read: a folder gives only its own *.yaml and *.yml files that are not hidden.`;
}

export const refusePrune = ({ source, offset }: Place, unread: readonly UnreadFile[]): Problem => ({
  code: "prune-with-unread-files",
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

/** Engines can be given further types, so only another spelling of a built-in one is suspect. */
const FENCE_TYPE =
  /^(?:fence_)?(apc|apc_snmp|bladecenter|cisco_ucs|drac[57]|eps|hpblade|ilo[2-4]?|ilo_ssh|ipmilan|redfish|rs[ab]|wti)[.,;]?$/;

function misspeltFenceTypes({ hosts }: DesiredFleet, root: Mapping): Problem[] {
  return hosts.flatMap(({ name, powerManagement }) =>
    (powerManagement?.agents ?? []).flatMap(({ type }, index) => {
      const meant = FENCE_TYPE.exec(type.toLowerCase())?.[1] ?? type;
      if (meant === type) return [];
      const at = placeOfValue(entryAt(root, ["hosts", name, "powerManagement", "agents", index, "type"]));
      const message = `The fence agent type ${quote(type)} is sent as written.`;
      return { code: "misspelt-fence-type", at, message, hint: `Did you mean "${meant}"?` };
    }),
  );
}

const FIELD = /(?<![{$%#])\{(?:name|n\d?)(?::\d+)?\}/;

/** An agent that is sent a pattern as it is written fails only when a host has to be fenced. */
function findUnfilledFields({ hosts }: DesiredFleet, warn: Report): void {
  const message = "This looks like a pattern, and is sent as written.";
  const hint = "In a fence agent, patterns such as {name} and {n:02} are filled into the address and the options only.";
  for (const { name, powerManagement } of hosts) {
    for (const [index, { username = "", options = {} }] of (powerManagement?.agents ?? []).entries()) {
      const path = [name, "powerManagement", "agents", index];
      if (FIELD.test(username)) warn("placeholder", [...path, "username"], message, hint);
      for (const [option, value] of Object.entries(options)) {
        if (FIELD.test(value)) warn("placeholder", [...path, "options", option], message, hint);
      }
    }
  }
}

function firstOf(warnings: readonly Diagnostic[], rest: string): readonly Diagnostic[] {
  if (warnings.length <= MAX_SHOWN + 1) return warnings;
  const message = `${warnings.length - MAX_SHOWN} more ${rest}.`;
  return [...warnings.slice(0, MAX_SHOWN), { code: "more-warnings", message }];
}

/** `written` is the files as merged, and `root` the same with the profiles applied. */
export function warningsOf(
  { written, root, desired }: { readonly written: Mapping; readonly root: Mapping; readonly desired: DesiredFleet },
  files: readonly string[],
  unread: readonly UnreadFile[],
): Diagnostic[] {
  const suspect: Problem[] = [
    ...findPlaceholders(written),
    ...misspeltFenceTypes(desired, root).slice(0, MAX_PROBLEMS),
  ];
  const warn = below(reporterFor(root, [], suspect), "hosts");
  findOddAddresses(desired.hosts, warn);
  findSharedFenceDevices(desired.hosts, warn);
  findUnfilledFields(desired, warn);
  const hint = "Name it with -f if it belongs to the configuration.";
  const passedOver = unread.map((file) => ({ code: "unread-file", message: describeUnread([file]), hint }));
  return [
    ...firstOf(passedOver, "files were not read"),
    ...firstOf(diagnosticsOf(suspect, files), "values look as if they were not meant"),
  ];
}
