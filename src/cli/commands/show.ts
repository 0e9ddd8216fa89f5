import { Argument } from "commander";
import { defineCommand, EXIT } from "../command.js";
import { outputOptions, summaryOption, type VerboseFlags, verboseOption } from "../flags.js";
import type { OutputFlags } from "../output.js";
import { printPlan } from "../print-plan.js";

export const showCommand = defineCommand<VerboseFlags & OutputFlags>({
  name: "show",
  summary: "print a saved plan",
  description: "Prints a saved plan. It needs no engine.",
  arguments: [new Argument("<file>", "a plan saved by plan --out")],
  options: () => [verboseOption(), summaryOption(), ...outputOptions("markdown")],
  examples: ["hostform show plan.json --format markdown"],
  async run(flags, output, [file = ""]) {
    const { readPlan } = await import("../../operations/open-plan.js");
    printPlan(await readPlan(file), flags, output);
    return EXIT.done;
  },
});
