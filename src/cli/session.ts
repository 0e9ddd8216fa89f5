import type { Engine } from "../engine/engine.js";
import { OptionError } from "../engine/engine-error.js";
import type { Config } from "../model/config.js";
import { RUN_DEFAULTS } from "../model/defaults.js";
import { HostformError } from "../model/diagnostic.js";
import { connectOptionsOf } from "./connect-options.js";
import type { EngineFlags } from "./flags.js";
import { type Interruption, listenForInterruption, unlessAborted } from "./interruption.js";
import type { Output } from "./output.js";

type Work<T> = (engine: Engine, interruption: Interruption) => Promise<T>;

/** A configuration, or a saved plan. */
type EngineFile = Pick<Config, "engine"> & Partial<Pick<Config, "locate">>;

/** Points a refused option at its line, unless a flag or a variable gave it. */
function located(error: unknown, flags: EngineFlags, file: EngineFile | undefined): unknown {
  if (!(error instanceof OptionError) || error.option in flags || !file?.engine[error.option]) return error;
  const place = file.locate?.(["engine", error.option]);
  return new HostformError(error.diagnostics.map((problem) => ({ ...problem, ...place })));
}

async function inSession<T>(
  flags: EngineFlags,
  file: EngineFile | undefined,
  output: Output,
  work: Work<T>,
): Promise<T> {
  const options = connectOptionsOf(flags, file?.engine);
  const { connect } = await import("../engine/connect.js");
  const interruption = listenForInterruption();
  const login = connect({ ...options, onWarning: (message) => output.warn(message) }).catch((error: unknown) => {
    throw located(error, flags, file);
  });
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
  // A long `--timeout`, meant for an installation, must not let one read hang for as long.
  const timeout = flags.timeout && Math.min(flags.timeout, RUN_DEFAULTS.readMs);
  return inSession({ ...flags, timeout }, file, output, work);
};
