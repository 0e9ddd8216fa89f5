/** The rollback of a network change, and which link faults call for it. */
import { type Bond, effectiveOption, modeOf, optionsInForce, withoutOptions } from "../../model/bond.js";
import { named, sameList, sameSettings } from "../../model/compare.js";
import type { Networking } from "../../model/current.js";
import type { Checks, DesiredBond, DesiredHost, DesiredNetwork } from "../../model/desired.js";
import {
  type Attachment,
  attachmentOf,
  attachmentsOn,
  type Layout,
  layoutDelta,
  sameAddressing,
} from "../../model/layout.js";
import { faultsOf, type LinkFault, linkFaults } from "../../model/link-health.js";
import type { RollbackPoint } from "../../model/rollback-point.js";
import { keepsNameServers } from "./default-route.js";
import { interimName, withoutInterimNames } from "./interim-bond.js";
import { carriersAtRisk, type WiringChange } from "./links-at-risk.js";

/** The engine takes no more. */
const MOST_NAME_SERVERS = 3;

const keyOf = ({ kind, device }: LinkFault): string => `${kind} ${device}`;

function bondAsItWas({ name, slaves, options }: Bond, target: Layout): DesiredBond {
  const added = Object.keys(withoutOptions(named(target.bonds, name)?.options ?? {}, ["mode"])).map((option) => [
    option,
    null,
  ]);
  return {
    name,
    slaves,
    mode: modeOf(options),
    options: { ...Object.fromEntries(added), ...withoutOptions(optionsInForce(options), ["mode"]) },
  };
}

function networkAsItWas(old: Attachment, target: Layout): DesiredNetwork {
  const next = attachmentOf(target, old.network);
  return {
    name: old.network,
    interface: old.interface,
    ipv4: old.ipv4,
    ipv6: old.ipv6,
    dns: sameList(old.dns, next?.dns ?? []) ? undefined : old.dns,
    properties: sameSettings(old.properties, next?.properties ?? {}) ? undefined : old.properties,
  };
}

/** The engine cannot attach an unmanaged network, so one that the change removes stays away. */
function previousLayout(before: Layout, target: Layout): Pick<DesiredHost, "bonds" | "networks" | "labels"> {
  const back = layoutDelta(target, before);
  const bearers = new Set([...back.labels, ...back.removedLabels].map((label) => label.interface));
  const labels = [...bearers]
    .filter((bearer) => !named(back.removedBonds, bearer))
    .map((bearer) => ({
      interface: bearer,
      names: before.labels.filter((label) => label.interface === bearer).map(({ name }) => name),
    }));
  return {
    bonds: [
      ...back.bonds.map((bond) => bondAsItWas(bond, target)),
      ...back.removedBonds.map(({ name }) => ({ name, absent: true as const })),
    ],
    networks: [
      ...back.attachments.filter(({ unmanaged }) => !unmanaged).map((old) => networkAsItWas(old, target)),
      ...back.removedAttachments.map(({ network }) => ({ name: network, absent: true as const })),
    ],
    labels: bearers.size > 0 ? labels : undefined,
  };
}

/** A carrier or slave that was dead before is worse for it when a network that worked elsewhere moves there. */
function knownFaults(before: Networking, target: Layout): LinkFault[] {
  const faults = linkFaults(before);
  const isDead = (name: string): boolean => faults.some(({ device, carrier }) => device === name && carrier === name);
  const takesWorking = (carrier: string): boolean =>
    attachmentsOn(target, carrier).some(({ network }) => {
      const old = attachmentOf(before.layout, network);
      return old !== undefined && !isDead(old.interface);
    });
  const wasUsed = ({ carrier }: LinkFault): boolean => attachmentsOn(before.layout, carrier).length > 0;
  const isWorse = ({ device, carrier }: LinkFault): boolean =>
    (isDead(carrier) && takesWorking(carrier)) || (device !== carrier && takesWorking(device));
  return faults.filter((fault) => wasUsed(fault) && !isWorse(fault));
}

function leasesMadeStatic(old: Attachment | undefined, next: Attachment | undefined): Partial<Attachment> {
  const isMadeStatic = (family: "ipv4" | "ipv6"): boolean =>
    next?.[family]?.method === "static" && !["static", "none"].includes(old?.[family]?.method ?? "none");
  return { ...(isMadeStatic("ipv4") && { ipv4: next?.ipv4 }), ...(isMadeStatic("ipv6") && { ipv6: next?.ipv6 }) };
}

/** A static host that is sent no name servers keeps the new ones, so the rollback must name those that it ran. */
function withRunningNameServers(old: Attachment, { cluster, before, target }: WiringChange): Attachment {
  const network = named(cluster.networks, old.network);
  const getsOthers = Boolean(attachmentOf(target, old.network)?.dns.length);
  if (!network || !getsOthers || !keepsNameServers({ network, layout: { ...target, attachments: [old] } })) return old;
  return { ...old, dns: before.nameServers?.slice(0, MOST_NAME_SERVERS) ?? old.dns };
}

