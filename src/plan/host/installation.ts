/** The three ways in which the engine installs a machine: as a new host, on approval, and again. */
import type { Installation, PowerFields } from "../../model/operation.js";
import { type Findings, type HostInput, step } from "../draft.js";
import { takesEnginesKey } from "./failed-job.js";
import { fieldsToSet } from "./fields.js";
import { deploymentToSet } from "./hosted-engine.js";
import type { StepList } from "./step-list.js";

/** `activate` is the wish; an engine that offers no choice does as it likes. */
function installationOf({ desired, targetCluster }: HostInput, activate: boolean): Installation {
  const { rebootChoice, installsWithoutActivating } = targetCluster.capabilities;
  return {
    rootPassword: desired.ssh?.authentication === "publickey" ? undefined : desired.rootPassword,
    ssh: desired.ssh,
    overrideIptables: desired.overrideIptables,
    reboot: rebootChoice ? desired.rebootAfterInstall : undefined,
    activate: installsWithoutActivating ? activate : undefined,
  };
}

/** An engine that offers the choice reboots the host unless it is told not to. */
const reboots = ({ targetCluster }: HostInput, { reboot }: Installation): boolean =>
  targetCluster.capabilities.rebootChoice && reboot !== false;

const waitFor = (input: HostInput, installation: Installation): string =>
  `wait for the installation${reboots(input, installation) ? " and its reboot" : ""}`;

function checkLogin({ desired, current }: HostInput, task: string, findings: Findings): void {
  if (desired.rootPassword || desired.ssh?.authentication === "publickey" || takesEnginesKey(current)) return;
  const hint = 'Write its rootPassword, or "ssh: { authentication: publickey }".';
  findings.refuse("missing-host-login", [], `The engine must log in to ${findings.host} to ${task}.`, hint);
}

/** A fresh host has only its management network, and is not operational while it lacks a required one. */
function afterInstalling({ targetCluster }: HostInput, { activate }: Installation): string[] {
  if (activate === false) return ["maintenance"];
  return targetCluster.networks.some(({ required, management }) => required && !management)
    ? ["up", "non_operational"]
    : ["up"];
}

function checkKey({ desired, targetCluster }: HostInput, findings: Findings): void {
  if (!targetCluster.capabilities.sshPublicKey || !desired.ssh?.fingerprint || desired.ssh.publicKey) return;
  const message = `This engine does not add ${findings.host} by its SSH fingerprint alone.`;
  findings.refuse(
    "missing-public-key",
    ["ssh", "fingerprint"],
    message,
    "Write ssh.publicKey too, or remove the fingerprint.",
  );
}

export interface Addition {
  readonly activate: boolean;
  readonly power?: PowerFields;
}

export function addHost(input: HostInput, list: StepList, { activate, power }: Addition, findings: Findings): void {
  const { desired, targetCluster } = input;
  if (desired.address === undefined) {
    findings.refuse(
      "missing-address",
      [],
      `${findings.host} does not exist, and adding it needs its address.`,
      "Write address.",
    );
  }
  checkLogin(input, "add it", findings);
  checkKey(input, findings);
  const installation = { ...installationOf(input, activate), hostedEngine: deploymentToSet(input) };
  const fields = fieldsToSet(desired, undefined);
  const operation = {
    kind: "add-host",
    cluster: targetCluster.name,
    port: desired.port,
    fields,
    power,
    installation,
  } as const;
  const raisesAlerts = power?.enabled && !power.agents;
  const aside = raisesAlerts
    ? "; kdump needs power management on before its agents are there, which raises alerts"
    : "";
  const reason = `add it to cluster ${targetCluster.name}, and ${waitFor(input, installation)}${aside}`;
  list.add(step(operation, reason), afterInstalling(input, installation));
}

export function approveHost(input: HostInput, list: StepList, activate: boolean): void {
  // The port and the keys are the host's own fields by now, and an approval that repeats them can crash the engine.
  const authentication = input.desired.ssh?.authentication;
  const installation = { ...installationOf(input, activate), ssh: authentication && { authentication } };
  const { name } = input.targetCluster;
  const reason = `approve it for cluster ${name}, and ${waitFor(input, installation)}`;
  list.add(step({ kind: "approve", cluster: name, installation }, reason), afterInstalling(input, installation));
}

function installPurpose({ reinstall }: HostInput, { hostedEngine }: Installation): string {
  if (hostedEngine !== undefined) return `to ${hostedEngine ? "deploy" : "undeploy"} the hosted engine`;
  return reinstall ? "as asked" : "since the last attempt failed";
}

export function installHost(input: HostInput, list: StepList, findings: Findings): void {
  const installation = { ...installationOf(input, false), hostedEngine: deploymentToSet(input) };
  // A deployment that the engine cannot change is refused already, and no login would help.
  if (installation.hostedEngine === undefined || input.targetCluster.capabilities.hostedEngine) {
    checkLogin(input, "install it again", findings);
  }
  const staysDown = installation.activate === false || list.isSurely("maintenance");
  const reason = `install it again, ${installPurpose(input, installation)}${reboots(input, installation) ? ", and reboot it" : ""}`;
  list.add(step({ kind: "install", installation }, reason), [
    "maintenance",
    ...(staysDown ? [] : ["up", "non_operational"]),
  ]);
}
