/** What is wrong between a host and its switch, as far as the engine reports it. What it does not report is no fault. */
import { modeOf } from "./bond.js";
import { named } from "./compare.js";
import type { Networking } from "./current.js";
import { attachmentsOn } from "./layout.js";

export interface LinkFault {
  readonly kind: "no-link" | "bond-down" | "no-partner" | "other-aggregator";
  /** The NIC or bond that has the fault. */
  readonly device: string;
  /** The NIC or bond that networks are on. It carries nothing at all if it is `device` too. */
  readonly carrier: string;
}

const LACP = 4;
const NO_PARTNER = /^(?:00:){5}00$/;

export const checkOf = ({ kind }: LinkFault): "link" | "lacp" =>
  kind === "no-link" || kind === "bond-down" ? "link" : "lacp";

export function faultsOf(carrier: string, { layout, devices }: Networking): LinkFault[] {
  const fault = (kind: LinkFault["kind"], device: string): LinkFault => ({ kind, device, carrier });
  const bond = named(layout.bonds, carrier);
  const nics = bond?.slaves ?? [carrier];
  const down = nics.filter((nic) => named(devices, nic)?.link === "down");
  const links = [...(bond && down.length === nics.length ? [carrier] : []), ...down].map((device) =>
    fault("no-link", device),
  );
  // Older hosts leave a bond down that carries nothing.
  const isUsed = attachmentsOn(layout, carrier).length > 0;
  if (isUsed && down.length < nics.length && named(devices, carrier)?.link === "down")
    links.push(fault("bond-down", carrier));
  if (!bond || modeOf(bond.options) !== LACP) return links;

  const { partnerMac = "", aggregatorId } = named(devices, carrier) ?? {};
  if (NO_PARTNER.test(partnerMac)) return [...links, fault("no-partner", carrier)];
  const apart = nics.filter(
    (nic) => aggregatorId !== undefined && (named(devices, nic)?.aggregatorId ?? aggregatorId) !== aggregatorId,
  );
  return [...links, ...apart.map((nic) => fault("other-aggregator", nic))];
}

/** Of every bond, and of every NIC that carries a network. */
export function linkFaults(networking: Networking): LinkFault[] {
  const { bonds, attachments } = networking.layout;
  const carriers = new Set([...bonds.map(({ name }) => name), ...attachments.map((one) => one.interface)]);
  return [...carriers].flatMap((carrier) => faultsOf(carrier, networking));
}

/** Without those that only follow from a missing link. */
export const rootFaults = (faults: readonly LinkFault[]): LinkFault[] =>
  faults.filter(
    (fault) =>
      fault.kind === "no-link" || !faults.some(({ kind, device }) => kind === "no-link" && device === fault.device),
  );

export function describeFault({ kind, device, carrier }: LinkFault): string {
  if (kind === "bond-down") return `${device} is down although a slave has link`;
  if (kind === "no-partner") return `${device} has no LACP partner`;
  if (kind === "other-aggregator")
    return `${device} is in another aggregator than its bond ${carrier}, and carries nothing`;
  return device === carrier ? `${device} has no link` : `${device}, a slave of ${carrier}, has no link`;
}
