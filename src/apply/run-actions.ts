/**
 * One action on several hosts. Hosts that it takes down start only on a reading that was taken while no host was under
 * way, so that they are known to be safe to take down together.
 */
import type { Engine } from "../engine/engine.js";
import type { ActionOutcome, ActionsResult } from "../model/action-run.js";
import type { CurrentFleet } from "../model/current.js";
import type { Failure } from "../model/outcome.js";
import { isDisruptiveAction, isWritingAction, limitOf, lossWithout, outageOf } from "./action-limits.js";
import {
  type ActionsRequest,
  type ActionTargets,
  findActionTargets,
  readAvailability,
  rootPasswordOf,
} from "./action-targets.js";
import { failureOf } from "./failure.js";
import { Gate } from "./gate.js";
import { awaitBricks } from "./gluster.js";
import type { LiveHost } from "./live-host.js";
import type { LockRequest } from "./lock/note.js";
import { requestOfAction } from "./lock/requests.js";
import { withLock } from "./lock/with-lock.js";
import { type ApplyOptions, type ApplySettings, withDefaults } from "./options.js";
import { poll } from "./poll.js";
import { actOnHost } from "./run-action.js";
import { type Job, NO_ROOM, schedule, whyStopped } from "./schedule.js";
import { awaitUp } from "./waits.js";

type Outcome = Omit<ActionOutcome, "name" | "cluster">;

/** Starting a host takes none down, and the hosts of a dark cluster may need each other to come up. */
const isLimited = (request: ActionsRequest): boolean =>
  isDisruptiveAction(request) && !(request.action === "fence" && request.fenceType === "start");

async function act(host: LiveHost, request: ActionsRequest): Promise<Outcome> {
  const { engine, settings } = host.run;
  const mustReturn = host.existing().status === "up" && outageOf(request) === "passing";
  const own = { host: host.name, cluster: host.cluster.name, rootPassword: rootPasswordOf(request, host) };
  const { status, power, targets, updateAvailable } = await actOnHost(engine, { ...request, ...own }, settings);
  if (mustReturn) {
    await awaitUp(host);
    await awaitBricks(host, true);
  }
  return { outcome: "done", status: mustReturn ? "up" : status, power, targets, updateAvailable };
}

class ActionRun {
  readonly #engine: Engine;
  readonly #request: ActionsRequest;
  readonly #settings: ApplySettings;
  readonly #hosts: readonly LiveHost[];
  readonly #gate: Gate;
  readonly #running = new Set<LiveHost>();
  readonly #outcomes = new Map<LiveHost, Outcome>();
  /** Undefined once a host has been through a disruptive action since the reading. */
  #fleet: CurrentFleet | undefined;

  constructor(engine: Engine, request: ActionsRequest, settings: ApplySettings, { hosts, fleet }: ActionTargets) {
    this.#engine = engine;
    this.#request = request;
    this.#settings = settings;
    this.#hosts = hosts;
    this.#fleet = fleet;
    const limited = isLimited(request) ? fleet.clusters : [];
    this.#gate = new Gate(limited.map((one) => ({ cluster: one.name, maxUnavailable: limitOf(request, one, fleet) })));
  }

