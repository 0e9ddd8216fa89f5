import { Command } from "commander";
import manifest from "../../package.json" with { type: "json" };
import { inert } from "../report/inert-text.js";
import { actionCommand } from "./commands/action.js";
import { applyCommand } from "./commands/apply.js";
import { completionCommand } from "./commands/completion.js";
import { driftCommand } from "./commands/drift.js";
import { importCommand } from "./commands/import.js";
import { planCommand } from "./commands/plan.js";
import { showCommand } from "./commands/show.js";
import { simulatorCommand } from "./commands/simulator.js";
import { statusCommand } from "./commands/status.js";
import { validateCommand } from "./commands/validate.js";

const FOOTER = `
Environment:
  OVIRT_URL, OVIRT_USERNAME, OVIRT_PASSWORD, OVIRT_TOKEN, OVIRT_CAFILE

Exit codes:
  0 done or no changes, 1 any error, 2 changes (drift, plan --detailed-exitcode)

Examples:
  hostform import > hostform.yaml
  hostform plan
  hostform apply`;

/** An unknown `--password=secret` is quoted without its value. */
function usageError(text: string): string {
  const message = text.replace(/(unknown option '[^=']*)=.*'/s, "$1'").replace(/^error:/, "Error:");
  const hint = /unknown option '[^']*(password|token)/.test(message)
    ? "No flag takes a secret. Set OVIRT_PASSWORD or OVIRT_TOKEN.\n"
    : "";
  return message.split("\n").map(inert).join("\n") + hint;
}

export function createProgram(isWanted: (name: string) => boolean = () => true): Command {
  const program = new Command("hostform")
    .description("Keeps the hosts of an oVirt-family engine as YAML files say they should be.")
    .version(manifest.version)
    .enablePositionalOptions()
    .exitOverride()
    .configureOutput({ outputError: (text, write) => write(usageError(text)) })
    .configureHelp({ subcommandTerm: (command) => command.name() })
    .showHelpAfterError('Run "hostform --help" for usage.')
    .addHelpText("after", FOOTER);
  const commands = [
    validateCommand,
    planCommand,
    applyCommand,
    showCommand,
    driftCommand,
    importCommand,
    statusCommand,
    actionCommand,
    simulatorCommand,
    completionCommand(createProgram),
  ].map((make) => make(isWanted));
  for (const command of commands) {
    command.copyInheritedSettings(program).showHelpAfterError(`Run "hostform ${command.name()} --help" for usage.`);
    program.addCommand(command);
  }
  return program;
}
