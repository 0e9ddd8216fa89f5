/** The three ways in which the engine installs a machine: as a new host, on approval, and again. */
import type { Installation } from "../../model/operation.js";
import { type Findings, type HostCase, step } from "../draft.js";
import type { Course } from "./course.js";
import { fieldsToSet } from "./fields.js";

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

export function addHost(subject: HostCase, course: Course, activate: boolean, findings: Findings): void {
  const { desired, cluster } = subject;
  if (desired.address === undefined) {
    findings.refuse([], `${findings.host} does not exist, and adding it needs its address.`, "Write address.");
  }
  checkLogin(subject, "add it", findings);
  const installation = installationOf(subject, activate);
  const fields = fieldsToSet(desired, undefined);
  const operation = { kind: "add-host", cluster: cluster.name, port: desired.port, fields, installation } as const;
  const reason = `add it to cluster ${cluster.name}, and wait for the installation`;
  course.add(step(operation, reason), afterInstalling(subject, installation));
}

export function approveHost(subject: HostCase, course: Course, activate: boolean): void {
  const installation = installationOf(subject, activate);
  const { name } = subject.cluster;
  const reason = `approve it for cluster ${name}, and wait for the installation`;
  course.add(step({ kind: "approve", cluster: name, installation }, reason), afterInstalling(subject, installation));
}

export function installHost(subject: HostCase, course: Course, findings: Findings): void {
  checkLogin(subject, "install it again", findings);
  const installation = installationOf(subject, false);
  const staysDown = installation.activate === false || course.isSurely("maintenance");
  const reason = subject.reinstall ? "install it again, as asked" : "install it again, since the last attempt failed";
  course.add(step({ kind: "install", installation }, reason), [
    "maintenance",
    ...(staysDown ? [] : ["up", "non_operational"]),
  ]);
}
