import { createHash } from "node:crypto";
import type { Device } from "./devices.js";
import { HARDWARE } from "./hardware.js";
import type { Host, Named } from "./model.js";
import { pollsOf } from "./monitoring.js";
import { transferred } from "./traffic.js";
import type { World } from "./world.js";

export interface Statistic extends Named {
  readonly description: string;
  readonly kind: "gauge" | "counter";
  readonly type: "integer" | "decimal";
  readonly unit: "bytes" | "percent" | "bytes_per_second" | "bits_per_second" | "none";
  readonly value: number;
}

interface Definition extends Statistic {
  readonly since: number;
}

/** The engine derives a statistic's id from its name, as a version 3 UUID. */
function idOf(name: string): string {
  const hex = createHash("md5").update(name).digest("hex");
  const variant = (8 + (Number.parseInt(hex.charAt(16), 16) % 4)).toString(16);
  return `${hex.slice(0, 8)}-${hex.slice(8, 12)}-3${hex.slice(13, 16)}-${variant}${hex.slice(17, 20)}-${hex.slice(20)}`;
}

const measured =
  (kind: Statistic["kind"], type: Statistic["type"], unit: Statistic["unit"]) =>
  (name: string, description: string, value: number, since = 0): Definition => ({
    id: idOf(name),
    name,
    description,
    kind,
    type,
    unit,
    value,
    since,
  });

const size = measured("gauge", "integer", "bytes");
const percentage = measured("gauge", "decimal", "percent");
const byteRate = measured("gauge", "decimal", "bytes_per_second");
const bitRate = measured("gauge", "decimal", "bits_per_second");
const byteCount = measured("counter", "integer", "bytes");
const count = measured("counter", "integer", "none");

const HOST_STATISTICS = [
  size("memory.total", "Total memory", HARDWARE.memory),
  size("memory.used", "Used memory", HARDWARE.memory / 4),
  size("memory.free", "Free memory", (HARDWARE.memory * 3) / 4),
  size("memory.shared", "Shared memory", 0),
  size("memory.buffers", "IO buffers", 0),
  size("memory.cached", "OS caches", 0),
  size("swap.total", "Total swap", HARDWARE.swap),
  size("swap.free", "Free swap", HARDWARE.swap),
  size("swap.used", "Used swap", 0),
  size("swap.cached", "Swap also in memory", 0),
  percentage("ksm.cpu.current", "KSM CPU usage", 0),
  percentage("cpu.current.user", "User+nice CPU usage", 6.5),
  percentage("cpu.current.system", "System CPU usage", 2.25),
  percentage("cpu.current.idle", "Idle CPU usage", 91.25),
  percentage("cpu.load.avg.5m", "CPU 5 minute load average", 0.42),
  measured("gauge", "integer", "none")("boot.time", "Boot time of the machine", 1_700_000_000, 3.5),
];

const NIC_STATISTICS = [
  byteRate("data.current.rx", "Receive data rate", 1_250_000),
  byteRate("data.current.tx", "Transmit data rate", 625_000),
  bitRate("data.current.rx.bps", "Receive data rate in bits per second", 10_000_000, 4.2),
  bitRate("data.current.tx.bps", "Transmit data rate in bits per second", 5_000_000, 4.2),
  byteCount("data.total.rx", "Total received data", 48_000_000_000, 3.6),
  byteCount("data.total.tx", "Total transmitted data", 24_000_000_000, 3.6),
  count("errors.total.rx", "Total receive errors", 0),
  count("errors.total.tx", "Total transmit errors", 0),
];

const PAGE_BYTES = 4096;

const valueNow = (world: World, host: Host, { name, value }: Statistic): number =>
  name === "memory.cached" ? value + PAGE_BYTES * pollsOf(world, host) : value;

export const hostStatistics = (world: World, host: Host): Statistic[] =>
  HOST_STATISTICS.filter(({ since }) => world.release.version >= since).map((each) => ({
    ...each,
    value: host.statistics[each.name] ?? (host.reported ? valueNow(world, host, each) : 0),
  }));

/** A device that carries nothing is idle. */
export function deviceStatistics(world: World, host: Host, device: Device): Statistic[] {
  const base = device.master?.name ?? device.vlan?.base ?? device.name;
  const busy = device.linkUp && host.record.attachments.some((attachment) => attachment.base === base);
  const given = host.nics.find(({ name }) => name === device.name)?.statistics;
  return NIC_STATISTICS.filter(({ since }) => world.release.version >= since).map((each) => ({
    ...each,
    value: given?.[each.name] ?? (busy ? each.value : 0) + transferred(world, host, device.name, each.name),
  }));
}
