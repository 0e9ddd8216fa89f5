/** Keeps a place for a hosted engine to run. Its VM may have moved since the plan was made. */
import type { Deployment } from "../model/current.js";
import type { Diagnostic } from "../model/diagnostic.js";
import type { HostPlan } from "../model/plan.js";
import { disturbsEngine } from "../plan/index.js";
import { problem } from "./failure.js";
import type { LiveHost } from "./live-host.js";
import { poll } from "./poll.js";

const isHome = ({ ready, runsEngine }: Deployment): boolean => ready || runsEngine;

const ownOf = (host: LiveHost, deployments: readonly Deployment[] = []): Deployment | undefined =>
  deployments.find(({ hostId }) => hostId === host.current?.id);

/** The engine's VM moves only within its cluster, so a deployment elsewhere neither is a refuge nor needs one. */
function peersOf(own: Deployment | undefined, deployments: readonly Deployment[]): Deployment[] {
  return deployments.filter((other) => other !== own && other.clusterId === own?.clusterId);
}

/** `leaving` are the ids of hosts that may go down at any moment. */
export function engineLoss(
  host: LiveHost,
  deployments: readonly Deployment[],
  leaving: ReadonlySet<string> = new Set(),
): Diagnostic | undefined {
  const own = ownOf(host, deployments);
  const hasRefuge = peersOf(own, deployments).some((other) => isHome(other) && !leaving.has(other.hostId));
  const runsElsewhere = deployments.some(({ runsEngine, clusterId }) => runsEngine && clusterId !== own?.clusterId);
  if (!own || !isHome(own) || hasRefuge || runsElsewhere) return undefined;
  return { code: "last-engine-host", message: `${host.name} is the last host that could run the engine.` };
}

/** The deployments that stand against stopping this host. A host that is just back takes minutes to be ready again. */
export async function readEngineHomes(host: LiveHost, { steps }: HostPlan): Promise<readonly Deployment[]> {
  const { engine, settings, fleet } = host.run;
  if (!ownOf(host, fleet.deployments) || !steps.some(disturbsEngine)) return [];
  const stops = steps.some(({ operation }) => operation.kind === "deactivate");
  let deployments: readonly Deployment[] = [];
  const wait = { what: "another host that could run the engine", interruptible: true };
  await poll(settings, wait, async () => {
    deployments = await engine.readDeployments();
    const hasPeers = peersOf(ownOf(host, deployments), deployments).length > 0;
    const mustWait = stops && hasPeers && engineLoss(host, deployments) !== undefined;
    if (mustWait) host.progress(`waiting for ${wait.what}`);
    return mustWait ? "none is ready" : undefined;
  });
  if (ownOf(host, deployments)?.runsEngine && !settings.allow.includes("hosted-engine")) {
    const hint = "Plan again, or accept the hazard hosted-engine.";
    throw problem("stale-plan", "The engine's VM has moved to it since the plan was made.", hint);
  }
  return stops ? deployments : [];
}

/** The engine learns of a deployment from its polls of a host in service. */
export async function awaitDeployment(host: LiveHost, { steps }: HostPlan): Promise<void> {
  const wishes = steps.map(({ operation }) =>
    "installation" in operation ? operation.installation.hostedEngine : undefined,
  );
  const deploys = wishes.findLast((wish) => wish !== undefined);
  if (deploys === undefined || !host.cluster.capabilities.hostedEngine || host.current?.status !== "up") return;
  const what = `the hosted engine to be ${deploys ? "deployed" : "undeployed"}`;
  await poll(host.run.settings, { what, interruptible: true }, async () => {
    host.progress(`waiting for ${what}`);
    const isDeployed = ownOf(host, await host.run.engine.readDeployments()) !== undefined;
    return isDeployed === deploys ? undefined : "the engine does not report that";
  });
}
