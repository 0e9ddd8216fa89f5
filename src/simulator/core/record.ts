/** The engine's copy of a host's NICs and networks. Monitoring does not renew it, and neither does a failed call. */
import { attachmentOf, bondNamed, definitionOf, deviceNameOf, isPhysical } from "./layout.js";
import type { Attachment, Host, Layout } from "./model.js";
import type { World } from "./world.js";

/** Ids, labels and link states last only as long as what they name. */
export function setRecord(world: World, host: Host, record: Layout): void {
  const keepIds = (keys: readonly string[], old: ReadonlyMap<string, string>): Map<string, string> =>
    new Map([...new Set(keys)].map((key) => [key, old.get(key) ?? world.newId()]));
  const bases = [...host.recordedNics, ...record.bonds].map(({ name }) => name);
  // An attachment is deleted with its bond, so one that moved off it in the same step is a new one.
  const surviving = new Map(host.attachmentIds);
  for (const { network, base } of host.record.attachments) {
    if (!bases.includes(base)) surviving.delete(definitionOf(host, network)?.id ?? "");
  }
  host.record = record;
  const devices = [...bases, ...record.attachments.map(deviceNameOf), ...record.vlans.map(({ name }) => name)];
  host.deviceIds = keepIds([...devices, ...world.release.placeholderBonds], host.deviceIds);
  host.links = new Map([...host.links].filter(([name]) => devices.includes(name)));
  host.attachmentIds = keepIds(
    record.attachments.flatMap(({ network }) => definitionOf(host, network)?.id ?? []),
    surviving,
  );
  host.labels = new Map([...host.labels].filter(([, base]) => bases.includes(base)));
}

/** The attachment that the engine makes up for a network it finds: the addresses that run, and nothing else it was told. */
export const adopted = (world: World, found: Attachment): Attachment => ({
  ...found,
  ipv4: found.running.ipv4,
  ipv6: found.running.ipv6,
  dns: [],
  properties: world.release.version >= 3.6 ? {} : found.properties,
  qos: world.release.version >= 4 ? undefined : found.qos,
});

/** What the engine makes of the machine's report. From 3.6 it keeps what it was `told` beside what runs. */
export function asReported(world: World, host: Host, told: Layout = host.record): Layout {
  const { layout } = host;
  if (world.release.version < 3.6 || told === layout) return layout;
  const attachments = layout.attachments.map((found) => {
    const known = attachmentOf(told, found.network);
    const survives = known && (isPhysical(host.nics, known.base) || bondNamed(layout, known.base));
    return survives ? { ...known, base: found.base, running: found.running } : adopted(world, found);
  });
  return { ...layout, attachments };
}

export function renewRecord(world: World, host: Host, told?: Layout): void {
  host.recordedNics = host.nics;
  setRecord(world, host, asReported(world, host, told));
}
