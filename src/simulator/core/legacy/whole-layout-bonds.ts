import { agentDefaultOptions, optionString, reportedOptions } from "../bonds.js";
import { type Device, devicesOf } from "../devices.js";
import { bondNamed } from "../layout.js";
import type { Bond, Host } from "../model.js";
import { lookUp, type World } from "../world.js";
import type { NicEntry } from "./request.js";

export interface Slave extends NicEntry {
  readonly name: string;
  readonly bond: string;
  readonly device?: Device;
  readonly hasNetwork: boolean;
}

/** Unlike top-level entries, slaves start from their stored state. */
export function slavesOf(host: Host, entries: readonly NicEntry[]): Slave[] {
  const devices = devicesOf(host);
  return entries.flatMap(({ name: bond = "", bonding }) =>
    (bonding?.slaves ?? []).map((slave) => {
      const device = lookUp(devices, slave);
      return {
        ...slave,
        bond,
        device,
        name: device?.name ?? slave.name ?? slave.id ?? "",
        protocol: slave.protocol ?? (device?.ipv4.method === "static" ? "static" : "none"),
        address: slave.address ?? device?.ipv4.address,
        hasNetwork: (slave.network ? (slave.network.id ?? slave.network.name) : device?.attachment) !== undefined,
      };
    }),
  );
}

/** A slave leaves only by being listed at top level, and its leaving discards a change of options. */
export function bondsAfter(world: World, host: Host, entries: readonly NicEntry[], slaves: readonly Slave[]): Bond[] {
  return entries.flatMap(({ name = "", bonding }) => {
    if (!bonding) return [];
    const listed = slaves.filter(({ bond }) => bond === name).map((slave) => slave.name);
    const existing = bondNamed(host.record, name);
    if (!existing) return { name, slaves: listed, options: bonding.options ?? agentDefaultOptions(world) };
    const staying = existing.slaves.filter((slave) => !entries.some((entry) => entry.name === slave));
    const joining = listed.filter((slave) => !staying.includes(slave));
    const shrinks = staying.length < existing.slaves.length;
    const sent = shrinks ? undefined : bonding.options;
    const retuned = sent !== undefined && optionString(sent) !== optionString(reportedOptions(world, host, existing));
    if (!shrinks && !retuned && joining.length === 0) return existing;
    return { name, slaves: [...staying, ...joining], options: sent ?? existing.options };
  });
}
