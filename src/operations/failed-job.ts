/** A failed job leaves a host in a status that has other causes too. Only its events tell them apart. */
import pLimit from "p-limit";
import type { Engine } from "../engine/engine.js";
import { EngineError } from "../engine/engine-error.js";
import type { Cluster, CurrentFleet, CurrentHost, LongJob } from "../model/current.js";
import { RUN_DEFAULTS } from "../model/defaults.js";
import { attachmentOf } from "../model/layout.js";
import { clusterFinder } from "../plan/index.js";
import { codesOf, JOB_EVENTS, LONG_JOBS } from "./event-codes.js";

/** The jobs whose failure can leave a host in each status. */
const CAUSES: Readonly<Record<string, readonly LongJob[]>> = {
  install_failed: LONG_JOBS,
  installing: ["enroll-certificate"],
  non_operational: ["install"],
  non_responsive: ["install"],
};

const DETECTED = 13;
const ACTIVATED = 16;
const DEACTIVATED = [15, 600, 620];
const INSTALLING = [509, 560];

const OF_JOBS = [...LONG_JOBS.flatMap(codesOf), ...INSTALLING];

/** After one of these events, the host may have recovered and have another trouble now. */
const OF_STATUS = [DETECTED, ACTIVATED, ...DEACTIVATED];

/** The codes of all events that tell whether a job has failed. */
export const TELLING_CODES: readonly number[] = [...OF_JOBS, ...OF_STATUS];

export const mayHaveFailedJob = ({ status }: CurrentHost): boolean => Object.hasOwn(CAUSES, status);

async function lacksManagementNetwork(engine: Engine, host: CurrentHost, cluster: Cluster): Promise<boolean> {
  const { networking } = host.networking ? host : await engine.readAspects(host, cluster, ["networks"]);
  const name = cluster.networks.find(({ management }) => management)?.name;
  return networking !== undefined && name !== undefined && !attachmentOf(networking.layout, name);
}

export async function readFailedJob(engine: Engine, host: CurrentHost, cluster: Cluster): Promise<LongJob | undefined> {
  const causes = CAUSES[host.status];
  if (!causes) return undefined;
  const events = await engine.readEvents(host, 0).catch((error: unknown) => {
    if (error instanceof EngineError && error.failure === "forbidden") return [];
    throw error;
  });
  const last = events.findLast(({ code }) => OF_JOBS.includes(code));
  const job = last && causes.find((cause) => JOB_EVENTS[cause].failed.includes(last.code));
  if (!job || !events.some(({ id, code }) => id > last.id && OF_STATUS.includes(code))) return job;
  // The engine logs the same events when it finds such a host still not operational.
  return host.status === "non_operational" && (await lacksManagementNetwork(engine, host, cluster)) ? job : undefined;
}

export async function withFailedJob(engine: Engine, host: CurrentHost, cluster?: Cluster): Promise<CurrentHost> {
  const failedJob = cluster && (await readFailedJob(engine, host, cluster));
  return failedJob ? { ...host, failedJob } : host;
}

export async function withFailedJobs<Fleet extends CurrentFleet>(
  engine: Engine,
  fleet: Fleet,
  isWanted: (host: CurrentHost) => boolean,
): Promise<Fleet> {
  const clusterOf = clusterFinder(fleet);
  const troubled = fleet.hosts.filter((host) => mayHaveFailedJob(host) && isWanted(host));
  const read = await pLimit(RUN_DEFAULTS.hostsAtOnce).map(troubled, (host) =>
    withFailedJob(engine, host, clusterOf(host)),
  );
  const byId = new Map(read.map((host) => [host.id, host]));
  return { ...fleet, hosts: fleet.hosts.map((host) => byId.get(host.id) ?? host) };
}
