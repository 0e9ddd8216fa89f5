/** hostform beside the playbook that says what its file says: once with nothing to change, once with a new VLAN. */
import { PARALLELISM, prepareAnsible, timeApply, timePlan, timePlaybook } from "../commands.js";
import { fleetLackingVlanOf, simulatedFleetOf } from "../fleet.js";
import { median, repeat, type Timed } from "../measure.js";
import { fixed, type Row, ratioOf, timeOf } from "../report.js";
import { type Site, withSimulator } from "../simulator-process.js";
import type { Workspace } from "../workspace.js";

const [UNCHANGED_HOSTS, CHANGED_HOSTS] = [40, 100];

const rowOf = (command: string, hosts: number, runs: readonly Timed[], ours: readonly Timed[]): Row => ({
  Command: command,
  Hosts: fixed(hosts),
  Time: timeOf(runs),
  Ratio: ratioOf(runs, ours),
  Requests: fixed(median(runs.map(({ requests }) => requests.length))),
});

const rowsOf = (command: string, hosts: number, ours: readonly Timed[], theirs: readonly Timed[]): Row[] => [
  rowOf(`\`hostform ${command}\``, hosts, ours, ours),
  rowOf(`\`ansible-playbook --forks ${PARALLELISM}\``, hosts, theirs, ours),
];

export function measureNoChange(workspace: Workspace, runs = 1): Promise<Row[]> {
  return withSimulator(workspace, { fleet: simulatedFleetOf(UNCHANGED_HOSTS) }, async (site) => {
    await prepareAnsible(site);
    const theirs = await repeat(runs, () => timePlaybook(site, UNCHANGED_HOSTS, 0));
    const ours = await repeat(3 * runs, () => timePlan(site, UNCHANGED_HOSTS));
    return rowsOf("plan", UNCHANGED_HOSTS, ours, theirs);
  });
}

export async function measureNewVlan(workspace: Workspace, runs = 1): Promise<Row[]> {
  const onFreshFleet = (change: (site: Site) => Promise<Timed>): Promise<Timed[]> =>
    repeat(runs, () =>
      withSimulator(workspace, { fleet: fleetLackingVlanOf(CHANGED_HOSTS) }, async (site) => {
        const timed = await change(site);
        // Both tools must leave the fleet as the file says.
        await timePlan(site, CHANGED_HOSTS);
        return timed;
      }),
    );
  await withSimulator(workspace, { fleet: simulatedFleetOf(1) }, prepareAnsible);
  const ours = await onFreshFleet((site) => timeApply(site, CHANGED_HOSTS, PARALLELISM));
  const theirs = await onFreshFleet((site) => timePlaybook(site, CHANGED_HOSTS, CHANGED_HOSTS));
  return rowsOf(`apply --parallelism ${PARALLELISM}`, CHANGED_HOSTS, ours, theirs);
}
