/** Runs work under the lock, with an engine that starts no write once the lock may be lost. */

import type { Engine } from "../../engine/engine.js";
import { EngineError } from "../../engine/engine-error.js";
import { expected } from "../failure.js";
import type { ApplySettings } from "../options.js";
import { type RunBasis, warn } from "../run.js";
import { acquire, LOCK } from "./acquire.js";
import { Claim } from "./claim.js";
import type { Lease } from "./lease.js";

/** The engines that `withLock` has handed out, so that work within work does not wait for itself. */
const leases = new WeakMap<Engine, Lease | undefined>();

function guarded(engine: Engine, lease: Lease | undefined): Engine {
  const own: Engine = {
    ...engine,
    send: async (...call) => {
      await lease?.assertHeld();
      return engine.send(...call);
    },
    sendCheckTag: async (call) => {
      await lease?.assertHeld();
      return engine.sendCheckTag(call);
    },
    sendDefinition: async (...call) => {
      await lease?.assertHeld();
      return engine.sendDefinition(...call);
    },
  };
  leases.set(own, lease);
  return own;
}

/** `lease` is undefined where no lock is held. With `onlyFromDead`, one is taken only if a dead run has left its own. */
export async function withLock<T>(
  basis: RunBasis,
  work: (engine: Engine, lease: Lease | undefined) => Promise<T>,
  onlyFromDead = false,
): Promise<T> {
  const { engine, settings } = basis;
  if (!settings.lock || leases.has(engine)) return work(engine, leases.get(engine));

  const claim = new Claim(engine, settings.lockLeaseMs);
  let lease: Lease | undefined;
  let isDenied = false;
  try {
    lease = await acquire(claim, settings, onlyFromDead).catch((error: unknown) => {
      if (!(error instanceof EngineError) || error.failure !== "forbidden") throw error;
      isDenied = true;
      if (!onlyFromDead)
        warn(basis, LOCK, `Going on without the lock, so another run could write at the same time. ${error.message}`);
      return undefined;
    });
    return await work(guarded(engine, lease), lease);
  } finally {
    await lease?.stop();
    await claim.withdraw().catch((error: unknown) => {
      const { message } = expected(error);
      if (!isDenied) warn(basis, LOCK, `Its tag could not be removed, and lapses within 30 s. ${message}`);
    });
  }
}

export function withActionLock<T>(
  engine: Engine,
  settings: ApplySettings,
  work: (engine: Engine) => Promise<T>,
): Promise<T> {
  const basis = { engine, settings, warnings: [] };
  return withLock(basis, work);
}
