/** The time between one host and the next, as the engine sees it, when an apply changes one host at a time. */
import { timeApply } from "../commands.js";
import { fleetLackingVlanOf } from "../fleet.js";
import { median, repeat } from "../measure.js";
import type { TimedRequest } from "../programs/simulator.js";
import { fixed, type Row } from "../report.js";
import { withSimulator } from "../simulator-process.js";
import type { Workspace } from "../workspace.js";

const HOSTS = 21;

interface Handover {
  /** From the last answer about one host to the first request about the next. */
  readonly idleMs: number;
  /** From the answer to one host's network call to the next host's network call. */
  readonly betweenCallsMs: number;
  /** The engine's work on the reads between those calls. */
  readonly workMs: number;
}

const hostOf = ({ namedPath }: TimedRequest): string | undefined => /^\/hosts\/\{(.+?)\}/.exec(namedPath)?.[1];

function handoverOf(requests: readonly TimedRequest[], call: TimedRequest, next: TimedRequest): Handover {
  const span = requests.slice(requests.indexOf(call), requests.indexOf(next) + 1);
  const about = (one: TimedRequest): TimedRequest[] => span.filter((request) => hostOf(request) === hostOf(one));
  const end = Math.max(...about(call).map(({ answeredAt }) => answeredAt));
  const start = Math.min(...about(next).map(({ arrivedAt }) => arrivedAt));
  return {
    idleMs: start - end,
    betweenCallsMs: next.arrivedAt - call.answeredAt,
    workMs: span.slice(1, -1).reduce((sum, { costMs }) => sum + costMs, 0),
  };
}

function handoversIn(requests: readonly TimedRequest[]): Handover[] {
  const calls = requests.filter(({ namedPath }) => namedPath.endsWith("/setupnetworks"));
  if (calls.length !== HOSTS) throw new Error(`${HOSTS} hosts took ${calls.length} network calls.`);
  return calls.flatMap((call, index) => {
    const next = calls[index + 1];
    return next ? handoverOf(requests, call, next) : [];
  });
}

export async function measureHandover(workspace: Workspace, runs = 1): Promise<Row[]> {
  const applies = await repeat(runs, () =>
    withSimulator(workspace, { fleet: fleetLackingVlanOf(HOSTS) }, (site) => timeApply(site, HOSTS, 1)),
  );
  const handovers = applies.flatMap(({ requests }) => handoversIn(requests));
  const rowOf = (span: string, key: keyof Handover): Row => {
    const times = handovers.map((handover) => handover[key]);
    return { Span: span, Median: `${fixed(median(times), 1)} ms`, Longest: `${fixed(Math.max(...times), 1)} ms` };
  };
  return [
    rowOf("From the last answer about one host to the first request about the next", "idleMs"),
    rowOf("From the end of one host's network call to the start of the next host's", "betweenCallsMs"),
    rowOf("The engine's work on the checks between those two calls", "workMs"),
  ];
}
