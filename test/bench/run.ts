/** `npm run bench`. Progress goes to stderr, and Markdown to stdout. A missed target is a result, not a failure. */
import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { Command, Option } from "commander";
import { wholeNumber } from "../../src/cli/values.js";
import type { EngineVersion } from "../../src/simulator/index.js";
import { measureAnsible } from "./ansible.js";
import { measurePlan, type PlanFigures, type PlanOptions } from "./plans.js";
import { reportOf } from "./report.js";
import { measureStartup } from "./startup.js";
import { inWorkspace, type Workspace } from "./workspace.js";

const PARTS = ["startup", "plans", "ansible"] as const;
const STARTUP_RUNS = 41;
const MOST_ANSIBLE_RUNS = 3;

interface Flags extends PlanOptions {
  readonly only: readonly (typeof PARTS)[number][];
  readonly engines: readonly EngineVersion[];
  readonly hosts: readonly number[];
  readonly latencies: readonly number[];
}

const listOf = (parse: (text: string) => number) => (text: string) => text.split(",").map(parse);

const flags = new Command("npm run bench --")
  .addOption(new Option("--only <parts...>", "what to measure").choices(PARTS).default(PARTS))
  .addOption(new Option("--engines <versions...>").choices(["3.4", "3.6", "4.2", "4.5"]).default(["3.4", "4.5"]))
  .option("--hosts <counts>", "fleet sizes, with commas", listOf(wholeNumber(1, 60_000)), [40, 400, 4000])
  .option("--latencies <ms>", "delays of each answer, with commas", listOf(wholeNumber(0, 1000)), [0, 20])
  .option("--runs <count>", "timed runs of each plan", wholeNumber(1, 1000), 5)
  .option("--spelled-out", "declare the hosts without a profile", false)
  .option("--profile-folder <folder>", "leave a CPU profile of each plan there")
  .parse()
  .opts<Flags>();

async function measurePlans(workspace: Workspace): Promise<PlanFigures[]> {
  const settings = flags.engines.flatMap((engine) =>
    flags.hosts.flatMap((hosts) => flags.latencies.map((latencyMs) => ({ engine, hosts, latencyMs }))),
  );
  const plans: PlanFigures[] = [];
  for (const setting of settings) {
    console.error(`  ${setting.hosts} hosts, ${setting.latencyMs} ms, engine ${setting.engine}`);
    plans.push(await measurePlan(workspace, setting, flags));
  }
  return plans;
}

async function ifWanted<T>(part: (typeof PARTS)[number], measure: () => Promise<T>): Promise<T | undefined> {
  if (!flags.only.includes(part)) return undefined;
  console.error(`Measuring ${part}`);
  return measure();
}

console.error("Building");
execFileSync(process.execPath, [fileURLToPath(new URL("../../scripts/build.mjs", import.meta.url))], {
  stdio: "inherit",
});

const figures = await inWorkspace(async (workspace) => ({
  startup: await ifWanted("startup", () => measureStartup(workspace, STARTUP_RUNS)),
  plans: (await ifWanted("plans", () => measurePlans(workspace))) ?? [],
  ansible: await ifWanted("ansible", () => measureAnsible(workspace, Math.min(flags.runs, MOST_ANSIBLE_RUNS))),
}));
const args = process.argv.slice(2);
console.log(reportOf(figures, flags, ["npm run bench", ...(args.length > 0 ? ["--", ...args] : [])].join(" ")));
