/** The part of a run that moves the hosts into a sandbox: its scenarios, and then the walk. */
import { type Site, Skip, type SpareHost } from "../bench.js";
import { attempt, putBackRow, type Row } from "../table.js";
import { obstacleTo, Sandbox } from "./sandbox.js";
import type { SandboxScenario } from "./scenarios.js";
import { Script } from "./script.js";
import { type InSandbox, type WalkSettings, walk } from "./walk.js";

const SANDBOX = "(sandbox)";

interface Options extends WalkSettings {
  readonly scenarios: readonly SandboxScenario[];
  readonly only: string;
  readonly say: (line: string) => void;
}

export async function runSandboxes(site: Site, hosts: readonly SpareHost[], options: Options): Promise<Row[]> {
  const { only, say, steps, seed } = options;
  const { signal } = site.applyOptions;
  const rows: Row[] = [];
  let left: string[] = [];
  const inSandbox: InSandbox = async (work) => {
    signal?.throwIfAborted();
    const obstacle = left.length > 0 ? "the hosts could not be put back" : await obstacleTo(site, hosts);
    if (obstacle) throw new Skip(obstacle);
    const sandbox = new Sandbox(site, hosts);
    try {
      await sandbox.open();
      await work(sandbox);
    } finally {
      left = await sandbox.close();
    }
  };
  const run = async (scenario: string, work: () => Promise<string | undefined>): Promise<void> => {
    if (!scenario.includes(only)) return;
    say(`${SANDBOX}: ${scenario}`);
    rows.push({ host: SANDBOX, scenario, ...(await attempt(work, signal)) });
  };
  for (const scenario of options.scenarios) {
    await run(scenario.name, async () => void (await inSandbox((sandbox) => scenario.run(new Script(sandbox)))));
  }
  const report = (scenario: string, reason: string): number =>
    rows.push({ host: SANDBOX, scenario, result: "failed", reason });
  if (steps > 0) await run(`a walk of ${steps} steps with the seed ${seed}`, () => walk(inSandbox, options, report));
  return [...rows, putBackRow(SANDBOX, left)];
}
