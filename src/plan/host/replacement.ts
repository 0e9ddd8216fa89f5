/** A host that is removed and added again is a new one to the engine, which forgets all that it stored. */

import type { Values } from "../../kinds/field.js";
import { fieldsInUse } from "../../kinds/host.js";
import { named } from "../../model/compare.js";
import type { CurrentHost, Networking } from "../../model/current.js";
import { HOST_DEFAULTS } from "../../model/defaults.js";
import type { DesiredHost } from "../../model/desired.js";
import { resolveGrant, samePermission } from "../../model/directory.js";
import { hidesSecondAgent } from "../../model/fence-agent.js";
import type { Change } from "../../model/plan.js";
import { need, needAspect, needPermissions } from "../../model/unread.js";
import { isAboutLayout } from "../changes.js";
import { type DraftStep, Findings, type HostInput } from "../draft.js";
import { changesNetworks } from "../operations.js";
import { hiddenAgentChange, inPlaces } from "./agent-places.js";
import { pairAgents } from "./fence-agents.js";
import { hostChanges } from "./host-changes.js";
import { deploymentOf } from "./hosted-engine.js";
import {
  asInstalled,
  checkManagementAddress,
  checkManagementVlan,
  checkPinnedKey,
  noteOtherMachine,
  refuseOnSameMachine,
} from "./machine.js";

/** What is declared already stays. */
function withValue(owner: object, [key = "", ...below]: readonly string[], value: unknown): object {
  const own = (owner as Values)[key];
  return { ...owner, [key]: below.length > 0 ? withValue(own ?? {}, below, value) : (own ?? value) };
}

/** The declaration, with those of the host's own fields that the request which adds it can carry over. */
export function withCarriedFields(input: HostInput, current: CurrentHost): DesiredHost {
  const { desired, targetCluster } = input;
  const isSameKey = desired.ssh?.fingerprint !== undefined && desired.ssh.fingerprint === current.sshFingerprint;
  const carried = fieldsInUse(current, targetCluster.capabilities).filter(
    ({ name, isLearned }) => !isLearned || (name === "sshPublicKey" && isSameKey),
  );
  return {
    ...(carried.reduce<object>((host, { name, path }) => withValue(host, path, current[name]), desired) as DesiredHost),
    port: desired.port ?? (current.port === HOST_DEFAULTS.port ? undefined : current.port),
    hostedEngine: desired.hostedEngine ?? (deploymentOf(input) && true),
  };
}

/** The machine keeps its networks, but labels and name servers are the engine's. */
function networkingLeft({ labels, networks }: DesiredHost, networking: Networking): Networking {
  const { layout } = networking;
  const attachments = layout.attachments.map((one) => (named(networks, one.network)?.dns ? one : { ...one, dns: [] }));
  return { ...networking, layout: { ...layout, attachments, labels: labels ? layout.labels : [] } };
}

/** The host without what the engine forgets and the files do not declare. */
export function whatIsLeft(input: HostInput, current: CurrentHost): CurrentHost {
  const { desired, currentCluster, fleet } = input;
  const directory = need(fleet, "directory");
  const granted = (desired.permissions ?? []).flatMap((grant) => resolveGrant(grant, directory) ?? []);
  const staying = [...granted, ...needPermissions(currentCluster)];
  for (const part of ["networking", "tags", "fenceAgents", "permissions"] as const) needAspect(current, part);
  const { powerManagement: power, networking } = current;
  return {
    ...current,
    networking: networking && networkingLeft(desired, asInstalled(input, current, networking)),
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

/** `known` has what stands against the declaration on the machine as the installation will leave it. */
export function checkReturn(input: HostInput, current: CurrentHost, known: Findings, findings: Findings): void {
  checkPinnedKey(input, current, findings);
  noteOtherMachine(input, current, findings);
  const before = findings.refusals.length;
  checkManagementAddress(input, current, findings);
  if (findings.refusals.length > before) return;
  const ofMachine = new Findings(findings.host);
  checkManagementVlan(input, current, ofMachine);
  // Without its management network, the rest of the layout cannot be judged.
  if (ofMachine.refusals.length === 0) {
    ofMachine.refusals.push(
      ...known.refusals.filter(({ path = [] }) => isAboutLayout({ path: path.slice(2).map(String) })),
    );
  }
  refuseOnSameMachine(input, current, ofMachine, findings);
}

/** A new host's networks are guessed, but this machine's are known. What their change risks is demanded beforehand. */
export function withKnownHazards(guessed: readonly DraftStep[], known: readonly DraftStep[]): DraftStep[] {
  const isNetworking = ({ operation }: DraftStep): boolean => changesNetworks(operation);
  const hazards = [...new Set(known.filter(isNetworking).flatMap((one) => one.hazards))];
  const first = guessed.find(isNetworking);
  return guessed.map((one) => (one === first && hazards.length > 0 ? { ...one, hazards, tentative: undefined } : one));
}
