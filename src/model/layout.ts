import { type Ipv4, type Ipv6, sameIp } from "./address.js";
import { type Bond, sameBond } from "./bond.js";
import { named, type Settings, sameList, sameSettings } from "./compare.js";

/** One logical network on one host. */
export interface Attachment {
  readonly network: string;
  /** The physical NIC or bond, also for a tagged network. */
  readonly interface: string;
  /** Undefined when it is not known, or the engine reports something unusable such as static with no address. */
  readonly ipv4?: Ipv4;
  /** Undefined on the same terms, and where the API has no IPv6. */
  readonly ipv6?: Ipv6;
  readonly dns: readonly string[];
  readonly properties: Settings;
  /** Present on the host but unknown to its cluster. */
  readonly unmanaged?: true;
}

export interface Label {
  readonly name: string;
  readonly interface: string;
}

/** Everything about a host's networking that can be declared. */
export interface Layout {
  /** Physical NICs, slaves included. */
  readonly nics: readonly string[];
  readonly bonds: readonly Bond[];
  readonly attachments: readonly Attachment[];
  /** Empty until the `labels` aspect is read. */
  readonly labels: readonly Label[];
}

export const attachmentOf = (layout: Layout, network: string): Attachment | undefined =>
  layout.attachments.find((attachment) => attachment.network === network);

export const attachmentsOn = (layout: Layout, device: string): Attachment[] =>
  layout.attachments.filter((attachment) => attachment.interface === device);

export const masterOf = (layout: Layout, nic: string): Bond | undefined =>
  layout.bonds.find((bond) => bond.slaves.includes(nic));

export const sameAddressing = (a: Attachment, b: Attachment): boolean =>
  sameIp(a.ipv4, b.ipv4) && sameIp(a.ipv6, b.ipv6);

export const sameAttachment = (a: Attachment, b: Attachment): boolean =>
  a.interface === b.interface &&
  sameAddressing(a, b) &&
  sameList(a.dns, b.dns) &&
  sameSettings(a.properties, b.properties);

/** What leads from one layout to another. The first list of each pair holds new and changed entries. */
export interface LayoutDelta {
  readonly bonds: readonly Bond[];
  readonly removedBonds: readonly Bond[];
  readonly attachments: readonly Attachment[];
  readonly removedAttachments: readonly Attachment[];
  readonly labels: readonly Label[];
  readonly removedLabels: readonly Label[];
}

export function layoutDelta(from: Layout, to: Layout): LayoutDelta {
  return {
    bonds: to.bonds.filter((bond) => !from.bonds.some((old) => old.name === bond.name && sameBond(old, bond))),
    removedBonds: from.bonds.filter((bond) => !named(to.bonds, bond.name)),
    attachments: to.attachments.filter(
      (next) => !from.attachments.some((old) => old.network === next.network && sameAttachment(old, next)),
    ),
    removedAttachments: from.attachments.filter((old) => !attachmentOf(to, old.network)),
    labels: to.labels.filter((label) => named(from.labels, label.name)?.interface !== label.interface),
    removedLabels: from.labels.filter((label) => !named(to.labels, label.name)),
  };
}

export const sameLayout = (a: Layout, b: Layout): boolean =>
  Object.values(layoutDelta(a, b)).every((entries) => entries.length === 0);
