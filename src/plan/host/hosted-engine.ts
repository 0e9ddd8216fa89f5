/** A hosted engine is a VM on the hosts that it manages. Only those with a deployment can run it. */

import type { Deployment } from "../../model/current.js";
import type { Operation } from "../../model/operation.js";
import { need } from "../../model/unread.js";
import { type DraftStep, type Findings, type HostInput, withHazards } from "../draft.js";

export const deploymentOf = ({ current, fleet }: HostInput): Deployment | undefined =>
  current && need(fleet, "deployments").find(({ hostId }) => hostId === current.id);

/** What an installation must do about the deployment: true deploys, false undeploys. */
export function deploymentToSet(input: HostInput): boolean | undefined {
  const { desired, current } = input;
  if (!current || desired.hostedEngine === undefined) return desired.hostedEngine || undefined;
  const isDeployed = deploymentOf(input) !== undefined;
  return desired.hostedEngine !== isDeployed ? desired.hostedEngine : undefined;
}

/** The engine renews the flag only on a host in service. On one that stays parked, no installation would ever show. */
export function needsRedeployment(input: HostInput, endsInMaintenance: boolean, findings: Findings): boolean {
  const { current, reinstall } = input;
  if (!current || deploymentToSet(input) === undefined) return false;
  if (reinstall || current.status !== "maintenance" || !endsInMaintenance) return true;
  findings.note(
    `While this host is in maintenance, the engine cannot tell whether hostedEngine is as declared. To be sure, use --reinstall ${findings.host}.`,
  );
  return false;
}

/** API v3 shows a deployment and cannot change it. There it belongs to the machine, and outlives the host's removal. */
export function checkFixedDeployment(input: HostInput, findings: Findings): void {
  const { targetCluster, replace } = input;
  if (targetCluster.capabilities.hostedEngine) return;
  if (deploymentToSet(input) !== undefined) {
    const message = `This engine cannot change the hosted-engine deployment of ${findings.host}.`;
    findings.refuse(
      "unsupported-by-engine",
      ["hostedEngine"],
      message,
      'It needs API v4. Remove the key, or run "hosted-engine" on the machine.',
    );
  } else if (replace && deploymentOf(input)) {
    findings.note("It keeps its hosted-engine deployment only if the machine still has it.");
  }
}

export function checkDeployment(input: HostInput, findings: Findings): void {
  const { desired, currentCluster, targetCluster, fleet } = input;
  const deploys = deploymentToSet(input) === true;
  const takesItAlong = currentCluster.id !== targetCluster.id && deploymentOf(input) && desired.hostedEngine !== false;
  if (!targetCluster.capabilities.hostedEngine || !(deploys || takesItAlong)) return;
  const homeId = need(fleet, "deployments").find(({ runsEngine }) => runsEngine)?.clusterId;
  const home = fleet.clusters.find(({ id }) => id === homeId);
  if (!home && deploys) {
    const message = `${findings.host} cannot get a hosted-engine deployment, since no host runs this engine as a VM.`;
    findings.refuse("engine-not-hosted", ["hostedEngine"], message, "Remove the key.");
  } else if (home && home.id !== targetCluster.id && targetCluster.capabilities.bindsHostedEngine) {
    const message = `${findings.host} cannot have a hosted-engine deployment in cluster ${targetCluster.name}, since the engine's VM is in ${home.name}.`;
    findings.refuse(
      "hosted-engine-cluster",
      [deploys ? "hostedEngine" : "cluster"],
      message,
      'Write that cluster, or "hostedEngine: false".',
    );
  }
}

const installedWith = (operation: Operation): boolean | undefined =>
  "installation" in operation ? operation.installation.hostedEngine : undefined;

export function endsDeployed(input: HostInput, steps: readonly DraftStep[]): boolean {
  const verdicts = steps.map(({ operation }) => operation.kind !== "remove-host" && installedWith(operation));
  return verdicts.findLast((verdict) => verdict !== undefined) ?? deploymentOf(input) !== undefined;
}

/** The engine's VM would have to leave the host, or could lose its own network. */
export const disturbsEngine = ({ operation, hazards }: DraftStep): boolean =>
  operation.kind === "deactivate" || hazards.includes("management-network");

export function withEngineHazards(input: HostInput, steps: readonly DraftStep[]): DraftStep[] {
  const undeploys = ({ operation }: DraftStep): boolean =>
    (operation.kind === "remove-host" || installedWith(operation) === false) && !endsDeployed(input, steps);
  const endangersEngine = (one: DraftStep): boolean | undefined =>
    (undeploys(one) && deploymentOf(input) !== undefined) || (disturbsEngine(one) && deploymentOf(input)?.runsEngine);
  return steps.map((one) => (endangersEngine(one) ? withHazards(one, ["hosted-engine"]) : one));
}
