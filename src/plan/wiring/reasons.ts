/** Network steps in the operator's words. */
import { formatIp } from "../../model/address.js";
import type { Bond } from "../../model/bond.js";
import { named } from "../../model/compare.js";
import { type Attachment, attachmentOf, type Layout, layoutDelta } from "../../model/layout.js";
import type { Change } from "../../model/plan.js";
import { attachmentChanges, bondChanges } from "./changes.js";

const topicsOf = (changes: readonly Change[]): string[] => [...new Set(changes.flatMap(({ path }) => path[2] ?? []))];

function bondReason(old: Bond | undefined, next: Bond): string {
  if (!old) return `create ${next.name} from ${next.slaves.join(", ")}`;
  return `change ${topicsOf(bondChanges(next.name, old, next)).join(", ")} of ${next.name}`;
}

function attachmentReasons(old: Attachment | undefined, next: Attachment): string[] {
  if (!old) return [`attach ${next.network} to ${next.interface}`];
  const edits = topicsOf(attachmentChanges(next.network, old, next)).filter((topic) => topic !== "interface");
  return [
    ...(old.interface === next.interface ? [] : [`move ${next.network} from ${old.interface} to ${next.interface}`]),
    ...(edits.length === 0 ? [] : [`change ${edits.join(", ")} of ${next.network}`]),
  ];
}

export const detachReason = ({ network, interface: carrier, unmanaged }: Attachment): string =>
  unmanaged ? `remove unmanaged network ${network} from ${carrier}` : `detach ${network} from ${carrier}`;

export const addressReason = ({ network, ipv4 }: Attachment): string =>
  `set ipv4 of ${network}${ipv4?.method === "static" || !ipv4 ? "" : ` to ${formatIp(ipv4)}`}`;

/** Names no address, so that hosts with the same change read alike. */
export function layoutReason(from: Layout, to: Layout, sync: readonly string[]): string {
  const delta = layoutDelta(from, to);
  return [
    ...delta.removedLabels.map((label) => `remove label ${label.name} from ${label.interface}`),
    ...delta.removedAttachments.map(detachReason),
    ...delta.removedBonds.map(({ name }) => `remove ${name}`),
    ...delta.bonds.map((bond) => bondReason(named(from.bonds, bond.name), bond)),
    ...delta.labels.map((label) => `put label ${label.name} on ${label.interface}`),
    ...delta.attachments.flatMap((next) => attachmentReasons(attachmentOf(from, next.network), next)),
    ...sync.map((network) => `re-apply ${network}`),
  ].join("; ");
}
