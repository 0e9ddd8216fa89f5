import { Argument, Option } from "commander";
import type { ApplyOptions } from "../../apply/options.js";
import type { Engine } from "../../engine/engine.js";
import { HostformError, OutdatedRecordError, StalePlanError } from "../../model/diagnostic.js";
import { HAZARD_NAMES, type Hazard } from "../../model/hazard.js";
import { hasChanges, type Plan } from "../../model/plan.js";
import { formatApplyResult, formatApplyResultMarkdown } from "../../report/apply-result.js";
import { line, type TextOptions } from "../../report/lines.js";
import { allowFlag } from "../../report/plan-parts.js";
import { formatPlan } from "../../report/plan-text.js";
import { defineCommand, EXIT, type ExitCode } from "../command.js";
import { canAsk, confirm } from "../confirm.js";
import { readSecret } from "../connect-options.js";
import {
  engineOptions,
  lockOptions,
  outputOptions,
  overlayOption,
  type PlanningFlags,
  planningOptions,
  planOptionsOf,
  summaryOption,
  type VerboseFlags,
  verboseOption,
} from "../flags.js";
import { type Interruption, unlessAborted } from "../interruption.js";
import { type OutFlags, outOption, refuseToOverwrite, savePlan, sayHowToUndo } from "../kept-plan.js";
import type { Output, OutputFlags } from "../output.js";
import { plainProgress, progressOf, seeThrough } from "../progress.js";
import { readConfig } from "../read-config.js";
import { type RunFlags, runOptionsOf } from "../run-options.js";
import { withEngine } from "../session.js";
import { refuseWarnings, type StrictFlags, strictOption, warningsIn } from "../strict.js";
import { hazards } from "../values.js";

interface ApplyFlags extends PlanningFlags, RunFlags, VerboseFlags, StrictFlags, OutFlags, OutputFlags {
  readonly allow?: readonly Hazard[];
}

/** In the other formats stdout holds the result alone. Whoever is asked must see the plan, wherever stdout goes. */
function presentPlan(plan: Plan, flags: ApplyFlags, output: Output, willAsk: boolean): void {
  const text = (style: TextOptions): string =>
    formatPlan(plan, { ...style, verbose: flags.verbose, summary: flags.summary, allow: flags.allow });
  const onStdout = output.format === "text";
  if (onStdout) output.result(plan, { text });
  if (!onStdout || (willAsk && canAsk() && !process.stdout.isTTY)) output.log(text);
  if (hasChanges(plan)) output.log(() => "\n");
}

async function carryOut(
  plan: Plan,
  engine: Engine,
  flags: ApplyFlags,
  output: Output,
  interruption: Interruption,
  savedIn?: string,
): Promise<ExitCode> {
  const file = flags.out ? await savePlan(flags.out, plan) : savedIn;
  const [{ applyPlan }, progress] = await Promise.all([import("../../apply/apply-plan.js"), progressOf(plan, output)]);
  const options = { ...runOptionsOf(flags, interruption), allow: flags.allow, onEvent: progress.onEvent };
  const result = await seeThrough(applyPlan(plan, engine, options), progress, interruption);
  output.result(result, {
    text: (style) => (hasChanges(plan) || !result.ok ? `\n${formatApplyResult(result, style)}` : ""),
    markdown: () => formatApplyResultMarkdown(result),
  });
  await sayHowToUndo(plan, result, file, output);
  // A run is not stopped halfway for a warning, which would leave hosts worse off.
  const failsStrict = flags.strict && result.ok && result.warnings.length > 0;
  if (failsStrict)
    output.say(line("Error: ", "The run is complete, but it gave warnings, which --strict fails.", "bad"));
  return result.ok && !failsStrict ? EXIT.done : EXIT.error;
}

async function applySavedPlan(file: string, flags: ApplyFlags, output: Output): Promise<ExitCode> {
  const misplaced = [...planningOptions(), overlayOption()].filter((option) => option.attributeName() in flags);
  if (misplaced.length > 0) {
    throw new HostformError({
      code: "usage",
      message: `A saved plan is applied as it was reviewed, so it takes no ${misplaced.map(({ long }) => long).join(" or ")}.`,
      hint: "Give that to hostform plan --out instead.",
    });
  }
  const { readPlan } = await import("../../operations/open-plan.js");
  const plan = await readPlan(file);
  refuseWarnings(flags, warningsIn(plan));
  return withEngine(flags, plan, output, (engine, interruption) => {
    refuseWarnings(flags, engine.warnings);
    presentPlan(plan, flags, output, false);
    return carryOut(plan, engine, flags, output, interruption, file);
  });
}

