import { HostformError } from "../model/diagnostic.js";
import { line } from "../report/lines.js";
import { whenAborted } from "./interruption.js";
import type { Output } from "./output.js";

export const canAsk = (): boolean => process.stdin.isTTY === true && process.stderr.isTTY === true;

async function readAnswer(signal: AbortSignal): Promise<string | undefined> {
  const { createInterface } = await import("node:readline");
  // The terminal keeps its own line editing, and with it Ctrl-C as a signal.
  const lines = createInterface({ input: process.stdin, terminal: false });
  try {
    const first = await Promise.race([lines[Symbol.asyncIterator]().next(), whenAborted(signal)]);
    return first?.value;
  } finally {
    lines.close();
  }
}

/** Returns only when the user has typed `yes`. `withoutTerminal` says how to do without the question. */
export async function confirm(
  question: string,
  withoutTerminal: string,
  output: Output,
  signal: AbortSignal,
): Promise<void> {
  if (!canAsk()) {
    throw new HostformError({
      code: "no-terminal",
      message: "There is no terminal to ask for approval on, so nothing was changed.",
      hint: withoutTerminal,
    });
  }
  output.say(line("", question, "strong"));
  output.log(() => 'Only "yes" goes ahead: ');
  const answer = await readAnswer(signal);
  output.log(() => "\n");
  if (answer?.trim() !== "yes")
    throw new HostformError({ code: "cancelled", message: "Cancelled. Nothing was changed." });
}
