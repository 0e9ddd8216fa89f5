/** The operations of `--upgrade-cluster`. Without that flag, a level and a CPU type serve only to create a definition. */
import { isEmpty, unmet } from "../../kinds/field.js";
import { compareVersions, has } from "../../model/boundaries.js";
import type { Cluster } from "../../model/current.js";
import type { DefinedFleet } from "../../model/definitions/current.js";
import type { DesiredCluster, DesiredDataCenter } from "../../model/definitions/desired.js";
import { dataCenterNamed, dataCenterOf } from "../../model/definitions/find.js";
import type { DesiredFleet } from "../../model/desired.js";
import { HostformError } from "../../model/diagnostic.js";
import type { PlanOptions } from "../../model/plan.js";
import { someOf } from "../../model/some-of.js";
import { didYouMean } from "../../model/suggest.js";
import { hostsIn } from "./carriers.js";
import { cpuTypesAt } from "./creation-rules.js";
import type { Task } from "./draft.js";
import type { Planning } from "./plan-fields.js";
import { clustersBelow, misfitsOf } from "./upgrade-rules.js";

export function checkUpgradeRequests({ clusters: declared = [] }: DesiredFleet, options: PlanOptions): void {
  const { upgradeClusters = [], targets = [], clusters = [] } = options;
  const managed = declared
    .filter(({ name, state }) => !state && targets.length === 0 && (clusters.length === 0 || clusters.includes(name)))
    .filter(({ level, cpuType }) => level ?? cpuType)
    .map(({ name }) => name);
  const problems = upgradeClusters
    .filter((name) => !managed.includes(name))
    .map((name) => ({
      code: "unknown-cluster",
      message: `--upgrade-cluster names ${name}, for which this run has no level and no CPU type.`,
      hint: didYouMean(name, managed) ?? "Declare them under clusters, keep it within --cluster, and drop --target.",
    }));
  if (problems.length > 0) throw new HostformError(problems);
}

/** A level that lacks the old type gets the best one of the weakest running host, whatever the request says. */
function swapsCpuType(live: Cluster, level: string, fleet: DefinedFleet): boolean {
  const isKept = cpuTypesAt(level, fleet)?.includes(live.cpuType ?? "") ?? true;
  return has(fleet.definitions.release, "swapsCpuType") && !isKept && hostsIn(fleet, [live]).length > 0;
}

/** The upgrade comes before the hosts, which may count on it. It waits for them if some do not fit yet. */
export function planClusterUpgrade(
  { name, level, cpuType }: DesiredCluster,
  live: Cluster,
  task: Pick<Task, "definition" | "path">,
  { schedule }: Planning,
): void {
  const { fleet } = schedule;
  const fields = unmet({ level, cpuType }, live);
  if (isEmpty(fields)) return;
  const operation = { kind: "upgrade-cluster", cluster: name, fields } as const;
  const stage = misfitsOf(operation, fleet).length > 0 ? "upgrades" : "clusters";
  schedule.add({ ...task, operation, stage });
  if (fields.level && fields.cpuType && swapsCpuType(live, fields.level, fleet))
    schedule.add({ ...task, operation: { ...operation, fields: { cpuType } }, stage });
}

/** Whether the run is to bring a data center to a higher level, if its clusters allow. */
export function isToRise(
  { name, level }: DesiredDataCenter,
  upgraded: readonly string[],
  fleet: DefinedFleet,
): boolean {
  const live = dataCenterNamed(fleet, name);
  const isAsked = fleet.clusters.some((one) => upgraded.includes(one.name) && dataCenterOf(fleet, one) === live);
  return isAsked && live !== undefined && level !== undefined && compareVersions(level, live.level) > 0;
}

/** A run that was cut after the last cluster is ended by the same command. */
export function planDataCenterUpgrade({ name, level = "" }: DesiredDataCenter, { schedule, findings }: Planning): void {
  const removed = schedule.tasks.flatMap(({ operation }) =>
    operation.kind === "remove-cluster" ? operation.cluster : [],
  );
  const behind = clustersBelow(level, name, schedule.fleet)
    .map((cluster) => cluster.name)
    .filter((cluster) => !removed.includes(cluster));
  if (behind.length > 0) {
    findings.note(
      `Data center ${name} gets level ${level} only when all its clusters have that level. Upgrade ${someOf(behind)} too.`,
    );
    return;
  }
  schedule.add({
    definition: { kind: "dataCenter", name },
    operation: { kind: "upgrade-data-center", dataCenter: name, fields: { level } },
    stage: "upgrades",
    path: ["dataCenters", name],
  });
}
