/** A plan with no changes on the engine that the `OVIRT_*` variables name. It only reads. */
import { CLI } from "../../support/cli.js";
import { median, repeat, type Timing, timeProcess } from "../measure.js";
import { fixed, megabytes, type Row, seconds, timeOf } from "../report.js";
import type { Workspace } from "../workspace.js";

/** `beside` is the `dist/cli.js` of another release, which then takes turns with this one. */
export async function measureLive(workspace: Workspace, runs = 5, beside?: string): Promise<Row[]> {
  const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => name.startsWith("OVIRT_")));
  if (!env.OVIRT_URL) throw new Error("Name the engine with OVIRT_URL, OVIRT_USERNAME and OVIRT_PASSWORD.");
  const run = (...args: string[]): Promise<Timing> => timeProcess(workspace, args, env);
  const commands = beside ? [beside, CLI] : [CLI];
  // Every later release reads what an earlier one imports.
  const file = await workspace.write("live.yaml", (await run(beside ?? CLI, "import")).stdout);
  const round = async (): Promise<Timing[]> => {
    const timings: Timing[] = [];
    for (const cli of commands)
      timings.push(await run(cli, "plan", "-f", file, "--detailed-exitcode", "--format", "json"));
    return timings;
  };
  // The first round warms the engine up.
  const rounds = (await repeat(runs + 1, round)).slice(1);
  const rows: Row[] = [];
  for (const [place, cli] of commands.entries()) {
    const own = rounds.flatMap((timings) => timings[place] ?? []);
    rows.push({
      Release: (await run(cli, "--version")).stdout.trim(),
      Hosts: fixed(JSON.parse(own[0]?.stdout ?? "").summary.unchanged),
      Time: timeOf(own),
      "Own CPU time": seconds(median(own.map(({ cpuMs }) => cpuMs))),
      "Peak memory": megabytes(Math.max(...own.map(({ peakBytes }) => peakBytes))),
    });
  }
  return rows;
}
