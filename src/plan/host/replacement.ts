/** A host that is removed and added again is a new one to the engine, which forgets all that it stored. */

import { named } from "../../model/compare.js";
import type { CurrentHost, Networking } from "../../model/current.js";
import { HOST_DEFAULTS } from "../../model/defaults.js";
import type { DesiredHost, KeyPath } from "../../model/desired.js";
import { resolveGrant, samePermission } from "../../model/directory.js";
import { hidesSecondAgent } from "../../model/fence-agent.js";
import type { Change } from "../../model/plan.js";
import { need, needAspect, needPermissions } from "../../model/unread.js";
import { isAboutLayout } from "../changes.js";
import type { DraftStep, Findings, HostInput } from "../draft.js";
import { changesNetworks } from "../operations.js";
import { hiddenAgentChange, inPlaces } from "./agent-places.js";
import { pairAgents } from "./fence-agents.js";
import { addressKey } from "./fields.js";
import { hostChanges } from "./host-changes.js";
import { deploymentOf } from "./hosted-engine.js";

const unlessDefault = (value: number | undefined, usual: number): number | undefined =>
  value === usual ? undefined : value;

/** The declaration, with those of the host's own fields that the request which adds it can carry over. */
export function withCarriedFields(input: HostInput, current: CurrentHost): DesiredHost {
  const { desired, targetCluster } = input;
  const isSameKey = desired.ssh?.fingerprint !== undefined && desired.ssh.fingerprint === current.sshFingerprint;
  const ssh = {
    port: unlessDefault(current.sshPort, HOST_DEFAULTS.sshPort),
    publicKey: isSameKey ? current.sshPublicKey : undefined,
    ...desired.ssh,
  };
  return {
    ...desired,
    address: desired.address ?? current.address,
    comment: desired.comment ?? (current.comment || undefined),
    port: desired.port ?? unlessDefault(current.port, HOST_DEFAULTS.port),
    spmPriority: desired.spmPriority ?? unlessDefault(current.spmPriority, HOST_DEFAULTS.spmPriority),
    kernelParameters:
      desired.kernelParameters ??
      ((targetCluster.capabilities.kernelParameters && current.kernelParameters) || undefined),
    consoleAddress: desired.consoleAddress ?? current.consoleAddress,
    hostedEngine: desired.hostedEngine ?? (deploymentOf(input) && true),
    ssh: Object.values(ssh).some(Boolean) ? ssh : undefined,
  };
}

/** The machine keeps its networks, but labels and name servers are the engine's. */
function networkingLeft({ labels, networks }: DesiredHost, networking: Networking): Networking {
  const { layout } = networking;
  const attachments = layout.attachments.map((one) => (named(networks, one.network)?.dns ? one : { ...one, dns: [] }));
  return { ...networking, layout: { ...layout, attachments, labels: labels ? layout.labels : [] } };
}

/** The host without what the engine forgets and the files do not declare. */
export function whatIsLeft({ desired, currentCluster, fleet }: HostInput, current: CurrentHost): CurrentHost {
  const directory = need(fleet, "directory");
  const granted = (desired.permissions ?? []).flatMap((grant) => resolveGrant(grant, directory) ?? []);
  const staying = [...granted, ...needPermissions(currentCluster)];
  for (const part of ["networking", "tags", "fenceAgents", "permissions"] as const) needAspect(current, part);
  const { powerManagement: power, networking } = current;
  return {
    ...current,
    networking: networking && networkingLeft(desired, networking),
    powerManagement: desired.powerManagement?.enabled === undefined ? { ...power, enabled: false } : power,
    fenceAgents: desired.powerManagement?.agents ? current.fenceAgents : [],
    tags: desired.tags ? current.tags : [],
    permissions: current.permissions?.filter((own) => staying.some((other) => samePermission(own, other))),
  };
}

/** A saved plan knows of a hidden agent only where power management is declared, so elsewhere that is a note. */
function hiddenLoss({ desired, currentCluster }: HostInput, current: CurrentHost, findings: Findings): Change[] {
  if (!hidesSecondAgent(current, currentCluster)) return [];
  if (desired.powerManagement) return hiddenAgentChange(inPlaces(desired.powerManagement.agents ?? [])[1]);
  findings.note("A second fence agent, hidden while power management is off, would be lost too.");
  return [];
}

export const forgotten = (input: HostInput, current: CurrentHost, findings: Findings): Change[] => [
  ...hostChanges(current, whatIsLeft(input, current), input),
  ...hiddenLoss(input, current, findings),
];

export const mayLoseAgent = ({ desired, currentCluster }: HostInput, current: CurrentHost): boolean =>
  hidesSecondAgent(current, currentCluster) ||
  pairAgents(current.fenceAgents ?? [], desired.powerManagement?.agents ?? []).some(({ next }) => !next);

/** What the machine's present wiring would refuse. It is certain only where the same machine is seen to be running. */
export function checkKnownWiring(
  { desired, targetCluster }: HostInput,
  current: CurrentHost,
  known: Findings,
  findings: Findings,
): void {
  const isSameMachine =
    current.status === "up" && addressKey(desired.address ?? current.address) === addressKey(current.address);
  // A replacement is the way to adopt a management address that the engine's record does not have yet.
  const isManagementAddress = ([, , section, name, key]: KeyPath): boolean =>
    section === "networks" && key === "ipv4" && named(targetCluster.networks, `${name}`)?.management === true;
  const ofWiring = known.refusals.filter(
    ({ path = [] }) => isAboutLayout({ path: path.slice(2).map(String) }) && !isManagementAddress(path),
  );
  for (const refusal of ofWiring) {
    if (findings.refusals.some(({ message }) => message === refusal.message)) continue;
    if (isSameMachine) findings.refusals.push(refusal);
    else findings.note(`On the same machine, it would be added again and then fail: ${refusal.message}`);
  }
}

/** A new host's networks are guessed, but this machine's are known. What their change risks is demanded beforehand. */
export function withKnownHazards(guessed: readonly DraftStep[], known: readonly DraftStep[]): DraftStep[] {
  const isNetworking = ({ operation }: DraftStep): boolean => changesNetworks(operation);
  const hazards = [...new Set(known.filter(isNetworking).flatMap((one) => one.hazards))];
  const first = guessed.find(isNetworking);
  return guessed.map((one) => (one === first && hazards.length > 0 ? { ...one, hazards, tentative: undefined } : one));
}
