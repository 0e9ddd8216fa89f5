/** The headings under which `--help` lists flags. */
import type { Option } from "commander";

/** Commander puts `--help` under this heading too. */
const COMMON = "Options:";
/** What most runs need comes first. A heading that only one command has follows these. */
const FIRST = [COMMON, "Selection:", "Output:", "Planning:", "Maintenance:"];
const LAST = ["Engine:", "Lock:"];

export const under = (heading: string, options: readonly Option[]): Option[] =>
  options.map((option) => option.helpGroup(heading));

function rankOf({ helpGroupHeading: heading = COMMON }: Option): number {
  if (FIRST.includes(heading)) return FIRST.indexOf(heading);
  return FIRST.length + LAST.indexOf(heading) + 1;
}

/** Commander lists the groups in the order of their first flags. */
export const inHelpOrder = (options: readonly Option[]): Option[] =>
  options.map((option) => option.helpGroup(option.helpGroupHeading ?? COMMON)).sort((a, b) => rankOf(a) - rankOf(b));
