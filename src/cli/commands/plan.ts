import { statSync } from "node:fs";
import { Option } from "commander";
import { HostformError } from "../../model/diagnostic.js";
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
import type { OutputFlags } from "../output.js";
import { printPlan } from "../print-plan.js";
import { readConfig } from "../read-config.js";
import { readFromEngine } from "../session.js";
import { snapshotOption } from "../snapshot-option.js";
import { refuseWarnings, type StrictFlags, strictOption, warningsIn } from "../strict.js";
import { planPath } from "../values.js";

interface PlanFlags extends PlanningFlags, EngineFlags, VerboseFlags, StrictFlags, OutputFlags {
  readonly out?: string;
  readonly detailedExitcode?: boolean;
}

/** The same for every name of one regular file. What is wrong with a path is reported when it is used. */
function identityOf(path: string): string | undefined {
  try {
    const stats = statSync(path, { bigint: true });
    return stats.isFile() ? `${stats.dev}:${stats.ino}` : undefined;
  } catch {
    return undefined;
  }
}

function refuseToOverwrite(out: string, files: readonly string[]): void {
  const target = identityOf(out);
  if (target === undefined || !files.some((file) => identityOf(file) === target)) return;
  const message = `--out would overwrite the configuration ${out}.`;
  throw new HostformError({ code: "usage", message, hint: "Choose another name." });
}

export const planCommand = defineCommand<PlanFlags>({
  name: "plan",
  summary: "show what apply would change, and the calls it would send",
  description: "Shows what would change on each host, and the calls that would do it. It changes no host.",
  options: () => [
    new Option("-o, --out <file>", "save the plan, for apply or show").argParser(planPath),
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
    if (flags.out) refuseToOverwrite(flags.out, config.files);
    const plan = await readFromEngine(flags, config, output, (engine) =>
      planFleet(config, engine, planOptionsOf(flags)),
    );
    refuseWarnings(flags, warningsIn(plan));
    if (flags.out) {
      const { writePlan } = await import("../../config/saved-plan/plan-file.js");
      await writePlan(flags.out, plan);
    }
    printPlan(plan, flags, output);
    if (flags.out) output.say(line("", `Saved the plan to ${flags.out}.`));
    return flags.detailedExitcode && hasChanges(plan) ? EXIT.changes : EXIT.done;
  },
});
