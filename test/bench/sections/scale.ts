/** How the time and the memory of a plan grow with the fleet. */
import type { SimulatorOptions } from "../../../src/simulator/index.js";
import { timePlan } from "../commands.js";
import { simulatedFleetOf } from "../fleet.js";
import { type Run, repeat } from "../measure.js";
import { megabytes, type Row, ratioOf, timeOf } from "../report.js";
import { withSimulator } from "../simulator-process.js";
import type { Workspace } from "../workspace.js";

const SETTINGS = [
  { engine: "4.5", cost: "real" },
  { engine: "4.5", cost: "none" },
  { engine: "3.4", cost: "none" },
] as const satisfies readonly SimulatorOptions[];

/** No run warms the simulator up, at either size: at 4,000 hosts that would double the time of this section. */
export async function measureScale(workspace: Workspace, runs = 1): Promise<Row[]> {
  const rows: Row[] = [];
  for (const setting of SETTINGS) {
    const plans = (hosts: number): Promise<Run[]> =>
      repeat(runs, () =>
        withSimulator(workspace, { ...setting, fleet: simulatedFleetOf(hosts) }, (site) => timePlan(site, hosts)),
      );
    const [small, large] = [await plans(400), await plans(4000)];
    rows.push({
      Engine: setting.engine,
      Cost: setting.cost,
      "400 hosts": timeOf(small),
      "4,000 hosts": timeOf(large),
      Ratio: ratioOf(large, small),
      "Peak memory at 4,000": megabytes(Math.max(...large.map(({ peakBytes }) => peakBytes))),
    });
  }
  return rows;
}
