/** Commander's complaints, in the form that every other error has. */
import type { Command, CommanderError } from "commander";
import { type Diagnostic, HostformError } from "../model/diagnostic.js";
import { didYouMean } from "../model/suggest.js";
import { ourSpelling } from "./single-dash.js";

/** A mistake on the command line. */
export class UsageError extends HostformError {
  readonly helpCommand: string;

  constructor(problem: Diagnostic, command: Command) {
    super(problem);
    this.helpCommand = command.parent ? `hostform ${command.name()} --help` : "hostform --help";
  }
}

/** An unknown `--password=secret` is quoted without its value. */
export function unknownFlag(word: string, command: Command, suggestion?: string): UsageError {
  const [flag = ""] = word.split("=");
  const hint = /password|token/.test(flag)
    ? "No flag takes a secret. Set OVIRT_PASSWORD or OVIRT_TOKEN."
    : (ourSpelling(word, command) ?? suggestion ?? (command.parent ? undefined : "Flags follow the command."));
  return new UsageError({ code: "unknown-flag", message: `Unknown option '${flag}'.`, hint }, command);
}

function hintFor(complaint: string, command: Command): string | undefined {
  if (complaint.includes("Expected 0 arguments") && command.options.some(({ long }) => long === "--file")) {
    return command.opts().file
      ? "Give each file its own -f, or name their folder."
      : "Configuration files are named with -f.";
  }
  const [, given, choices] = /'([^']*)' is invalid.* Allowed choices are (.*)\.$/.exec(complaint) ?? [];
  return given && choices ? didYouMean(given, choices.split(", ")) : undefined;
}

function usageError({ code, message: text }: CommanderError, command: Command): UsageError {
  const [, said = "", suggestion] = /^(?:error: )?(.*?)(?:\n\((Did you mean .*)\))?\n?$/s.exec(text) ?? [];
  if (code === "commander.unknownOption")
    return unknownFlag(said.slice(said.indexOf("'") + 1, -1), command, suggestion);
  const complaint = said.replace(/^command-argument value/, "the value");
  const message = complaint.replace(/^./, (first) => first.toUpperCase()).replace(/(?<![.?])$/, ".");
  return new UsageError({ code: "usage", message, hint: suggestion ?? hintFor(said, command) }, command);
}

/** The help and the version, which Commander has printed already, still end in an error of its own. */
export const throwingUsageErrors = (command: Command): Command =>
  command.configureOutput({ outputError: () => {} }).exitOverride((error) => {
    throw /^commander\.(?:help|version)/.test(error.code) ? error : usageError(error, command);
  });
