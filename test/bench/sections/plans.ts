/** A plan with no changes, in turns with a bare fetch of the same facts, and with a plan of a part of the fleet. */
import { timeFetch, timePlan } from "../commands.js";
import { simulatedFleetOf } from "../fleet.js";
import { engineTime, median, type Run, repeat } from "../measure.js";
import { fixed, type Row, ratioOf, seconds, timeOf } from "../report.js";
import { type Site, withSimulator } from "../simulator-process.js";
import type { Workspace } from "../workspace.js";

const [SMALL, LARGE, PART] = [40, 400, 80];

const rowOf = (command: string, hosts: string, runs: readonly Run[], ratio = ""): Row => ({
  Command: command,
  Hosts: hosts,
  Time: timeOf(runs),
  Ratio: ratio,
  "Engine's time": seconds(median(runs.map(engineTime))),
  "Own CPU time": seconds(median(runs.map(({ cpuMs }) => cpuMs))),
  Requests: fixed(median(runs.map(({ requests }) => requests.length))),
});

async function rowsFor(site: Site, hosts: number, times: number): Promise<Row[]> {
  // The simulator renders each host when it is first asked for it.
  await timeFetch(site, hosts);
  const rounds = await repeat(times, async () => ({
    plan: await timePlan(site, hosts),
    fetch: await timeFetch(site, hosts),
    part: hosts > PART ? await timePlan(site, hosts, PART) : undefined,
  }));
  if (rounds.some(({ plan, fetch }) => engineTime(fetch) < 0.98 * engineTime(plan))) {
    throw new Error("The plan has the engine do more work than the bare fetch does.");
  }
  const [plans, fetches] = [rounds.map(({ plan }) => plan), rounds.map(({ fetch }) => fetch)];
  const parts = rounds.flatMap(({ part }) => part ?? []);
  const rows = [
    rowOf("Bare fetch", fixed(hosts), fetches),
    rowOf("`plan`", fixed(hosts), plans, `${ratioOf(plans, fetches)} times the fetch`),
  ];
  if (parts.length === 0) return rows;
  return [...rows, rowOf("`plan --target`", `${PART} of ${hosts}`, parts, `${ratioOf(parts, plans)} times the whole`)];
}

/** The small fleet gets more runs, as they are short and vary more. */
export async function measurePlans(workspace: Workspace, runs = 3): Promise<Row[]> {
  const measure = (hosts: number, times: number): Promise<Row[]> =>
    withSimulator(workspace, { fleet: simulatedFleetOf(hosts) }, (site) => rowsFor(site, hosts, times));
  return [...(await measure(SMALL, 3 * runs)), ...(await measure(LARGE, runs))];
}