async function askToApply(plan: Plan, output: Output, signal: AbortSignal): Promise<void> {
  // Nobody should review and approve a plan that then stops for a missing secret.
  if (canAsk()) (await import("../../apply/admission.js")).checkSecrets(plan, readSecret);
  const question = `Apply this plan to ${plan.engine.url}${allowFlag(plan) ? ", and accept its hazards" : ""}?`;
  const flags = ["--auto-approve", allowFlag(plan)].filter(Boolean).join(" ");
  return confirm(question, `Add ${flags}, or apply a saved plan.`, output, signal);
}

/** Locks what the stale plan needed. If the next one needs more, the work begins again under a wider lock. */
async function underLock<T>(
  stale: Plan,
  engine: Engine,
  options: ApplyOptions,
  work: (engine: Engine) => Promise<T>,
): Promise<T> {
  const { requestOfPlan } = await import("../../apply/lock/requests.js");
  const { withLock } = await import("../../apply/lock/with-lock.js");
  const { withDefaults } = await import("../../apply/options.js");
  return withLock(
    { engine, settings: withDefaults(options), warnings: [] },
    (session) => requestOfPlan(stale, session),
    work,
  );
}

async function planAndApply(flags: ApplyFlags, output: Output): Promise<ExitCode> {
  const [config, { planFleet }] = await Promise.all([readConfig(flags), import("../../operations/plan-fleet.js")]);
  refuseToOverwrite(flags, config.files);
  return withEngine(flags, config, output, async (engine, interruption) => {
    const allow = [...config.desired.allow, ...(flags.allow ?? [])];
    const options = { ...runOptionsOf(flags, interruption), allow, onEvent: plainProgress(output).onEvent };
    let latest: Plan | undefined;
    const approve = async (checks: Plan): Promise<void> => {
      output.warn("The plan is refused. The cause may be a host that an earlier run left unchecked.");
      presentPlan(checks, flags, output, !flags.autoApprove);
      if (!flags.autoApprove) await askToApply(checks, output, interruption.requested);
    };
    const afterRefusal = { ...options, ...planOptionsOf(flags), config, approve };
    const attempt = async (session: Engine): Promise<ExitCode> => {
      const planning = unlessAborted(interruption.requested, planFleet(config, session, planOptionsOf(flags)));
      const plan = await planning.catch(async (refusal: unknown) =>
        (await import("../../apply/link-health/after-refusal.js")).checkAfterRefusal(refusal, session, afterRefusal),
      );
      refuseWarnings(flags, warningsIn(plan));
      latest = plan;
      const willAsk = hasChanges(plan) && !flags.autoApprove;
      presentPlan(plan, flags, output, willAsk);
      if (willAsk) await askToApply(plan, output, interruption.requested);
      return carryOut(
        plan,
        session,
        willAsk ? { ...flags, allow: [...allow, ...plan.summary.hazards] } : flags,
        output,
        interruption,
      );
    };
    const planAgainAfter =
      (Failure: typeof StalePlanError, next: () => Promise<ExitCode>) =>
      (error: unknown): Promise<ExitCode> => {
        if (!(error instanceof Failure)) throw error;
        for (const { message } of error.diagnostics) output.warn(`${message} Planning again.`);
        return next();
      };
    const withFreshRecord = (session: Engine): Promise<ExitCode> =>
      attempt(session).catch(planAgainAfter(OutdatedRecordError, () => attempt(session)));
    if (!flags.autoApprove) return withFreshRecord(engine);
    // Another run may have come first. The second plan is made under the lock, so that none can do so again.
    const lockedAttempt = (): Promise<ExitCode> =>
      latest ? underLock(latest, engine, options, withFreshRecord) : withFreshRecord(engine);
    return attempt(engine).catch(planAgainAfter(StalePlanError, lockedAttempt));
  });
}

function allowOption(): Option {
  const option = new Option("--allow <hazards>", "accept these hazards, separated by commas");
  // The choices serve the help and completion. The parser replaces their check, since it takes a list.
  return option.choices(HAZARD_NAMES).argParser(hazards);
}

export const applyCommand = defineCommand<ApplyFlags>({
  name: "apply",
  summary: "plan, ask, change the hosts and verify; or apply a saved plan",
  description:
    "Plans, asks, changes the hosts, and verifies them by planning again. A saved plan is applied without asking.",
  arguments: [new Argument("[file]", "a plan saved by plan --out")],
  options: () => [
    new Option("--auto-approve", "do not ask; hazards still need --allow"),
    allowOption(),
    outOption("save the plan before it runs, for revert"),
    new Option("--keep-going", "start further hosts after one has failed"),
    strictOption(),
    verboseOption(),
    summaryOption(),
    ...planningOptions(),
    ...lockOptions(),
    ...engineOptions(true),
    ...outputOptions("markdown"),
  ],
  examples: ["hostform apply", "hostform apply plan.json --allow maintenance,detach-network"],
  run: (flags, output, [file]) =>
    file === undefined ? planAndApply(flags, output) : applySavedPlan(file, flags, output),
});