/** The networks that end with another path or address. New properties or name servers change neither. */
function networksToProbe({ before: { layout: before }, target, sync }: WiringChange): string[] {
  const { bonds } = layoutDelta(before, target);
  const isRerouted = (next: Attachment): boolean => {
    const old = attachmentOf(before, next.network);
    return (
      old?.interface !== next.interface || !sameAddressing(old, next) || named(bonds, next.interface) !== undefined
    );
  };
  return target.attachments
    .filter((next) => isRerouted(next) || sync.includes(next.network))
    .map(({ network }) => network);
}

interface NetworkChange extends WiringChange {
  readonly desired: Pick<DesiredHost, "name" | "state">;
  readonly checks: Checks;
}

export function rollbackPointOf(change: NetworkChange): RollbackPoint {
  const { cluster, before, target, checks } = change;
  const { name, state } = change.desired;
  const management = cluster.networks.find((network) => network.management)?.name ?? "";
  const leases = leasesMadeStatic(attachmentOf(before.layout, management), attachmentOf(target, management));
  const attachments = before.layout.attachments
    .map((old) => (old.network === management ? { ...old, ...leases } : old))
    .map((old) => withRunningNameServers(old, change));
  return {
    previous: {
      name,
      state,
      ...previousLayout(withoutInterimNames({ ...before.layout, attachments }, target.bonds), target),
    },
    ...(Object.keys(leases).length > 0 && { staysStatic: management }),
    carriers: carriersAtRisk(change),
    ...(checks.reach && { networks: networksToProbe(change) }),
    known: knownFaults(before, target).map(keyOf),
    checks,
  };
}

/** For a change that goes on from one that a dead run began. The rollback leads to before both. */
export function joined(earlier: RollbackPoint, later: RollbackPoint): RollbackPoint {
  const both = <T>(first: readonly T[] = [], second: readonly T[] = [], nameOf: (entry: T) => string): T[] => [
    ...new Map([...second, ...first].map((entry) => [nameOf(entry), entry])).values(),
  ];
  const old = earlier.previous;
  const next = later.previous;
  const previous = {
    ...old,
    bonds: both(old.bonds, next.bonds, ({ name }) => name),
    networks: both(old.networks, next.networks, ({ name }) => name),
    labels: (old.labels ?? next.labels) && both(old.labels, next.labels, (entry) => entry.interface),
  };
  return {
    ...earlier,
    previous,
    detour: later.detour ?? earlier.detour,
    checks: later.checks,
    carriers: [...new Set([...earlier.carriers, ...later.carriers])],
    ...(later.networks && { networks: [...new Set([...(earlier.networks ?? []), ...later.networks])] }),
  };
}

/** Whether each network is on the same ports as before the change. */
export function usesSamePorts({ previous: { bonds = [], networks = [] } }: RollbackPoint, layout: Layout): boolean {
  const hasBond = (old: (typeof bonds)[number]): boolean => {
    const bond = named(layout.bonds, old.name);
    if ("absent" in old) return !bond;
    return bond !== undefined && sameList(bond.slaves, old.slaves ?? []) && modeOf(bond.options) === old.mode;
  };
  return (
    bonds.every(hasBond) &&
    networks.every((old) => attachmentOf(layout, old.name)?.interface === ("absent" in old ? undefined : old.interface))
  );
}

/** The options that a rollback has left on a bond, since it could not make that bond anew. */
export function optionsLeft({ previous: { bonds = [] } }: RollbackPoint, layout: Layout | undefined): string[] {
  return bonds.flatMap((old) => {
    const now = optionsInForce(named(layout?.bonds, old.name)?.options ?? {});
    const removed = old.absent ? [] : Object.keys(now).filter((option) => old.options?.[option] === null);
    const left = removed.filter(
      (option) => option !== "miimon" && effectiveOption(now, option) !== effectiveOption({}, option),
    );
    return left.map((option) => `${old.name} keeps ${option} until it is made anew.`);
  });
}

export function newFaults({ carriers, known }: RollbackPoint, networking: Networking): LinkFault[] {
  // A bond that is made anew has the faults that it had under its other name.
  const namesOf = (device: string): string[] => [
    device,
    interimName(device),
    ...carriers.filter((carrier) => interimName(carrier) === device),
  ];
  const had = (fault: LinkFault): boolean =>
    namesOf(fault.device).some((device) => known.includes(keyOf({ ...fault, device })));
  // A slave without link joins no aggregator.
  const isKnown = (fault: LinkFault): boolean =>
    had(fault) || (fault.kind === "other-aggregator" && had({ ...fault, kind: "no-link" }));
  // A run may have died while a bond was made anew.
  return [...carriers, ...carriers.map(interimName)]
    .filter((carrier) => attachmentsOn(networking.layout, carrier).length > 0)
    .flatMap((carrier) => faultsOf(carrier, networking))
    .filter((fault) => !isKnown(fault));
}
