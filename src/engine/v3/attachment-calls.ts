/**
 * Engine 3.6 keeps an attachment for each network of a host. The older calls leave its address behind, or miss that its
 * last property is gone, so every call that changes an attachment's settings goes as a delta.
 */
import type { Ipv4 } from "../../model/address.js";
import { type Attachment, attachmentOf, type Layout } from "../../model/layout.js";
import type { NetworkOperation } from "../../model/operation.js";
import { type DeltaSyntax, deltaCall, unmanagedRemoval } from "../write/delta.js";
import type { Draft, Resolver } from "../write/resolver.js";
import { leaf, type Node, node } from "../xml/build.js";
import { addressFields, ipElement, optionElements } from "./nic-elements.js";

const assignment = (ipv4: Ipv4): Node =>
  node("ip_address_assignment", [ipElement(addressFields(ipv4)), leaf("assignment_method", ipv4.method)]);

const SYNTAX: DeltaSyntax = {
  // The address is always stated, since engines before 3.6.3 refuse a new attachment without one.
  assignments: ({ ipv4 }) => (ipv4 ? [assignment(ipv4)] : []),
  options: optionElements,
  // Labels have calls of their own.
  order: [
    "modified_network_attachments",
    "removed_network_attachments",
    "synchronized_network_attachments",
    "modified_bonds",
    "removed_bonds",
  ],
};

function afterUpdate(live: Layout, update: Extract<NetworkOperation, { kind: "update-nic" }>): Layout {
  const { network, ipv4, bondOptions } = update;
  const carrier = attachmentOf(live, network)?.interface;
  return {
    ...live,
    attachments: live.attachments.map((one) => (one.network === network ? { ...one, ipv4 } : one)),
    bonds: live.bonds.map((bond) => (bond.name === carrier && bondOptions ? { ...bond, options: bondOptions } : bond)),
  };
}

const hasProperties = (attachment?: Attachment): boolean => Object.keys(attachment?.properties ?? {}).length > 0;

/**
 * Undefined where the older call serves. Only plans of releases 0.1.0 and 0.2.0 have `update-nic` on such an engine,
 * or a layout that drops an unmanaged network, which a delta cannot name.
 */
export function attachmentCall(operation: NetworkOperation, names: Resolver): Draft | undefined {
  if (operation.kind === "remove-unmanaged") return unmanagedRemoval(operation.network, names);
  if (operation.kind === "update-nic") {
    const layout = afterUpdate(names.networking().layout, operation);
    return deltaCall({ kind: "set-networks", layout, sync: [], save: false }, names, SYNTAX);
  }
  if (operation.kind !== "set-networks") return undefined;
  const live = names.networking().layout.attachments;
  const planned = ({ network }: Attachment): Attachment | undefined => attachmentOf(operation.layout, network);
  if (live.every((old) => !old.unmanaged || planned(old))) return deltaCall(operation, names, SYNTAX);
  const stripped = live.find((old) => hasProperties(old) && planned(old) && !hasProperties(planned(old)));
  names.require(!stripped, `this call would leave the last property of ${stripped?.network} on the host; plan again`);
  return undefined;
}
