/** The tables of flags in the command reference, made from the commands' own options. */
import type { Option } from "commander";
import { createProgram } from "../src/cli/program.js";
import { code, markdownTable } from "./markdown-table.js";

interface Flag {
  readonly cells: readonly string[];
  /** The commands that have this flag with this meaning. */
  readonly commands: string[];
}

function meaningOf({
  description,
  argChoices,
  defaultValue,
  defaultValueDescription,
  helpGroupHeading,
}: Option): string {
  // The help of `action` has a heading such as "For fence:" above the flags of one action.
  const scope = helpGroupHeading?.startsWith("For ") && `${helpGroupHeading.toLowerCase()} `;
  const choices = argChoices && ` (${argChoices.map(code).join(", ")})`;
  const fallback = defaultValue !== undefined && `; default: ${defaultValueDescription ?? defaultValue}`;
  return [scope, description, choices, fallback].filter(Boolean).join("");
}

function allFlags(): Flag[] {
  const flags = new Map<string, Flag>();
  for (const command of createProgram().commands) {
    for (const option of command.options) {
      const cells = [code(option.flags), meaningOf(option)];
      const flag = flags.get(cells.join()) ?? { cells, commands: [] };
      flag.commands.push(command.name());
      flags.set(cells.join(), flag);
    }
  }
  return [...flags.values()];
}

/** The flags of the same commands stand together, and only the first of them names those commands. */
function sharedRows(flags: readonly Flag[]): string[][] {
  const groups = new Map<string, (readonly string[])[]>();
  for (const { cells, commands } of flags.filter((flag) => flag.commands.length > 1)) {
    const names = commands.map(code).join(", ");
    groups.set(names, [...(groups.get(names) ?? []), cells]);
  }
  return [...groups].flatMap(([names, rows]) => rows.map((cells, index) => [index === 0 ? names : "", ...cells]));
}

/** The page has a table's place by the first cell of its header. */
function withTable(page: string, header: readonly string[], rows: readonly (readonly string[])[]): string {
  const present = new RegExp(`^\\| ${header[0]} \\|.*\\n(?:\\|.*\\n)*`, "m");
  if (rows.length === 0) return page.replace(present, "");
  if (!present.test(page)) throw new Error(`The command reference needs a line "| ${header[0]} |".`);
  return page.replace(present, () => markdownTable(header, rows));
}

export function withFlagTables(present: string): string {
  const flags = allFlags();
  let page = withTable(present, ["Commands", "Flag", "Meaning"], sharedRows(flags));
  for (const command of createProgram().commands) {
    const own = flags.filter(({ commands }) => commands.join() === command.name()).map(({ cells }) => cells);
    page = withTable(page, [`Flag of ${code(command.name())}`, "Meaning"], own);
  }
  return page;
}
