/** A replacement removes the host first, so what is known of the machine that it will add is judged beforehand. */

import { isIpAddress, isIpv4 } from "../../model/address.js";
import { named } from "../../model/compare.js";
import type { ClusterNetwork, CurrentHost, Device, Networking } from "../../model/current.js";
import { describeStatus, isReachable } from "../../model/host-status.js";
import { FAMILIES } from "../../model/reported-ip.js";
import type { Findings, HostInput } from "../draft.js";
import { addressKey } from "./fields.js";

export const addressOnReturn = ({ desired }: HostInput, current: CurrentHost): string =>
  addressKey(desired.address ?? current.address);

const deviceWith = ({ networking }: CurrentHost, address: string): Device | undefined =>
  networking?.devices.find((device) =>
    FAMILIES.some((family) => addressKey(device[family]?.address ?? "") === addressKey(address)),
  );

/** The host is added at the address that it has, or at another one of its machine's. */
export function returnsToMachine(input: HostInput, current: CurrentHost): boolean {
  const address = addressOnReturn(input, current);
  return address === addressKey(current.address) || deviceWith(current, address) !== undefined;
}

/** Only a host in service shows that nobody has swapped or rewired its machine. */
const isSameMachine = (input: HostInput, current: CurrentHost): boolean =>
  current.status === "up" && returnsToMachine(input, current);

/** The engine reaches the machine at an address that is not the machine's own, as through a translating router. */
const isTranslated = (host: CurrentHost): boolean =>
  isIpAddress(host.address) && Boolean(host.networking?.layout.attachments.length) && !deviceWith(host, host.address);

const managementIn = ({ networks }: HostInput["targetCluster"]): ClusterNetwork | undefined =>
  networks.find((network) => network.management);

/** The device on which the installation will find the host's address. A name is taken to lead to the fittest one. */
function reachedDevice(input: HostInput, current: CurrentHost): Device | undefined {
  const wanted = managementIn(input.targetCluster);
  const old = managementIn(input.currentCluster);
  const addressed = (current.networking?.devices ?? []).filter(({ ipv4, ipv6 }) => ipv4.address || ipv6?.address);
  return (
    deviceWith(current, addressOnReturn(input, current)) ??
    addressed.find(({ network }) => wanted && network === wanted.name) ??
    addressed.find(({ network, vlan }) => network === undefined && vlan !== undefined && vlan === wanted?.vlan) ??
    current.networking?.devices.find(({ network }) => old && network === old.name)
  );
}

/** An installation puts a management network that the machine lacks in the place of the one that has its address. */
export function asInstalled(input: HostInput, current: CurrentHost, networking: Networking): Networking {
  const { layout, devices } = networking;
  const management = managementIn(input.targetCluster)?.name;
  const reached = reachedDevice(input, current);
  if (!management || !reached?.network || layout.attachments.some(({ network }) => network === management)) {
    return networking;
  }
  const attachments = layout.attachments.map((one) =>
    one.network === reached.network ? { ...one, network: management, properties: {} } : one,
  );
  return {
    ...networking,
    layout: { ...layout, attachments },
    devices: devices.map((device) => (device === reached ? { ...device, network: management } : device)),
  };
}

/** What would fail on the present machine is certain only where that machine is seen to be running. */
export function refuseOnSameMachine(input: HostInput, current: CurrentHost, known: Findings, findings: Findings): void {
  for (const refusal of known.refusals) {
    if (findings.refusals.some(({ message }) => message === refusal.message)) continue;
    if (isSameMachine(input, current)) findings.refusals.push(refusal);
    else
      findings.note(
        `If this is still the same machine, the host will be added again and then fail: ${refusal.message}`,
      );
  }
}

/** An installation moves no address to another VLAN, and fails instead. */
export function checkManagementVlan(input: HostInput, current: CurrentHost, findings: Findings): void {
  const management = managementIn(input.targetCluster);
  const reached = reachedDevice(input, current);
  if (!management || !reached || reached.network === management.name) return;
  if ((reached.vlan ?? 0) === (management.vlan ?? 0)) return;
  const tagOf = (vlan: number | undefined): string => (vlan ? `on VLAN ${vlan}` : "untagged");
  findings.refuse(
    "management-vlan-mismatch",
    ["cluster"],
    `The engine reaches ${findings.host} ${tagOf(reached.vlan)}, and cannot install it with ${management.name}, which is ${tagOf(management.vlan)}.`,
    `First give it an address on ${management.name} in cluster ${input.currentCluster.name}, and apply. Then write that as its address, or point its name there, and use --replace.`,
  );
}

/** Whichever machine answers at an IP address has it on the management network, and cannot give it up. */
export function checkManagementAddress(input: HostInput, current: CurrentHost, findings: Findings): void {
  const { desired, targetCluster } = input;
  const address = addressOnReturn(input, current);
  const family = isIpv4(address) ? "ipv4" : "ipv6";
  const management = named(desired.networks, managementIn(targetCluster)?.name);
  const ip = management?.[family];
  if (!isIpAddress(address) || isTranslated(current) || !management || !ip) return;
  if (ip.method === "static" ? ip.address === address : ip.method !== "none") return;
  const holder = deviceWith(current, address)?.network;
  if (holder !== undefined && holder !== management.name && named(targetCluster.networks, holder)) return;
  findings.refuse(
    "loses-management-address",
    ["networks", management.name, family],
    `${findings.host} would be added at ${address}, and ${management.name} could not give that address up afterwards.`,
    `Write the same address in both places. If it is a new one, set it on the machine first.`,
  );
}

/** The engine tries an SSH key only when it adds the host, and by then the removal is done. */
export function checkPinnedKey(input: HostInput, current: CurrentHost, findings: Findings): void {
  const { fingerprint, publicKey } = input.desired.ssh ?? {};
  const key = fingerprint ? "fingerprint" : "publicKey";
  if (input.isReplanned || !(fingerprint ?? publicKey)) return;
  const pins = [fingerprint && "ssh.fingerprint", publicKey && "ssh.publicKey"].filter(Boolean).join(" and ");
  const isOldKey = fingerprint ? fingerprint === current.sshFingerprint : publicKey === current.sshPublicKey;
  const keepsAddress = addressOnReturn(input, current) === addressKey(current.address);
  const hint = `Write the machine's present key, or remove ${pins} so that the engine learns it.`;
  if (isOldKey && keepsAddress && ["non_responsive", "down"].includes(current.status)) {
    const message = `${findings.host} is ${describeStatus(current)}, and the file pins its old SSH key in ${pins}. A machine that was reinstalled or swapped has another, and could not be added after the removal.`;
    findings.refuse("old-ssh-key", ["ssh", key], message, hint);
    return;
  }
  const which = isOldKey ? "the SSH key that the engine has on record" : "an SSH key that the engine has not seen";
  findings.note(
    `The file pins ${which}, in ${pins}. If the machine has another, the host is removed and cannot be added. ${hint}`,
  );
}

/** The plan shows no line for networks that the files do not declare, and another machine will not have them. */
export function noteOtherMachine(input: HostInput, current: CurrentHost, findings: Findings): void {
  if (returnsToMachine(input, current) && isReachable(current.status)) return;
  const management = managementIn(input.currentCluster)?.name;
  const undeclared = (current.networking?.layout.attachments ?? [])
    .map(({ network }) => network)
    .filter((network) => network !== management && !named(input.desired.networks, network));
  if (undeclared.length === 0) return;
  findings.note(
    `If the machine was swapped, it will lack the networks that the files do not declare: ${undeclared.join(", ")}.`,
  );
}
