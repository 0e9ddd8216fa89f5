/** `npm run bench`. Each section prints its Markdown table when it ends, and progress goes to stderr. */
import { loadavg } from "node:os";
import { Argument, Command } from "commander";
import { wholeNumber } from "../../src/cli/values.js";
import { fixed, machine, tableOf } from "./report.js";
import { measureNewVlan, measureNoChange } from "./sections/ansible.js";
import { measureHandover } from "./sections/handover.js";
import { measureLive } from "./sections/live.js";
import { measurePlans } from "./sections/plans.js";
import { measureScale } from "./sections/scale.js";
import { inWorkspace } from "./workspace.js";

const SECTIONS = {
  plans: { title: "A plan with no changes", measure: measurePlans },
  scale: { title: "Large fleets", measure: measureScale },
  ansible: { title: "A plan beside Ansible", measure: measureNoChange },
  apply: { title: "A new VLAN beside Ansible", measure: measureNewVlan },
  handover: { title: "From one host to the next", measure: measureHandover },
  live: { title: "A plan on a live engine", measure: measureLive },
};

const command = new Command("npm run bench --")
  .addArgument(new Argument("[sections...]", "what to measure; all but live by default").choices(Object.keys(SECTIONS)))
  .option(
    "--runs <count>",
    "timed runs of each command (default: 3 in plans, 5 in live, 1 elsewhere)",
    wholeNumber(1, 1000),
  )
  .option("--beside <path>", "in live, the dist/cli.js of another release to take turns with")
  .parse();
const { runs, beside } = command.opts<{ runs?: number; beside?: string }>();
const wanted = Object.entries(SECTIONS).filter(([name]) =>
  command.args.length === 0 ? name !== "live" : command.args.includes(name),
);

console.log(`Measured on ${machine()}.`);
await inWorkspace(async (workspace) => {
  for (const [name, { title, measure }] of wanted) {
    const start = performance.now();
    console.error(`\nMeasuring ${name}, at a load average of ${fixed(loadavg()[0] ?? 0, 2)}`);
    console.log(`\n### ${title}\n\n${tableOf(await measure(workspace, runs, beside))}`);
    console.error(`\nThat took ${fixed((performance.now() - start) / 1000)} s`);
  }
});
