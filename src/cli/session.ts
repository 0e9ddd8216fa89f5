import type { Engine } from "../engine/engine.js";
import { OptionError } from "../engine/engine-error.js";
import type { Config } from "../model/config.js";
import { RUN_DEFAULTS } from "../model/defaults.js";
import { HostformError } from "../model/diagnostic.js";
import { describeSnapshotAge } from "../report/snapshot-age.js";
import { connectOptionsOf, refuseOtherEngine } from "./connect-options.js";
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

async function logIn(flags: EngineFlags, file: EngineFile | undefined, output: Output): Promise<Engine> {
  const options = connectOptionsOf(flags, file?.engine);
  const { connect } = await import("../engine/connect.js");
  return connect({ ...options, onWarning: (message) => output.warn(message) });
}

async function openSnapshot(path: string, file: EngineFile | undefined, output: Output): Promise<Engine> {
  const { readSnapshot, snapshotEngine } = await import("../snapshot/index.js");
  const snapshot = readSnapshot(path);
  refuseOtherEngine(snapshot.engine.url, file?.engine);
  const engine = snapshotEngine(snapshot, file?.engine);
  output.stateBasis(describeSnapshotAge(snapshot.taken.at, Date.now()));
  return engine;
}

async function inSession<T>(
  flags: EngineFlags,
  file: EngineFile | undefined,
  output: Output,
  work: Work<T>,
): Promise<T> {
  const interruption = listenForInterruption();
  const opening = flags.snapshot ? openSnapshot(flags.snapshot, file, output) : logIn(flags, file, output);
  const login = opening.catch((error: unknown) => {
    throw located(error, flags, file);
  });
  const engine = await unlessAborted(interruption.requested, login);
  try {
    return await work(engine, interruption);
  } finally {
    await engine.close();
  }
}

/** Logs in, reads, and logs out, or reads the snapshot that the flags name. A signal ends the reading at once. */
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
