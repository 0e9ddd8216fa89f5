/** Changes that an engine may accept, and that would cut a host off or take it out of service. */
import { canonicalAddress, canonicalIpv6, isIpv4 } from "../../model/address.js";
import { type Attachment, attachmentOf } from "../../model/layout.js";
import { bricksOf } from "../quorum.js";
import { hasAddress } from "./attachment-rules.js";
import { definitionOf, rolesOf, type Transition } from "./transition.js";

const staticAddresses = (attachment: Attachment | undefined): string[] =>
  [attachment?.ipv4, attachment?.ipv6].flatMap((ip) => (ip?.method === "static" ? [ip.address] : []));

interface RunningAddress {
  readonly address: string;
  readonly stays: boolean;
}

/** What the machine answers at now, IPv4 first. On an out-of-sync network that is not what the engine has on record. */
function runningAddresses({ start }: Transition, old: Attachment, next: Attachment | undefined): RunningAddress[] {
  const device = start.devices.find(({ network }) => network === old.network);
  const isInSync = !start.outOfSync.some(({ network }) => network === old.network);
  return (["ipv4", "ipv6"] as const).flatMap((family) => {
    const reported = device?.[family];
    const wanted = next?.[family];
    if (!reported?.address) return [];
    const address = canonicalAddress(reported.address);
    const method = isInSync ? old[family]?.method : reported.protocol?.toLowerCase();
    const stays = wanted?.method === "static" ? wanted.address === address : !wanted || wanted.method === method;
    return [{ address, stays: next !== undefined && stays }];
  });
}

function guardAddresses(transition: Transition, old: Attachment, next: Attachment | undefined): void {
  const { input, findings } = transition;
  const { network } = old;
  const path = next ? ["networks", network, "ipv4"] : ["networks", network];
  const kept = staticAddresses(next);
  const running = runningAddresses(transition, old, next);
  const ending = running.filter(({ stays }) => !stays).map(({ address }) => address);
  const lost = [...staticAddresses(old).filter((one) => !kept.includes(one)), ...ending];
  const registered = canonicalAddress(input.current?.address ?? input.desired.address ?? "");
  const isNamed = !isIpv4(registered) && !canonicalIpv6(registered);
  const management = definitionOf(transition, network)?.management;

  if (lost.includes(registered)) {
    findings.refuse(
      "loses-management-address",
      path,
      `${network} on ${findings.host} would lose ${registered}, the address at which the engine reaches the host.`,
      `Change it on the machine itself, write the new address, and plan with --replace ${findings.host}.`,
    );
  } else if (management && next && !hasAddress(next)) {
    const message = `The management network ${network} on ${findings.host} would have no address.`;
    findings.refuse("loses-management-address", path, message, "Write its address, or dhcp.");
  } else if (management && next && isNamed && running[0]?.stays === false) {
    findings.refuse(
      "loses-management-address",
      path,
      `${network} on ${findings.host} would lose ${running[0].address}, at which the engine presumably reaches ${registered}.`,
      `Change it on the machine itself and in DNS, run "hostform action refresh ${findings.host}", and plan again.`,
    );
  } else if (management && ending.length > 0) {
    findings.note(
      `${network} loses ${ending.join(", ")}. If the engine then cannot reach ${registered}, the host undoes the change.`,
    );
  }

  const bricks = bricksOf(input.current?.id, input.currentCluster);
  const brick = bricks.find(({ name }) => lost.some((address) => name.startsWith(`${address}:`)));
  if (brick && input.targetCluster.capabilities.refusesBrickAddressChange) {
    const message = `The brick ${brick.name} uses the address of ${network} on ${findings.host}, so this engine refuses to change it.`;
    findings.refuse("loses-brick-address", path, message, "Replace or remove the brick first.");
  }
}

function guardDetach(transition: Transition, { network }: Attachment, endsInMaintenance: boolean): void {
  const { input, findings } = transition;
  const definition = definitionOf(transition, network);
  if (!definition) return;
  if (definition.management) {
    const message = `${network} is the management network of ${findings.host}, and is never detached.`;
    findings.refuse(
      "detaches-management-network",
      ["networks", network],
      message,
      "Give it an interface, or leave it out.",
    );
    return;
  }
  // The call with attachments protects the management network of every cluster, and not only the host's own.
  const managed = input.fleet.clusters.find(({ networks }) =>
    networks.some(({ id, management }) => management && id === definition.id),
  );
  if (managed && input.targetCluster.capabilities.attachments) {
    const message = `${network} is the management network of cluster ${managed.name}, so the engine detaches it from no host.`;
    const hint = `Keep it, or remove cluster ${managed.name} in an apply of its own.`;
    findings.refuse("detaches-management-network", ["networks", network], message, hint);
    return;
  }
  // The Gluster role has a hazard of its own.
  const roles = rolesOf(transition, definition).filter((role) => role !== "gluster");
  const isRequired = definition.required && (definition.operational || input.purpose !== "rollback");
  if (endsInMaintenance || !(isRequired || roles.length > 0)) return;
  const role = isRequired ? "required" : `the ${roles.join(" and ")} network`;
  findings.refuse(
    "missing-required-network",
    ["networks", network],
    `${findings.host} would lose ${network}, which is ${role} in cluster ${input.targetCluster.name}.`,
    'List it under networks, change its role in the engine, or write "state: maintenance".',
  );
}

export function checkGuards(transition: Transition, endsInMaintenance: boolean): void {
  const { start, target, delta, sync } = transition;
  for (const old of delta.removedAttachments) guardDetach(transition, old, endsInMaintenance);
  const changing = [...delta.attachments, ...delta.removedAttachments].map(({ network }) => network);
  for (const network of new Set([...changing, ...sync])) {
    const old = attachmentOf(start.layout, network);
    if (old) guardAddresses(transition, old, attachmentOf(target, network));
  }
}