  #having(outcome: Outcome["outcome"] | undefined): LiveHost[] {
    return this.#hosts.filter((host) => this.#outcomes.get(host)?.outcome === outcome);
  }

  #jobOf(host: LiveHost): Job {
    const request = this.#request;
    const clusters = [host.cluster.name];
    return {
      tryStart: () => {
        // A wrong CHAP password, tried from many hosts at once, can lock the account.
        const triesLogin = request.portal?.password !== undefined && this.#having("done").length === 0;
        if (!this.#fleet || (triesLogin && this.#running.size > 0)) return false;
        return !lossWithout(request, host, [...this.#running], this.#fleet) && this.#gate.tryEnter(clusters);
      },
      finish: async () => {
        this.#running.add(host);
        host.progress(`${request.action} started`);
        const outcome = await act(host, request).catch(
          (error): Outcome => ({ outcome: "failed", ...failureOf(error) }),
        );
        host.progress(`${request.action} ${outcome.outcome}`);
        this.#outcomes.set(host, outcome);
        this.#running.delete(host);
        if (isLimited(request)) this.#fleet = undefined;
        if (outcome.outcome === "failed" && !this.#settings.keepGoing) this.#gate.close();
        this.#gate.leave(clusters, null, outcome.outcome === "done" ? "healthy" : "failed");
      },
    };
  }

  /** A host that is just back takes minutes to be ready for the hosted engine again. False when no turn will come. */
  async #awaitTurn(): Promise<boolean> {
    let candidates: LiveHost[] = [];
    await poll(this.#settings, { what: "its turn", interruptible: true }, async () => {
      const fleet = await readAvailability(this.#engine, this.#request);
      this.#fleet = fleet;
      const isDown = ({ current }: LiveHost): boolean =>
        fleet.hosts.some(({ id, status }) => id === current?.id && status !== "up");
      const stranded = this.#having("failed").filter(isDown);
      this.#gate.setStranded(stranded.map(({ cluster }) => cluster.name));
      candidates = this.#having(undefined).filter(({ cluster }) => this.#gate.hasRoom([cluster.name]));
      const losses = candidates.map((host) => lossWithout(this.#request, host, [], fleet));
      if (!losses[0] || !losses.every(Boolean)) return undefined;
      candidates[0]?.progress(`waiting for its turn: ${losses[0].message}`);
      return losses[0].message.replace(/\.$/, "");
    });
    return candidates.length > 0;
  }

  /** Says why hosts are left, if any are. */
  async #runAll(): Promise<Failure | undefined> {
    const { parallelism, signal } = this.#settings;
    for (;;) {
      const jobs = this.#having(undefined).map((host) => this.#jobOf(host));
      await schedule(jobs, this.#gate, parallelism, signal);
      if (this.#outcomes.size === this.#hosts.length) return undefined;
      if (this.#gate.closed) return whyStopped(this.#settings);
      if (!(await this.#awaitTurn())) return NO_ROOM;
    }
  }

  async run(): Promise<ActionsResult> {
    const whyLeft = await this.#runAll().catch(failureOf);
    const done = this.#having("done").length;
    const ok = done === this.#hosts.length;
    return {
      formatVersion: 1,
      action: this.#request.action,
      ok,
      interrupted: !ok && this.#settings.signal.aborted,
      correlationId: this.#engine.correlationId,
      summary: { done, failed: this.#having("failed").length, notAttempted: this.#having(undefined).length },
      hosts: this.#hosts.map((host) => ({
        name: host.name,
        cluster: host.cluster.name,
        ...(this.#outcomes.get(host) ?? { outcome: "not-attempted", ...whyLeft }),
      })),
    };
  }
}

/**
 * Runs the action on every selected host, within `maxUnavailable`, Gluster quorum and the hosted engine's last home.
 * It throws before any write when those cannot hold. A host that fails after that is in the result.
 */
export async function runActions(
  engine: Engine,
  request: ActionsRequest,
  options: ApplyOptions = {},
): Promise<ActionsResult> {
  const settings = withDefaults(options);
  const run = async (session: Engine): Promise<ActionsResult> =>
    new ActionRun(session, request, settings, await findActionTargets(session, request, settings)).run();
  if (!settings.lock || !isWritingAction(request)) return run(engine);
  // The targets are found before the lock is taken, so a run that would be refused costs neither a write nor a wait.
  const readRequest = async (session: Engine): Promise<LockRequest> =>
    requestOfAction(request, (await findActionTargets(session, request, settings)).hosts);
  return withLock({ engine, settings, warnings: [] }, readRequest, run);
}
