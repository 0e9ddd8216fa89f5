/** Finds the hosts of an action on several, and refuses before any write what they cannot all go through. */

import type { Engine } from "../engine/engine.js";
import { naturalOrder } from "../model/compare.js";
import type { CurrentFleet } from "../model/current.js";
import type { MaxUnavailable } from "../model/desired.js";
import { type Diagnostic, HostformError } from "../model/diagnostic.js";
import { groupBy } from "../model/group-by.js";
import type { Selection } from "../model/plan.js";
import type { SecretRef } from "../model/secret.js";
import { allOf } from "../model/some-of.js";
import { BARE_HOSTS } from "../operations/defined-fleet.js";
import { readContext } from "../operations/read-context.js";
import { clusterFinder, isSelected, selectLiveHosts } from "../plan/index.js";
import { limitOf, lossWithout, outageOf } from "./action-limits.js";
import { problem } from "./failure.js";
import { LiveHost } from "./live-host.js";
import type { ApplySettings } from "./options.js";
import type { ActionRequest } from "./run-action.js";

/** With no `targets`, `clusters` or `exclude` it is refused. Every host is `targets: ["*"]`. */
export interface ActionsRequest extends Omit<ActionRequest, "host" | "cluster">, Selection {
  /** For each cluster. Default 1 host. */
  readonly maxUnavailable?: MaxUnavailable;
  /** By host name, where `rootPassword` is not given. */
  readonly rootPasswords?: ReadonlyMap<string, SecretRef>;
  /** The ids of the hosts that someone has approved. The run is refused if the selection has gained another since. */
  readonly approved?: readonly string[];
}

export interface ActionTargets {
  /** In the order in which they start. */
  readonly hosts: readonly LiveHost[];
  readonly fleet: CurrentFleet;
}

/** Such a host has never served, so its cluster does not miss it. */
const NOT_INSTALLED = ["pending_approval", "installing_os", "install_failed"];

const listed = (hosts: readonly { readonly name: string }[]): string => allOf(hosts.map(({ name }) => name));

export const runsEngine = (host: LiveHost): boolean =>
  host.run.fleet.deployments?.some((one) => one.runsEngine && one.hostId === host.current?.id) ?? false;

export const rootPasswordOf = (request: ActionsRequest, { name }: LiveHost): SecretRef | undefined =>
  request.rootPassword ?? request.rootPasswords?.get(name);

/** Hosts that stay down never give their place back, so all of them count at once, with those that are down already. */
function pastTheLimit(request: ActionsRequest, leaving: readonly LiveHost[], fleet: CurrentFleet): Diagnostic[] {
  return [...groupBy(leaving, ({ cluster }) => cluster)].flatMap(([cluster, own]) => {
    const limit = limitOf(request, cluster, fleet);
    const out = fleet.hosts.filter(
      ({ clusterId, status }) => clusterId === cluster.id && status !== "up" && !NOT_INSTALLED.includes(status),
    );
    const total = own.length + out.length;
    if (total <= limit) return [];
    const already = out.length > 0 ? `, and already ${listed(out)}` : "";
    return {
      code: "max-unavailable",
      message: `This would leave ${total} hosts of cluster ${cluster.name} out of service (${listed(own)}${already}), and maxUnavailable is ${limit}.`,
      hint: "Select fewer hosts, or raise rollout.maxUnavailable in the file.",
    };
  });
}

function outageProblems(request: ActionsRequest, { hosts, fleet }: ActionTargets): Diagnostic[] {
  const outage = outageOf(request);
  const leaving = outage === "lasting" ? hosts.filter(({ current }) => current?.status === "up") : [];
  const losses = hosts.flatMap((host, index) => {
    const earlier = outage === "lasting" ? hosts.slice(0, index) : [];
    return lossWithout(request, host, earlier, fleet) ?? [];
  });
  // Where the hosts stay down, each further loss only repeats the first.
  const shown = outage === "lasting" ? losses.slice(0, 1) : losses;
  const hint = "Select fewer hosts, or bring others back first.";
  return [...pastTheLimit(request, leaving, fleet), ...shown.map((loss) => ({ ...loss, hint }))];
}

function rivalsForSpm({ action }: ActionsRequest, hosts: readonly LiveHost[]): Diagnostic[] {
  if (action !== "forceselectspm") return [];
  return [...groupBy(hosts, ({ cluster }) => cluster.dataCenterId).values()]
    .filter((rivals) => rivals.length > 1)
    .map((rivals) => `A data center has one SPM, and ${listed(rivals)} share one.`)
    .map((message) => ({ code: "several-spms", message, hint: "Select one." }));
}

function unapproved({ approved }: ActionsRequest, hosts: readonly LiveHost[]): Diagnostic[] {
  const others = approved ? hosts.filter((host) => !approved.includes(host.existing().id)) : [];
  if (others.length === 0) return [];
  const message = `The selection has gained ${listed(others)} since it was approved.`;
  return [{ code: "selection-changed", message, hint: "Run it again." }];
}

/** Every host's status and, where hosts go down, what rests on them. */
export async function readAvailability(engine: Engine, request: ActionsRequest): Promise<CurrentFleet> {
  const fleet = await engine.readFleet(BARE_HOSTS);
  if (outageOf(request) === "none") return fleet;
  const volumesOf = fleet.clusters.filter(({ id, name }) =>
    fleet.hosts.some((host) => host.clusterId === id && isSelected(request, [host.name], [name])),
  );
  return readContext(engine, fleet, { volumesOf, deployments: true });
}

export async function findActionTargets(
  engine: Engine,
  request: ActionsRequest,
  settings: ApplySettings,
): Promise<ActionTargets> {
  if (![request.targets, request.clusters, request.exclude].some((list) => list?.length))
    throw problem("empty-selection", "No hosts are selected.", 'The target "*" selects every host.');
  const fleet = await readAvailability(engine, request);
  const run = { engine, settings, fleet, warnings: [] };
  const clusterOf = clusterFinder(fleet);
  const hosts = selectLiveHosts(fleet, request)
    .map((current) => {
      const cluster = clusterOf(current);
      if (cluster) return new LiveHost(run, current.name, cluster, [], current);
      throw problem("unknown-cluster", `The engine does not list the cluster of ${current.name}.`);
    })
    // The host under the engine goes last, since the run ends if the engine does.
    .sort((a, b) => Number(runsEngine(a)) - Number(runsEngine(b)) || naturalOrder(a.name, b.name));
  const problems = [
    ...(hosts.length === 0 ? [{ code: "empty-selection", message: "The selection has no host." }] : []),
    ...unapproved(request, hosts),
    ...rivalsForSpm(request, hosts),
    ...outageProblems(request, { hosts, fleet }),
  ];
  if (problems.length > 0) throw new HostformError(problems);
  // A missing secret must stop the run before its first host, not in the middle.
  for (const secret of [request.portal?.password, ...hosts.map((host) => rootPasswordOf(request, host))]) {
    if (secret) run.settings.secrets(secret);
  }
  return { hosts, fleet };
}
