/** Commander's complaints, in the form that every other error has. */
import type { Command } from "commander";
import type { Diagnostic } from "../model/diagnostic.js";
import { didYouMean } from "../model/suggest.js";

function hintFor(complaint: string, command: Command, suggestion: string | undefined): string | undefined {
  if (/^unknown option '[^']*(password|token)/.test(complaint)) {
    return "No flag takes a secret. Set OVIRT_PASSWORD or OVIRT_TOKEN.";
  }
  if (suggestion) return suggestion;
  if (complaint.startsWith("unknown option") && !command.parent) return "Flags follow the command.";
  if (complaint.includes("Expected 0 arguments") && command.options.some(({ long }) => long === "--file")) {
    return "Configuration files are named with -f.";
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
    message: complaint.replace(/^./, (first) => first.toUpperCase()).replace(/(?<![.?])$/, "."),
    hint: hintFor(complaint, command, suggestion),
  };
}
