/** Link state, which the engine learns from its statistics poll and from nothing else. */
import { bondNamed, deviceNameOf } from "./layout.js";
import type { Host, Layout } from "./model.js";

/** What the wire does now. A bond has link while one of its slaves has. */
export function hasLink({ nics }: Host, layout: Layout, base: string): boolean {
  const members = bondNamed(layout, base)?.slaves ?? [base];
  return nics.some(({ name, linkUp }) => linkUp && members.includes(name));
}

/** Takes a reading of every device that the engine knows. */
export function readLinks(host: Host): void {
  const { attachments, bonds, vlans } = host.record;
  const devices = [
    ...[...host.recordedNics, ...bonds].map(({ name }) => ({ name, base: name })),
    ...attachments.map((each) => ({ name: deviceNameOf(each), base: each.base })),
    ...vlans,
  ];
  host.links = new Map(devices.map(({ name, base }) => [name, hasLink(host, host.layout, base)]));
}
