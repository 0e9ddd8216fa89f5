/** `setupnetworks` on the host itself takes only the differences, and keeps whatever a request does not name. */

import { NO_ADDRESS } from "../../model/address.js";
import type { Bond } from "../../model/bond.js";
import { named, type Settings, sameSettings } from "../../model/compare.js";
import type { Cluster } from "../../model/current.js";
import { type Attachment, attachmentOf, type Label, type Layout, layoutDelta } from "../../model/layout.js";
import { fitsHost } from "../../model/name-on-host.js";
import type { NetworkOperation } from "../../model/operation.js";
import { byId, byName, type Child, group, leaf, type Node, node } from "../xml/build.js";
import { checkLayout, checkRemoval, nameValuePairs, optionsToSend } from "./layouts.js";
import { action, type Draft, type Resolver } from "./resolver.js";

/** What the two APIs write differently in this call. */
export interface DeltaSyntax {
  /** With none, the attachment keeps its addresses. */
  assignments(next: Attachment, stored: Attachment): Node[];
  options(options: Settings): Child[];
  /** The order of the call's lists, where a schema has one. */
  readonly order?: readonly string[];
}

/** What the engine gives a new attachment. */
const BLANK: Attachment = { network: "", interface: "", ipv4: NO_ADDRESS, ipv6: NO_ADDRESS, dns: [], properties: {} };

const managedOnly = (layout: Layout): Layout => ({
  ...layout,
  attachments: layout.attachments.filter(({ unmanaged }) => !unmanaged),
});

function withStoredFamilies(next: Attachment, live: Layout): Attachment {
  const stored = attachmentOf(live, next.network) ?? BLANK;
  return { ...next, ipv4: next.ipv4 ?? stored.ipv4, ipv6: next.ipv6 ?? stored.ipv6 };
}

const attachmentId = (network: string, names: Resolver): string =>
  names.id(named(names.networking().attachmentIds, network)?.id, "the attachment of", network);

function attachmentElement(next: Attachment, live: Layout, names: Resolver, syntax: DeltaSyntax): Node {
  const old = attachmentOf(live, next.network);
  const stored = old ?? BLANK;
  const servers = next.dns.map((server) => leaf("name_server", server));
  const children = [
    names.network(next.network),
    byName("host_nic", next.interface),
    group("ip_address_assignments", syntax.assignments(next, stored)),
    // Name servers that are not restated crash the engine, after the host has changed, when their bond goes.
    (next.dns.length > 0 || stored.dns.length > 0) &&
      node("dns_resolver_configuration", [group("name_servers", servers)]),
    !sameSettings(stored.properties, next.properties) &&
      node("properties", nameValuePairs("property", next.properties)),
  ];
  return node("network_attachment", children, { id: old && attachmentId(next.network, names) });
}

function bondElement(bond: Bond, live: Layout, { capabilities }: Cluster, syntax: DeltaSyntax): Node {
  const slaves = bond.slaves.map((slave) => byName("host_nic", slave));
  const options = syntax.options(optionsToSend(bond, live, capabilities.runsNmstate));
  return node("host_nic", [
    leaf("name", bond.name),
    node("bonding", [group("options", options), node("slaves", slaves)]),
  ]);
}

const labelElement = (label: Label): Node =>
  node("network_label", [byName("host_nic", label.interface)], { id: label.name });

const broughtBy = (labels: readonly Label[], { network }: Attachment, cluster: Cluster): boolean =>
  named(labels, named(cluster.networks, network)?.label) !== undefined;

/** A label takes its networks along unless they are listed as modified. With labels unread, any neighbour may be one. */
function atRiskFrom(removed: readonly Label[], attachment: Attachment, cluster: Cluster): boolean {
  if (cluster.networks.some(({ label }) => label !== undefined)) return broughtBy(removed, attachment, cluster);
  return removed.some((label) => label.interface === attachment.interface);
}

export function deltaCall(
  operation: Extract<NetworkOperation, { kind: "set-networks" }>,
  names: Resolver,
  syntax: DeltaSyntax,
): Draft {
  const { cluster, hostName } = names.context;
  names.require(!names.networking().incomplete, `the engine does not list the network attachments of ${hostName}`);
  checkLayout(operation.layout, names);
  const live = managedOnly(names.networking().layout);
  const attachments = managedOnly(operation.layout).attachments.map((next) => withStoredFamilies(next, live));
  const delta = layoutDelta(live, { ...operation.layout, attachments });
  const modified = attachments.filter(
    (next) => delta.attachments.includes(next) || atRiskFrom(delta.removedLabels, next, cluster),
  );
  const removed = delta.removedAttachments.filter((old) => !broughtBy(delta.removedLabels, old, cluster));
  const reference = (network: string): Node => byId("network_attachment", attachmentId(network, names));
  const lists: Record<string, Node[]> = {
    modified_bonds: delta.bonds.map((bond) => bondElement(bond, live, cluster, syntax)),
    removed_bonds: delta.removedBonds.map(({ name }) => byName("host_nic", name)),
    modified_network_attachments: modified.map((next) => attachmentElement(next, live, names, syntax)),
    removed_network_attachments: removed.map(({ network }) => reference(network)),
    // A network that an earlier call has taken off is attached anew.
    synchronized_network_attachments: operation.sync.filter((network) => attachmentOf(live, network)).map(reference),
    modified_labels: delta.labels.map(labelElement),
    removed_labels: delta.removedLabels.map(({ name }) => byId("network_label", name)),
  };
  return action(`${names.hostPath()}/setupnetworks`, [
    ...(syntax.order ?? Object.keys(lists)).map((name) => group(name, lists[name] ?? [])),
    leaf("check_connectivity", true),
    // Engines before 4.3 reject the element even when it is false.
    operation.save && leaf("commit_on_success", true),
  ]);
}

/** An unmanaged network has no attachment, and its id is its name in hexadecimal. */
export function unmanagedRemoval(network: string, names: Resolver): Draft {
  checkRemoval(network, names);
  const device = names.networking().devices.find((one) => one.network === network);
  const isKnown = device !== undefined || fitsHost(network);
  const hex = Buffer.from(device?.networkOnHost ?? network).toString("hex");
  const id = names.segment(isKnown ? hex : undefined, "network", network);
  return { method: "DELETE", path: `${names.hostPath()}/unmanagednetworks/${id}` };
}
