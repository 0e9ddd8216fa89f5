import { Argument } from "commander";
import { defineCommand, EXIT } from "../command.js";
import { outputOptions } from "../flags.js";
import type { OutputFlags } from "../output.js";

export const revertCommand = defineCommand<OutputFlags>({
  name: "revert",
  summary: "print a configuration that takes a saved plan back",
  description:
    "Prints a configuration that takes a saved plan back, and names what cannot come back. It needs no engine.",
  arguments: [new Argument("<file>", "a plan saved by plan --out or apply --out")],
  options: () => outputOptions(),
  examples: ["hostform revert plan.json > undo.yaml", "hostform apply -f undo.yaml"],
  async run(_, output, [file = ""]) {
    const [{ readPlan }, { revertPlan }] = await Promise.all([
      import("../../operations/open-plan.js"),
      import("../../revert/revert-plan.js"),
    ]);
    const { text, lost } = revertPlan(await readPlan(file));
    output.result({ formatVersion: 1, text, lost }, { text: () => text });
    for (const { subject, message } of lost) output.warn(`Cannot come back, on ${subject}: ${message}`);
    return EXIT.done;
  },
});
