import { Command } from "commander";
import { RELEASE } from "../model/release.js";
import { actionCommand } from "./commands/action.js";
import { adoptCommand } from "./commands/adopt.js";
import { applyCommand } from "./commands/apply.js";
import { completionCommand } from "./commands/completion.js";
import { driftCommand } from "./commands/drift.js";
import { graphCommand } from "./commands/graph.js";
import { importCommand } from "./commands/import.js";
import { initCommand } from "./commands/init.js";
import { planCommand } from "./commands/plan.js";
import { renderCommand } from "./commands/render.js";
import { revertCommand } from "./commands/revert.js";
import { showCommand } from "./commands/show.js";
import { simulatorCommand } from "./commands/simulator.js";
import { snapshotCommand } from "./commands/snapshot.js";
import { statusCommand } from "./commands/status.js";
import { unlockCommand } from "./commands/unlock.js";
import { validateCommand } from "./commands/validate.js";
import { throwingUsageErrors } from "./usage-error.js";

const FOOTER = `
Environment:
  OVIRT_URL, OVIRT_USERNAME, OVIRT_PASSWORD, OVIRT_TOKEN, OVIRT_CAFILE

Exit codes:
  0 done or no changes, 1 any error, 2 changes (drift, plan --detailed-exitcode)

Examples:
  hostform import > hostform.yaml
  hostform plan
  hostform apply`;

export function createProgram(): Command {
  const program = new Command("hostform")
    .description("Keeps the hosts of an oVirt-family engine as YAML files say they should be.")
    .version(RELEASE)
    .enablePositionalOptions()
    .configureHelp({ subcommandTerm: (command) => command.name() })
    .addHelpText("after", FOOTER);
  const groups = {
    "Everyday commands:": [planCommand, applyCommand, driftCommand, statusCommand],
    "Writing the files:": [initCommand, importCommand, validateCommand, renderCommand, adoptCommand],
    "Reviewing and undoing:": [showCommand, revertCommand, graphCommand, snapshotCommand],
    "Other commands:": [actionCommand, unlockCommand, simulatorCommand, completionCommand(createProgram)],
  };
  for (const [heading, commands] of Object.entries(groups)) {
    program.commandsGroup(heading);
    for (const make of commands) program.addCommand(throwingUsageErrors(make().copyInheritedSettings(program)));
  }
  // This puts `help` into the last group.
  program.helpCommand(true);
  return throwingUsageErrors(program);
}
