/** The three ways in which the engine installs a machine: as a new host, on approval, and again. */
import type { Installation, PowerFields } from "../../model/operation.js";
import { type Findings, type HostCase, step } from "../draft.js";
import type { Course } from "./course.js";
import { fieldsToSet } from "./fields.js";
import { deploymentToSet } from "./hosted-engine.js";

/** `activate` is the wish; an engine that offers no choice does as it likes. */
function installationOf({ desired, cluster }: HostCase, activate: boolean): Installation {
  const { rebootChoice, installsWithoutActivating } = cluster.capabilities;
  return {
    rootPassword: desired.ssh?.authentication === "publickey" ? undefined : desired.rootPassword,
    ssh: desired.ssh,
    overrideIptables: desired.overrideIptables,
    reboot: rebootChoice ? desired.rebootAfterInstall : undefined,
    activate: installsWithoutActivating ? activate : undefined,
  };
}

function checkLogin({ desired }: HostCase, task: string, findings: Findings): void {
  if (desired.rootPassword || desired.ssh?.authentication === "publickey") return;
  const hint = 'Write its rootPassword, or "ssh: { authentication: publickey }".';
  findings.refuse([], `The engine must log in to ${findings.host} to ${task}.`, hint);
}

/** A fresh host has only its management network, and is not operational while it lacks a required one. */
function afterInstalling({ cluster }: HostCase, { activate }: Installation): string[] {
  if (activate === false) return ["maintenance"];
  return cluster.networks.some(({ required, management }) => required && !management)
    ? ["up", "non_operational"]
    : ["up"];
}

function checkKey({ desired, cluster }: HostCase, findings: Findings): void {
  if (!cluster.capabilities.sshPublicKey || !desired.ssh?.fingerprint || desired.ssh.publicKey) return;
  const message = `This engine does not add ${findings.host} by its SSH fingerprint alone.`;
  findings.refuse(["ssh", "fingerprint"], message, "Write ssh.publicKey too, or remove the fingerprint.");
}

export interface Addition {
  readonly activate: boolean;
  readonly power?: PowerFields;
}

export function addHost(subject: HostCase, course: Course, { activate, power }: Addition, findings: Findings): void {
  const { desired, cluster } = subject;
  if (desired.address === undefined) {
    findings.refuse([], `${findings.host} does not exist, and adding it needs its address.`, "Write address.");
  }
  checkLogin(subject, "add it", findings);
  checkKey(subject, findings);
  const installation = { ...installationOf(subject, activate), hostedEngine: deploymentToSet(subject) };
  const fields = fieldsToSet(desired, undefined);
  const operation = {
    kind: "add-host",
    cluster: cluster.name,
    port: desired.port,
    fields,
    power,
    installation,
  } as const;
  const reason = `add it to cluster ${cluster.name}, and wait for the installation`;
  course.add(step(operation, reason), afterInstalling(subject, installation));
}

export function approveHost(subject: HostCase, course: Course, activate: boolean): void {
  // The port and the keys are the host's own fields by now, and an approval that repeats them can crash the engine.
  const authentication = subject.desired.ssh?.authentication;
  const installation = { ...installationOf(subject, activate), ssh: authentication && { authentication } };
  const { name } = subject.cluster;
  const reason = `approve it for cluster ${name}, and wait for the installation`;
  course.add(step({ kind: "approve", cluster: name, installation }, reason), afterInstalling(subject, installation));
}

function installPurpose({ reinstall }: HostCase, { hostedEngine }: Installation): string {
  if (hostedEngine !== undefined) return `to ${hostedEngine ? "deploy" : "undeploy"} the hosted engine`;
  return reinstall ? "as asked" : "since the last attempt failed";
}

export function installHost(subject: HostCase, course: Course, findings: Findings): void {
  const installation = { ...installationOf(subject, false), hostedEngine: deploymentToSet(subject) };
  // A deployment that the engine cannot change is refused already, and no login would help.
  if (installation.hostedEngine === undefined || subject.cluster.capabilities.hostedEngine) {
    checkLogin(subject, "install it again", findings);
  }
  const staysDown = installation.activate === false || course.isSurely("maintenance");
  const reason = `install it again, ${installPurpose(subject, installation)}`;
  course.add(step({ kind: "install", installation }, reason), [
    "maintenance",
    ...(staysDown ? [] : ["up", "non_operational"]),
  ]);
}
