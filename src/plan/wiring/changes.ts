import { formatIp, type Ipv6 } from "../../model/address.js";
import { type Bond, optionLabel, optionsInForce } from "../../model/bond.js";
import { named, type Settings, sorted } from "../../model/compare.js";
import type { OutOfSync } from "../../model/current.js";
import { type Attachment, attachmentOf, type Layout, layoutDelta } from "../../model/layout.js";
import type { Change } from "../../model/plan.js";
import { changedSettings, diffField } from "../changes.js";

const labelled = (bond: Bond | undefined): Settings =>
  Object.fromEntries(
    Object.entries(optionsInForce(bond?.options ?? {})).map(([name, value]) => [name, optionLabel(name, value)]),
  );

export function bondChanges(name: string, old: Bond | undefined, next: Bond | undefined): Change[] {
  const { mode: oldMode, ...oldOptions } = labelled(old);
  const { mode, ...options } = labelled(next);
  return [
    ...diffField(["bonds", name, "slaves"], old && sorted(old.slaves), next && sorted(next.slaves)),
    ...diffField(["bonds", name, "mode"], oldMode, mode),
    ...changedSettings(["bonds", name, "options"], oldOptions, options),
  ];
}

export function attachmentChanges(
  network: string,
  old: Attachment | undefined,
  next: Attachment | undefined,
): Change[] {
  // "No address" is worth a line only on a network that stays.
  const show = (ip: Ipv6 | undefined): string | undefined =>
    ip && (ip.method !== "none" || (old && next)) ? formatIp(ip) : undefined;
  const path = ["networks", network];
  return [
    ...diffField([...path, "interface"], old?.interface, next?.interface),
    ...diffField([...path, "ipv4"], show(old?.ipv4), show(next?.ipv4)),
    ...diffField([...path, "ipv6"], show(old?.ipv6), show(next?.ipv6)),
    ...diffField([...path, "dns"], old?.dns, next?.dns),
    ...changedSettings([...path, "properties"], old?.properties, next?.properties),
  ];
}

const labelsOn = (layout: Layout, device: string): string[] =>
  sorted(layout.labels.filter((label) => label.interface === device).map((label) => label.name));

export function layoutChanges(from: Layout, to: Layout): Change[] {
  const delta = layoutDelta(from, to);
  const bonds = sorted([...delta.bonds, ...delta.removedBonds].map(({ name }) => name));
  const networks = sorted([...delta.attachments, ...delta.removedAttachments].map(({ network }) => network));
  const labelledDevices = sorted(new Set([...from.labels, ...to.labels].map((label) => label.interface)));
  return [
    ...bonds.flatMap((name) => bondChanges(name, named(from.bonds, name), named(to.bonds, name))),
    ...networks.flatMap((name) => attachmentChanges(name, attachmentOf(from, name), attachmentOf(to, name))),
    ...labelledDevices.flatMap((device) => diffField(["labels", device], labelsOn(from, device), labelsOn(to, device))),
  ];
}

export function describeOutOfSync({ mismatches }: OutOfSync): string {
  const details = mismatches.map(
    ({ property, expected, actual }) => `${property} is ${actual ?? "unset"}, expected ${expected ?? "unset"}`,
  );
  return details.length > 0 ? `out of sync (${details.join("; ")})` : "out of sync";
}
