/** Commander's complaints, in the form that every other error has. */
import type { Command } from "commander";
import type { Diagnostic } from "../model/diagnostic.js";
import { didYouMean } from "../model/suggest.js";
import { ourSpelling } from "./single-dash.js";

function hintFor(complaint: string, command: Command, suggestion: string | undefined): string | undefined {
  if (/^unknown option '[^'=]*(password|token)/.test(complaint)) {
    return "No flag takes a secret. Set OVIRT_PASSWORD or OVIRT_TOKEN.";
  }
  const [, unknown] = /^unknown option '(.*)'/s.exec(complaint) ?? [];
  const spelling = (unknown && ourSpelling(unknown, command)) || suggestion;
  if (spelling) return spelling;
  if (complaint.startsWith("unknown option") && !command.parent) return "Flags follow the command.";
  if (complaint.includes("Expected 0 arguments") && command.options.some(({ long }) => long === "--file")) {
    return command.opts().file
      ? "Give each file its own -f, or name their folder."
      : "Configuration files are named with -f.";
  }
  const [, given, choices] = /'([^']*)' is invalid.* Allowed choices are (.*)\.$/.exec(complaint) ?? [];
  return given && choices ? didYouMean(given, choices.split(", ")) : undefined;
}

/** An unknown `--password=secret` is quoted without its value. */
export function usageError(text: string, command: Command): Diagnostic {
  const [, said = "", suggestion] = /^(?:error: )?(.*?)(?:\n\((Did you mean .*)\))?\n?$/s.exec(text) ?? [];
  const complaint = said
    .replace(/^(unknown option '[^=']*)=.*'/s, "$1'")
    .replace(/^command-argument value/, "the value");
  return {
    code: "usage",
    message: complaint.replace(/^./, (first) => first.toUpperCase()).replace(/(?<![.?])$/, "."),
    hint: hintFor(said, command, suggestion),
  };
}
