/** Watches the wire through one host's network change, and holds the way back. */
import { HostformError } from "../../model/diagnostic.js";
import { describeStatus } from "../../model/host-status.js";
import type { HostPlan, Step } from "../../model/plan.js";
import type { RollbackPoint } from "../../model/rollback-point.js";
import { changesNetworks } from "../../plan/operations.js";
import { joined, rollbackPointOf } from "../../plan/wiring/rollback-point.js";
import type { LiveHost } from "../live-host.js";
import { replan } from "../replan.js";
import type { TagKeeper } from "../tag-keeper.js";
import { checkLinks, isPolled, LinkFaultError } from "./check-links.js";

/** What became of a host with a bad wire, in words. Nothing is said when there was nothing to put back. */
export async function goBack(host: LiveHost, fallback: RollbackPoint): Promise<{ isBack: boolean; said?: string }> {
  try {
    host.progress("putting its previous layout back");
    if (!(await host.run.rollbacks?.rollBack(fallback))) return { isBack: false };
    await host.reread();
    const next = "Mend the cabling, the switch or the file; rollout.checks turns a check off.";
    const kept = fallback.staysStatic ? ` ${fallback.staysStatic} keeps its static address.` : "";
    return {
      isBack: true,
      said: `Its previous layout is back and saved, and it is ${describeStatus(host.existing())}.${kept} ${next}`,
    };
  } catch (error) {
    if (!(error instanceof HostformError)) throw error;
    return { isBack: false, said: `Its previous layout could not be put back: ${error.message}` };
  }
}

export class LinkGuard {
  /** Undefined while there is no change to answer for. */
  fallback: RollbackPoint | undefined;
  readonly #plan: HostPlan;
  readonly #host: LiveHost;
  readonly #isInherited: boolean;
  #isArmed = false;

  constructor(plan: HostPlan, host: LiveHost) {
    this.#plan = plan;
    this.#host = host;
    this.fallback = host.run.rollbacks?.inherited(host.name);
    this.#isInherited = this.fallback !== undefined;
  }

  /** Before each network call. The first one has the layout that the host may have to get back. */
  async arm(remaining: readonly Step[], tags: TagKeeper): Promise<void> {
    const host = this.#host;
    const [{ rollbacks: wire }, before] = [host.run, host.current?.networking];
    if (!wire?.checks || !before || this.#isArmed) return;
    this.#isArmed = true;
    const { layout: target = before.layout } = replan(this.#plan, host, tags, remaining);
    const sync = remaining.flatMap(({ operation }) => ("sync" in operation ? operation.sync : []));
    const own = rollbackPointOf({
      desired: this.#plan.desired,
      cluster: host.cluster,
      before,
      target,
      sync,
      checks: wire.checks,
    });
    const fallback = this.fallback ? joined(this.fallback, own) : own;
    if (fallback.carriers.length === 0) return;
    this.fallback = fallback;
    await wire.keep(host.name, fallback);
  }

  /** The wire is judged after the last network call. A host in maintenance shows its links only once it is activated. */
  async checkAfter({ operation }: Step, remaining: readonly Step[]): Promise<void> {
    const host = this.#host;
    const isDue =
      (changesNetworks(operation) || operation.kind === "activate") &&
      !remaining.some((step) => changesNetworks(step.operation));
    if (!this.fallback || !isDue) return;
    await checkLinks(host, this.fallback);
    if (isPolled(host)) await this.#standDown();
  }

  /** The engine takes a host out of service when a required network has no link, and a step then fails for that. */
  async causeOf(error: HostformError): Promise<HostformError> {
    const host = this.#host;
    if (error instanceof LinkFaultError || !this.fallback || host.current?.status !== "non_operational") return error;
    return checkLinks(host, this.fallback).then(
      () => error,
      (cause: unknown) => (cause instanceof LinkFaultError ? cause : error),
    );
  }

  /** A check that a dead run owed is owed still, unless the host's turn has settled it one way or the other. */
  async end(isSettled: boolean): Promise<void> {
    if (isSettled || !this.#isInherited) await this.#standDown();
  }

  async #standDown(): Promise<void> {
    this.fallback = undefined;
    await this.#host.run.rollbacks?.keep(this.#host.name, undefined);
  }
}
