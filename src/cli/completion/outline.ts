/** The program as completion scripts need it, read off its definition so that the two cannot differ. */
import type { Argument, Command, Option } from "commander";

/** A list of words, which is empty for free text, or a file name. */
export type Values = readonly string[] | "files";

export interface FlagOutline {
  /** With their dashes. */
  readonly names: readonly string[];
  readonly description: string;
  /** Undefined for a flag that takes none. */
  readonly values?: Values;
}

export interface CommandOutline {
  readonly name: string;
  readonly summary: string;
  readonly flags: readonly FlagOutline[];
  /** Of its first argument. */
  readonly values: Values;
}

const valuesOf = ({ argChoices }: Option | Argument, placeholder: string): Values =>
  argChoices ?? (/\b(file|path)>?$/.test(placeholder) ? "files" : []);

const flagOutline = (option: Option): FlagOutline => ({
  names: [option.short, option.long].filter((name) => name !== undefined),
  description: option.description,
  values: option.required ? valuesOf(option, option.flags) : undefined,
});

export const outlineOf = (program: Command): CommandOutline[] =>
  program.commands.map((command) => {
    const [argument] = command.registeredArguments;
    return {
      name: command.name(),
      summary: command.summary(),
      flags: command.createHelp().visibleOptions(command).map(flagOutline),
      values: argument ? valuesOf(argument, argument.name()) : [],
    };
  });

/** Single quotes, as all three shells read them. */
export const quoted = (text: string): string => `'${text.replaceAll("'", "'\\''")}'`;
