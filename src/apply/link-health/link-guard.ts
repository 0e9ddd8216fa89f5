/** Watches one host's links through its network change, and holds its rollback point. */
import type { HostformError } from "../../model/diagnostic.js";
import { describeStatus } from "../../model/host-status.js";
import type { HostOutcome } from "../../model/outcome.js";
import type { Step } from "../../model/plan.js";
import type { RollbackPoint } from "../../model/rollback-point.js";
import { changesNetworks, joined, optionsLeft, rollbackPointOf } from "../../plan/index.js";
import { failureOf } from "../failure.js";
import type { HostWork } from "../host-work.js";
import type { LiveHost } from "../live-host.js";
import { replan } from "../replan.js";
import { checkLinks, isPolled, LinkFaultError } from "./check-links.js";

interface RollbackResult {
  readonly isBack: boolean;
  readonly leftAs: string;
}

/** Undefined when the host has its previous layout already. */
export async function tryRollBack(host: LiveHost, point: RollbackPoint): Promise<RollbackResult | undefined> {
  try {
    host.progress("rolling back to its previous layout");
    if (!(await host.run.rollbacks?.rollBack(point))) return undefined;
    await host.rereadAll();
    const back = `Its previous layout is back and saved, and it is ${describeStatus(host.existing())}.`;
    const kept = point.staysStatic ? [`${point.staysStatic} keeps its static address.`] : [];
    const next = "Mend the cabling, the switch or the file; rollout.checks turns a check off.";
    return { isBack: true, leftAs: [back, ...kept, ...optionsLeft(point, host.layout), next].join(" ") };
  } catch (error) {
    return { isBack: false, leftAs: failureOf(error, "The rollback to its previous layout failed:").reason };
  }
}

export class LinkGuard {
  readonly #work: HostWork;
  readonly #isInherited: boolean;
  /** Undefined while there is no change to answer for. */
  #point: RollbackPoint | undefined;
  #isArmed = false;

  constructor(work: HostWork) {
    this.#work = work;
    this.#point = work.host.run.rollbacks?.pending(work.host.name);
    this.#isInherited = this.#point !== undefined;
  }

  /** Comes before each network call. The first call meets the layout that the host may have to get back. */
  async arm(remaining: readonly Step[]): Promise<void> {
    const { plan, host, tags } = this.#work;
    const checks = host.run.rollbacks?.checks;
    const before = host.current?.networking;
    if (!checks || !before || this.#isArmed) return;
    this.#isArmed = true;
    const { layout: target = before.layout } = await replan(plan, host, tags, remaining);
    const sync = remaining.flatMap(({ operation }) => ("sync" in operation ? operation.sync : []));
    const own = rollbackPointOf({ desired: plan.desired, cluster: host.cluster, before, target, sync, checks });
    const point = this.#point ? joined(this.#point, own) : own;
    if (point.carriers.length > 0) await this.#keep(point);
  }

  /** Links are judged after the last network call. A host in maintenance shows them only once it is activated. */
  async checkAfter({ operation }: Step, remaining: readonly Step[]): Promise<void> {
    const { host } = this.#work;
    const isDue =
      (changesNetworks(operation) || operation.kind === "activate") &&
      !remaining.some((step) => changesNetworks(step.operation));
    if (!this.#point || !isDue) return;
    await checkLinks(host, this.#point);
    if (isPolled(host)) await this.#keep(undefined);
  }

  /** The engine takes a host out of service when a required network has no link, and a step then fails for that. */
  async causeOf(error: HostformError): Promise<HostformError> {
    const { host } = this.#work;
    if (error instanceof LinkFaultError || !this.#point || host.current?.status !== "non_operational") return error;
    return checkLinks(host, this.#point).then(
      () => error,
      (cause: unknown) => (cause instanceof LinkFaultError ? cause : error),
    );
  }

  async rollBack(): Promise<RollbackResult | undefined> {
    return this.#point && tryRollBack(this.#work.host, this.#point);
  }

  /** A check that a dead run owed is owed still, unless the host's run has settled it one way or the other. */
  async end({ outcome, code }: HostOutcome): Promise<void> {
    if (outcome === "changed" || code === "link-fault" || !this.#isInherited) await this.#keep(undefined);
  }

  async #keep(point: RollbackPoint | undefined): Promise<void> {
    const { host } = this.#work;
    this.#point = point;
    await host.run.rollbacks?.keep(host.name, point);
  }
}
