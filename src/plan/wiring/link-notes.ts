/** What the plan can say of the links beforehand. An unused port may only be switched off, so nothing here refuses. */
import { named } from "../../model/compare.js";
import { remarksOn } from "../../model/host-routes.js";
import { attachmentOf, type Layout } from "../../model/layout.js";
import { describeFault, faultsOf, rootFaults } from "../../model/link-health.js";
import { type Transition, touchedNetworks } from "./transition.js";

/** The NICs and bonds that the touched networks end on. */
export const touchedCarriers = (from: Layout, to: Layout, sync: readonly string[]): string[] => [
  ...new Set(touchedNetworks(from, to, sync).flatMap((network) => attachmentOf(to, network)?.interface ?? [])),
];

export const nicsOf = (carrier: string, { bonds }: Layout): readonly string[] =>
  named(bonds, carrier)?.slaves ?? [carrier];

export function noteLinkFaults({ input, start, target, sync, findings }: Transition): void {
  const networking = input.current?.networking;
  if (!networking || start.assumed) return;
  for (const carrier of touchedCarriers(start.layout, target, sync)) {
    const down = nicsOf(carrier, target).filter((nic) => named(networking.devices, nic)?.link === "down");
    for (const nic of down)
      findings.note(`${nic}${nic === carrier ? "" : `, a slave of ${carrier},`} has no link now.`);
    const others = rootFaults(faultsOf(carrier, networking)).filter(({ kind }) => kind !== "no-link");
    for (const fault of others) findings.note(`${describeFault(fault)} now.`);
  }
}

/** What a host does with a network, beyond what its settings say. */
export function noteNetworks({ start, target, delta, findings }: Transition): void {
  for (const next of start.assumed ? [] : target.attachments) {
    const { network, dns, ipv4 } = next;
    const old = attachmentOf(start.layout, network);
    if (!delta.attachments.includes(next)) for (const remark of remarksOn(network, start)) findings.note(remark);
    if (dns.length > 0 || !old?.dns.length || ipv4?.method === "dhcp") continue;
    findings.note(
      `The name servers of ${network} are removed only from the engine's record. The host goes on using ${old.dns.join(", ")} until it is sent others.`,
    );
  }
}
