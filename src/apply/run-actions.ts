/**
 * One action on several hosts, in waves. A wave is chosen from a fresh reading while no host is under way, so its
 * hosts are known to be safe to take down together.
 */

import type { Engine } from "../engine/engine.js";
import type { ActionOutcome, ActionsResult } from "../model/action-run.js";
import type { Cluster, CurrentFleet } from "../model/current.js";
import { HostformError } from "../model/diagnostic.js";
import { limitOf, lossWithout, outageOf } from "./action-limits.js";
import {
  type ActionsRequest,
  type ActionTargets,
  findActionTargets,
  readAvailability,
  rootPasswordOf,
} from "./action-targets.js";
import { awaitBricks } from "./gluster.js";
import type { LiveHost } from "./live-host.js";
import { withActionLock } from "./lock/with-lock.js";
import { type ApplyOptions, type ApplySettings, withDefaults } from "./options.js";
import { poll } from "./poll.js";
import { actOnHost, isDisruptiveAction, isWritingAction } from "./run-action.js";
import { awaitUp } from "./waits.js";

/** Starting a host takes none down, and the hosts of a dark cluster may need each other to come up. */
const isLimited = (request: ActionsRequest): boolean =>
  isDisruptiveAction(request) && !(request.action === "fence" && request.fenceType === "start");

function reasonOf(error: unknown): string {
  if (error instanceof HostformError) return error.message.replaceAll("\n", " ");
  throw error;
}

class ActionRun {
  readonly #engine: Engine;
  readonly #request: ActionsRequest;
  readonly #settings: ApplySettings;
  readonly #hosts: readonly LiveHost[];
  readonly #outcomes = new Map<LiveHost, Omit<ActionOutcome, "name" | "cluster">>();
  #fleet: CurrentFleet;

  constructor(engine: Engine, request: ActionsRequest, settings: ApplySettings, { hosts, fleet }: ActionTargets) {
    this.#engine = engine;
    this.#request = request;
    this.#settings = settings;
    this.#hosts = hosts;
    this.#fleet = fleet;
  }

  #having(outcome: ActionOutcome["outcome"] | undefined): LiveHost[] {
    return this.#hosts.filter((host) => this.#outcomes.get(host)?.outcome === outcome);
  }

  /** The first host of a cluster goes alone. One that failed and is not back keeps its place. */
  #roomIn(cluster: Cluster): number {
    if (!isLimited(this.#request)) return Infinity;
    const isHere = (host: LiveHost): boolean => host.cluster.id === cluster.id;
    const isStranded = ({ current }: LiveHost): boolean =>
      this.#fleet.hosts.some(({ id, status }) => id === current?.id && status !== "up");
    const stranded = this.#having("failed").filter((host) => isHere(host) && isStranded(host));
    const room = limitOf(this.#request.maxUnavailable, cluster, this.#fleet) - stranded.length;
    return this.#having("done").some(isHere) ? room : Math.min(1, room);
  }

  #lossWithout(host: LiveHost, others: readonly LiveHost[]): string | undefined {
    return outageOf(this.#request) === "none" ? undefined : lossWithout(host, others, this.#fleet);
  }

  #chooseWave(waiting: readonly LiveHost[]): LiveHost[] {
    // A wrong CHAP password, tried from many hosts at once, can lock the account.
    const triesLogin = this.#request.portal?.password !== undefined && this.#having("done").length === 0;
    const size = triesLogin ? 1 : this.#settings.parallelism;
    const wave: LiveHost[] = [];
    for (const host of waiting) {
      if (wave.length >= size) break;
      const neighbours = wave.filter(({ cluster }) => cluster.id === host.cluster.id);
      if (neighbours.length < this.#roomIn(host.cluster) && !this.#lossWithout(host, wave)) wave.push(host);
    }
    return wave;
  }

  /** A host that is just back takes minutes to be ready for the hosted engine again, so a blocked wave is waited for. */
  async #awaitWave(waiting: readonly LiveHost[]): Promise<LiveHost[]> {
    if (this.#outcomes.size === 0 || !isLimited(this.#request)) return this.#chooseWave(waiting);
    let [wave, obstacle]: [LiveHost[], string | undefined] = [[], undefined];
    const seen = (): string => obstacle?.replace(/\.$/, "") ?? "";
    await poll(this.#settings, { what: "its turn", seen, interruptible: true }, async () => {
      this.#fleet = await readAvailability(this.#engine, this.#request);
      wave = this.#chooseWave(waiting);
      const next = waiting.find(({ cluster }) => this.#roomIn(cluster) > 0);
      if (wave.length > 0 || !next) return true;
      obstacle = this.#lossWithout(next, []);
      next.progress(`waiting for its turn: ${obstacle}`);
      return false;
    });
    return wave;
  }

  async #act(host: LiveHost): Promise<void> {
    const request = this.#request;
    const wasServing = host.existing().status === "up";
    host.progress(`${request.action} started`);
    try {
      const own = { host: host.name, cluster: host.cluster.name, rootPassword: rootPasswordOf(request, host) };
      const { power, targets, updateAvailable, ...result } = await actOnHost(
        this.#engine,
        { ...request, ...own },
        this.#settings,
      );
      const mustReturn = wasServing && outageOf(request) === "passing";
      if (mustReturn) {
        await awaitUp(host);
        await awaitBricks(host, true);
      }
      this.#outcomes.set(host, {
        outcome: "done",
        status: mustReturn ? "up" : result.status,
        power,
        targets,
        ...(updateAvailable !== undefined && { updateAvailable }),
      });
      host.progress(`${request.action} done`);
    } catch (error) {
      this.#outcomes.set(host, { outcome: "failed", reason: reasonOf(error) });
      host.progress(`${request.action} failed`);
    }
  }

  #reasonToStop(): string | undefined {
    if (this.#settings.signal.aborted) return "the run was interrupted";
    return this.#having("failed").length > 0 && !this.#settings.keepGoing ? "an earlier host failed" : undefined;
  }

  /** Gives the reason why hosts are left, if any are. */
  async #runWaves(): Promise<string | undefined> {
    for (let waiting = this.#hosts; waiting.length > 0; waiting = this.#having(undefined)) {
      const wave = this.#reasonToStop() ? [] : await this.#awaitWave(waiting).catch(reasonOf);
      if (typeof wave === "string") return wave;
      const stop = this.#reasonToStop();
      if (stop || wave.length === 0) return stop ?? "hosts that failed fill the maxUnavailable of its cluster";
      await Promise.all(wave.map((host) => this.#act(host)));
    }
    return undefined;
  }

  async run(): Promise<ActionsResult> {
    const reason = await this.#runWaves();
    const [done, failed] = [this.#having("done").length, this.#having("failed").length];
    const ok = done === this.#hosts.length;
    return {
      formatVersion: 1,
      action: this.#request.action,
      ok,
      interrupted: !ok && this.#settings.signal.aborted,
      correlationId: this.#engine.correlationId,
      summary: { done, failed, notAttempted: this.#hosts.length - done - failed },
      hosts: this.#hosts.map((host) => ({
        name: host.name,
        cluster: host.cluster.name,
        ...(this.#outcomes.get(host) ?? { outcome: "not-attempted", reason }),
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
  // A run that would be refused must not cost a write, nor a wait for the lock.
  await findActionTargets(engine, request, settings);
  return withActionLock(engine, settings, run);
}
