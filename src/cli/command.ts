/**
 * What every command has in common. Command files are all loaded for `--help`, so they import YAML, HTTP, ink and
 * the simulator only once they run.
 */
import { type Argument, Command, type Option } from "commander";
import { type Diagnostic, HostformError } from "../model/diagnostic.js";
import { formatDiagnostics } from "../report/diagnostics.js";
import { formatJson } from "../report/inert-text.js";
import { overlayOption } from "./flags.js";
import { inHelpOrder } from "./help-groups.js";
import { Output, type OutputFlags } from "./output.js";

export const EXIT = { done: 0, error: 1, changes: 2 } as const;
export type ExitCode = (typeof EXIT)[keyof typeof EXIT];

export type CommandMaker = () => Command;

interface Definition<Flags> {
  readonly name: string;
  /** The command's line in the list of commands. */
  readonly summary: string;
  readonly description: string;
  readonly arguments?: readonly Argument[];
  readonly options: () => readonly Option[];
  readonly examples: readonly string[];
  readonly run: (flags: Flags, output: Output, args: readonly string[]) => Promise<ExitCode>;
}

function diagnosticsOf(error: unknown): readonly Diagnostic[] {
  if (error instanceof HostformError) return error.diagnostics;
  if (process.env.HOSTFORM_DEBUG && error instanceof Error) process.stderr.write(`${error.stack}\n`);
  const message = `Unexpected failure: ${error instanceof Error ? error.message : String(error)}`;
  const hint = "This is a bug in hostform. Set HOSTFORM_DEBUG=1 to see where it happened.";
  return [{ code: "internal-error", message, hint }];
}

export function reportFailure(error: unknown, output: Output): ExitCode {
  const errors = diagnosticsOf(error);
  output.log((style) => formatDiagnostics(errors, style));
  if (output.format === "json") output.print(formatJson({ formatVersion: 1, ok: false, errors }));
  return EXIT.error;
}

/** Whatever reads the files must read them with their overlays, or it would act on another site. */
const withOverlay = (options: readonly Option[]): Option[] =>
  options.flatMap((option) => (option.long === "--file" ? [option, overlayOption()] : option));

export const defineCommand =
  <Flags extends OutputFlags>(definition: Definition<Flags>): CommandMaker =>
  () => {
    const command = new Command(definition.name).summary(definition.summary).description(definition.description);
    for (const argument of definition.arguments ?? []) command.addArgument(argument);
    for (const option of inHelpOrder(withOverlay(definition.options()))) command.addOption(option);
    command.addHelpText("after", ["\nExamples:", ...definition.examples].join("\n  "));
    return command.action(async () => {
      const flags = command.opts() as Flags;
      const output = new Output(flags);
      process.exitCode = await definition
        .run(flags, output, command.args)
        .catch((error) => reportFailure(error, output));
    });
  };
