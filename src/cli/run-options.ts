import type { ApplyOptions } from "../apply/options.js";
import { readSecret } from "./connect-options.js";
import type { EngineFlags, LockFlags } from "./flags.js";
import type { Interruption } from "./interruption.js";

export interface RunFlags extends EngineFlags, LockFlags {
  readonly autoApprove?: boolean;
  readonly keepGoing?: boolean;
}

/** What holds for every write of an apply or an action. */
export const runOptionsOf = (flags: RunFlags, { requested: signal }: Interruption): ApplyOptions => ({
  keepGoing: flags.keepGoing,
  parallelism: flags.parallelism,
  timeoutMs: flags.timeout,
  lock: flags.lock,
  lockTimeoutMs: flags.lockTimeout,
  secrets: readSecret,
  signal,
});
