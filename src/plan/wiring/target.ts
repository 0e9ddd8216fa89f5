/** Lays what is declared over what the host has. Whatever the file does not mention is carried along. */
import { NO_ADDRESS } from "../../model/address.js";
import { named } from "../../model/compare.js";
import type { Cluster } from "../../model/current.js";
import type { DesiredHost, DesiredNetwork } from "../../model/desired.js";
import { type Attachment, attachmentOf, type Label, type Layout } from "../../model/layout.js";
import type { Findings, HostInput } from "../draft.js";
import { targetBonds } from "./target-bonds.js";

/** The label, among these, that brings a network along. */
export const labelOf = (network: string, labels: readonly Label[], cluster: Cluster): Label | undefined =>
  labels.length > 0 ? named(labels, named(cluster.networks, network)?.label) : undefined;

function targetLabels({ labels, unlisted }: DesiredHost, live: readonly Label[]): readonly Label[] {
  if (!labels) return live;
  const declared = labels.flatMap((entry) => entry.names.map((name) => ({ name, interface: entry.interface })));
  const isUnlisted = (label: Label): boolean =>
    !named(declared, label.name) && !labels.some((entry) => entry.interface === label.interface);
  return [...(unlisted === "keep" ? live.filter(isUnlisted) : []), ...declared];
}

export const blankAttachment = (network: string, carrier: string, cluster: Cluster): Attachment => ({
  network,
  interface: carrier,
  ipv4: NO_ADDRESS,
  ipv6: cluster.capabilities.ipv6 ? NO_ADDRESS : undefined,
  dns: [],
  properties: {},
});

const overlay = (base: Attachment, declared: DesiredNetwork): Attachment => ({
  ...base,
  interface: declared.interface ?? base.interface,
  ipv4: declared.ipv4 ?? base.ipv4,
  ipv6: declared.ipv6 ?? base.ipv6,
  dns: declared.dns ?? base.dns,
  properties: declared.properties ?? base.properties,
});

/** Where a network's label is before and after. */
interface Pull {
  readonly before?: Label;
  readonly after?: Label;
}

function isStray(old: Attachment, { before, after }: Pull, { desired, targetCluster }: HostInput): boolean {
  if (old.unmanaged || after || named(targetCluster.networks, old.network)?.management) return false;
  const leavesWithLabel = before?.interface === old.interface;
  return leavesWithLabel || (desired.networks !== undefined && desired.unlisted !== "keep");
}

function targetAttachment(
  network: string,
  old: Attachment | undefined,
  pull: Pull,
  input: HostInput,
  findings: Findings,
): Attachment | undefined {
  const declared = named(input.desired.networks, network);
  const label = pull.after;
  const pulledTo = label?.interface === pull.before?.interface ? undefined : label?.interface;
  const held = `${network} on ${findings.host} belongs to the label ${label?.name} on ${label?.interface}`;
  if (declared?.absent) {
    // The older calls restate the label, which would bring the network back.
    const staysOff = !input.targetCluster.capabilities.labelCalls && old?.interface !== label?.interface;
    if (label && (pulledTo || (old && !staysOff)))
      findings.refuse("held-by-label", ["networks", network], `${held}.`, "Remove the label too.");
    return undefined;
  }
  if (!declared && (old ? isStray(old, pull, input) : !pulledTo)) return undefined;

  const carrier = declared?.interface ?? pulledTo ?? old?.interface ?? label?.interface;
  if (carrier === undefined) {
    findings.refuse(
      "missing-interface",
      ["networks", network],
      `${network} is not on ${findings.host} yet.`,
      "Write its interface.",
    );
    return undefined;
  }
  if (label && carrier !== label.interface && (pulledTo || carrier !== old?.interface)) {
    const path = ["networks", network, "interface"];
    findings.refuse("held-by-label", path, `${held}, so it cannot be on ${carrier}.`, "Move or remove the label too.");
  }
  const base = old ? { ...old, interface: carrier } : blankAttachment(network, carrier, input.targetCluster);
  return declared ? overlay(base, declared) : base;
}

export function targetLayout(input: HostInput, start: Layout, findings: Findings): Layout {
  const { desired, targetCluster } = input;
  const labels = targetLabels(desired, start.labels);
  const networks = new Set([
    ...start.attachments.map(({ network }) => network),
    ...(desired.networks ?? []).map(({ name }) => name),
    ...targetCluster.networks.filter(({ label }) => named(labels, label)).map(({ name }) => name),
  ]);
  const attachments = [...networks].flatMap((network) => {
    const pull = {
      before: labelOf(network, start.labels, targetCluster),
      after: labelOf(network, labels, targetCluster),
    };
    return targetAttachment(network, attachmentOf(start, network), pull, input, findings) ?? [];
  });
  return { nics: start.nics, bonds: targetBonds(input, start.bonds, findings), attachments, labels };
}
