/** Flags as Terraform spells them. Left alone, `-out=plan.json` would be `-o` with the value `ut=plan.json`. */
import type { Command, Option } from "commander";
import { didYouMean } from "../model/suggest.js";

const NO_VARIABLES = "hostform has no variables. Share values through profiles, and name files with -f.";
const NO_STATE = "hostform keeps no state file: it reads the engine each time.";

/** Flags of Terraform and similar tools that have another name here, or none. */
const COUNTERPARTS: ReadonlyMap<string, string> = new Map([
  ["json", "Write --format json."],
  ["output", "Write --out to save a plan, or --format to choose what is printed."],
  ["var", NO_VARIABLES],
  ["var-file", NO_VARIABLES],
  ["state", NO_STATE],
  ["state-out", NO_STATE],
  ["backup", NO_STATE],
  ["chdir", "Change to the folder first, or name it with -f after the command."],
  ["destroy", 'To remove a host, write "state: absent" under it.'],
  ["force", "apply takes --auto-approve to skip the question, and --allow to accept hazards."],
  ["input", "Leave it out: without a terminal, hostform never asks."],
  ["refresh-only", 'Run "hostform drift --refresh" to see what has changed on the hosts.'],
]);

const flagsOf = (command: Command): Option[] => command.createHelp().visibleOptions(command);
const nameOf = (word: string): string => word.replace(/^[-\u2010-\u2015\u2212]+|=.*/gs, "");

/** True for `-v`, `-ffleet.yaml` and `-vf`, and for a word that is no flag at all. */
function isReadRightly(word: string, flags: readonly Option[]): boolean {
  // Word processors turn two hyphens into a dash.
  if (/^[\u2010-\u2015\u2212]-?[a-z]/.test(word)) return false;
  if (!/^-[a-zA-Z]./.test(word)) return true;
  const startsAsLongFlag = flags.some(({ long }) => long && `-${word}`.startsWith(long));
  if (startsAsLongFlag || COUNTERPARTS.has(nameOf(word)) || /^-(?:format$|[\w-]+=)/.test(word)) return false;
  return flags.some(({ short }) => short && word.startsWith(short));
}

function takesNextWord(word: string, flags: readonly Option[]): boolean {
  if (word.startsWith("--")) return flags.some(({ long, required }) => required && long === word);
  const takesValue = (letter: string): boolean =>
    flags.some(({ short, required }) => required && short === `-${letter}`);
  return /^-[a-zA-Z]+$/.test(word) && [...word].findIndex(takesValue) === word.length - 1;
}

/** The first word that Commander would misread, and the command that it is given to. */
export function findMisreadFlag(program: Command, words: readonly string[]): [string, Command] | undefined {
  let command = program;
  let isValue = false;
  for (const word of words) {
    const flags = flagsOf(command);
    if (isValue) isValue = false;
    else if (word === "--") break;
    else if (!isReadRightly(word, flags)) return [word, command];
    else {
      isValue = takesNextWord(word, flags);
      command = command.commands.find((inner) => inner.name() === word) ?? command;
    }
  }
  return undefined;
}

/** How this command spells what an unknown flag asks for, if it has a spelling. */
export function ourSpelling(word: string, command: Command): string | undefined {
  const name = nameOf(word);
  const flags = flagsOf(command);
  const short = flags.find((flag) => flag.short === `-${name}`);
  if (short?.required) return `Write ${short.short} VALUE or ${short.long}=VALUE.`;
  const long = flags.find((flag) => flag.long === `--${name}`);
  if (long)
    return long.required || !word.includes("=")
      ? `Write --${name}, with two dashes.`
      : `Write --${name} alone, or leave it out.`;
  const names = flags.flatMap((flag) => flag.long ?? []);
  if (name === "lock" && names.includes("--no-lock")) return "Write --no-lock, or leave it out.";
  return COUNTERPARTS.get(name) ?? (word.startsWith("--") ? undefined : didYouMean(`--${name}`, names));
}
