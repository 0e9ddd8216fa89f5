import { Option } from "commander";
import { hasChanges } from "../../model/plan.js";
import { line } from "../../report/lines.js";
import { defineCommand, EXIT } from "../command.js";
import {
  type EngineFlags,
  engineOptions,
  outputOptions,
  type PlanningFlags,
  planningOptions,
  planOptionsOf,
  summaryOption,
  type VerboseFlags,
  verboseOption,
} from "../flags.js";
import { type OutFlags, outOption, refuseToOverwrite, savePlan } from "../kept-plan.js";
import type { OutputFlags } from "../output.js";
import { printPlan } from "../print-plan.js";
import { readConfig } from "../read-config.js";
import { readFromEngine } from "../session.js";
import { snapshotOption } from "../snapshot-option.js";
import { refuseWarnings, type StrictFlags, strictOption, warningsIn } from "../strict.js";

interface PlanFlags extends PlanningFlags, EngineFlags, VerboseFlags, StrictFlags, OutFlags, OutputFlags {
  readonly detailedExitcode?: boolean;
}

export const planCommand = defineCommand<PlanFlags>({
  name: "plan",
  summary: "show what apply would change, and the calls it would send",
  description: "Shows what would change on each host, and the calls that would do it. It changes no host.",
  options: () => [
    outOption("save the plan, for apply, show or revert"),
    new Option("--detailed-exitcode", "exit with 2 when there are changes"),
    strictOption(),
    verboseOption(),
    summaryOption(),
    ...planningOptions(),
    ...engineOptions(),
    snapshotOption(),
    ...outputOptions("markdown"),
  ],
  examples: ["hostform plan --target 'gs*'", "hostform plan -f fleet/ --out plan.json --format markdown > comment.md"],
  async run(flags, output) {
    const [config, { planFleet }] = await Promise.all([readConfig(flags), import("../../operations/plan-fleet.js")]);
    refuseToOverwrite(flags, config.files);
    const plan = await readFromEngine(flags, config, output, (engine) =>
      planFleet(config, engine, planOptionsOf(flags)),
    );
    refuseWarnings(flags, warningsIn(plan));
    if (flags.out) await savePlan(flags.out, plan);
    printPlan(plan, flags, output);
    if (flags.out) output.say(line("", `Saved the plan to ${flags.out}.`));
    return flags.detailedExitcode && hasChanges(plan) ? EXIT.changes : EXIT.done;
  },
});
