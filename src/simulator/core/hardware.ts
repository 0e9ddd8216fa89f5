import type { Host } from "./model.js";

const GIB = 2 ** 30;

/** Every simulated machine is of this make. */
export const HARDWARE = {
  manufacturer: "Example Systems",
  product: "Simulated Server",
  cpuName: "Intel(R) Xeon(R) CPU E5-2620 v3 @ 2.40GHz",
  cpuMegahertz: 2400,
  sockets: 2,
  cores: 6,
  threads: 2,
  memory: 64 * GIB,
  schedulingMemory: 63 * GIB,
  swap: 8 * GIB,
} as const;

export const serialNumberOf = (host: Host): string => `SIM${String(host.serial).padStart(6, "0")}`;

export const initiatorOf = (host: Host): string =>
  `iqn.1994-05.com.example:${host.serial.toString(16).padStart(12, "0")}`;
