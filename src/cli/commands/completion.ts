import { Argument, type Command } from "commander";
import { type CommandMaker, defineCommand, EXIT } from "../command.js";
import { bashCompletion } from "../completion/bash.js";
import { fishCompletion } from "../completion/fish.js";
import { outlineOf } from "../completion/outline.js";
import { zshCompletion } from "../completion/zsh.js";

const SCRIPTS = { bash: bashCompletion, zsh: zshCompletion, fish: fishCompletion } as const;

export const completionCommand = (wholeProgram: () => Command): CommandMaker =>
  defineCommand({
    name: "completion",
    summary: "print a completion script for bash, zsh or fish",
    description: "Prints a script that completes commands, flags and their values.",
    arguments: [new Argument("<shell>", "the shell").choices(Object.keys(SCRIPTS))],
    options: () => [],
    examples: [
      'eval "$(hostform completion bash)"',
      'eval "$(hostform completion zsh)"    # after compinit',
      "hostform completion fish | source",
    ],
    async run(_flags, output, [shell]) {
      output.print(SCRIPTS[shell as keyof typeof SCRIPTS](outlineOf(wholeProgram())));
      return EXIT.done;
    },
  });
