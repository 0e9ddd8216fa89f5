/** Runs work under the lock, with an engine that starts no write once the lock may be lost. */
import type { Engine } from "../../engine/engine.js";
import { EngineError } from "../../engine/engine-error.js";
import { covers, type LockScope, union } from "../../model/lock.js";
import { expected } from "../failure.js";
import { type RunBasis, warn } from "../run.js";
import { acquire, LOCK } from "./acquire.js";
import { Claim } from "./claim.js";
import type { Lease } from "./lease.js";
import type { LockRequest } from "./note.js";

/** The engines that `withLock` has handed out, so that work within work does not wait for itself. */
const heldScopes = new WeakMap<Engine, LockScope>();

/** The work needs more than is locked, and has changed nothing yet. */
class NarrowLockError extends Error {
  readonly needed: LockRequest;

  constructor(needed: LockRequest) {
    super("The lock does not cover the work.");
    this.needed = needed;
  }
}

function guarded(engine: Engine, lease: Lease): Engine {
  const whileHeld =
    <Call extends unknown[], Answer>(write: (...call: Call) => Promise<Answer>) =>
    async (...call: Call): Promise<Answer> => {
      await lease.assertHeld();
      return write.apply(engine, call);
    };
  return {
    ...engine,
    send: whileHeld(engine.send),
    sendDefinition: whileHeld(engine.sendDefinition),
    sendCheckTag: whileHeld(engine.sendCheckTag),
  };
}

async function hold<T>(basis: RunBasis, request: LockRequest, work: (engine: Engine) => Promise<T>): Promise<T> {
  const { engine, settings } = basis;
  const claim = new Claim(engine, settings.lockLeaseMs, request);
  let lease: Lease | undefined;
  let isDenied = false;
  try {
    lease = await acquire(claim, settings).catch((error: unknown) => {
      if (!(error instanceof EngineError) || error.failure !== "forbidden") throw error;
      isDenied = true;
      warn(basis, LOCK, `Going on without the lock, so another run could write at the same time. ${error.message}`);
      return undefined;
    });
    const session = lease ? guarded(engine, lease) : { ...engine };
    heldScopes.set(session, lease ? claim.request.scope : "engine");
    return await work(session);
  } finally {
    await lease?.stop();
    await claim.withdraw().catch((error: unknown) => {
      const { message } = expected(error);
      if (!isDenied) warn(basis, LOCK, `Its tag could not be removed, and lapses within 30 s. ${message}`);
    });
  }
}

/**
 * `readRequest` is asked again under the lock, since a host may have moved or a cluster been added during the wait.
 * A lock that proves too narrow is given up for a wider one. To widen it in place could leave two runs waiting for
 * each other.
 */
export async function withLock<T>(
  basis: RunBasis,
  readRequest: (engine: Engine) => Promise<LockRequest>,
  work: (engine: Engine) => Promise<T>,
): Promise<T> {
  const { engine, settings } = basis;
  if (!settings.lock) return work(engine);

  const workIfCovered = async (session: Engine): Promise<T> => {
    const needed = await readRequest(session);
    if (!covers(heldScopes.get(session) ?? "engine", needed.scope)) throw new NarrowLockError(needed);
    return work(session);
  };
  if (heldScopes.has(engine)) return workIfCovered(engine);

  let request = await readRequest(engine);
  for (;;) {
    try {
      return await hold(basis, request, workIfCovered);
    } catch (error) {
      if (!(error instanceof NarrowLockError)) throw error;
      request = { ...error.needed, scope: union(request.scope, error.needed.scope) };
    }
  }
}
