import type { Engine } from "../engine/engine.js";
import type { EngineSettings } from "../model/desired.js";
import { connectOptionsOf } from "./connect-options.js";
import type { EngineFlags } from "./flags.js";
import { type Interruption, listenForInterruption, unlessAborted } from "./interruption.js";
import type { Output } from "./output.js";
import { tuneV8 } from "./tune-v8.js";

/** A long `--timeout`, meant for an installation, must not let one read hang for as long. */
const LONGEST_READ_WHILE_WRITING_MS = 120_000;

type Work<T> = (engine: Engine, interruption: Interruption) => Promise<T>;

async function inSession<T>(
  flags: EngineFlags,
  file: EngineSettings | undefined,
  output: Output,
  work: Work<T>,
): Promise<T> {
  const options = connectOptionsOf(flags, file);
  const [{ connect }] = await Promise.all([import("../engine/connect.js"), tuneV8()]);
  const interruption = listenForInterruption();
  const login = connect({ ...options, onWarning: (message) => output.warn(message) });
  const engine = await unlessAborted(interruption.requested, login);
  try {
    return await work(engine, interruption);
  } finally {
    await engine.close();
  }
}

/** Logs in, reads, and logs out. A signal ends the reading at once. */
export const readFromEngine: typeof inSession = (flags, file, output, read) =>
  inSession(flags, file, output, (engine, interruption) =>
    unlessAborted(interruption.requested, read(engine, interruption)),
  );

/** Logs in, runs `work`, which decides what a signal means, and logs out. */
export const withEngine: typeof inSession = (flags, file, output, work) => {
  const timeout = flags.timeout && Math.min(flags.timeout, LONGEST_READ_WHILE_WRITING_MS);
  return inSession({ ...flags, timeout }, file, output, work);
};
