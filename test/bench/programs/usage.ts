/** Preloaded into a measured process. Writes what the process has used to descriptor 3 as it exits. */
import { readFileSync, writeSync } from "node:fs";

export interface Usage {
  readonly cpuMs: number;
  readonly peakBytes: number;
}

/** On Linux `maxRSS` starts from the size of the parent. */
const peakKibibytes = (): number =>
  process.platform === "linux"
    ? Number(/VmHWM:\s*(\d+)/.exec(readFileSync("/proc/self/status", "utf8"))?.[1])
    : process.resourceUsage().maxRSS;

process.on("exit", () => {
  const { user, system } = process.cpuUsage();
  writeSync(3, JSON.stringify({ cpuMs: (user + system) / 1000, peakBytes: peakKibibytes() * 1024 } satisfies Usage));
});
