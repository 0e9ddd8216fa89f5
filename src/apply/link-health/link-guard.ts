/** Watches one host through its network change. The check is owed from the first call until it passes or is rolled back. */
import { EngineError } from "../../engine/engine-error.js";
import type { Named, Networking } from "../../model/current.js";
import type { HostformError } from "../../model/diagnostic.js";
import { describeStatus } from "../../model/host-status.js";
import type { Step } from "../../model/plan.js";
import { checksOwed, type RollbackPoint } from "../../model/rollback-point.js";
import { changesNetworks, joined, rollbackPointOf } from "../../plan/index.js";
import { expected, problem } from "../failure.js";
import type { HostWork } from "../host-work.js";
import { isAsBefore } from "../network-call.js";
import { replan } from "../replan.js";
import { LinkFaultError } from "./check-links.js";
import { detourIn } from "./detour.js";
import { isConclusive, type RollbackResult, runChecks, stillOwed, tryRollBack } from "./run-checks.js";

const NO_CHECKS = { link: false, lacp: false, settleMs: 0 };

export class LinkGuard {
  readonly #work: HostWork;
  /** The host as the run found it, which a removal or a replacement takes off the engine. */
  readonly #found: Named | undefined;
  /** What the first call met, unless an earlier run owed a check already. */
  #before: Networking | undefined;
  #isArmed = false;

  constructor(work: HostWork) {
    this.#work = work;
    this.#found = work.host.current;
  }

  /** Undefined while there is no change to answer for. */
  get #point(): RollbackPoint | undefined {
    const { run, current } = this.#work.host;
    return run.rollbacks?.pending(current);
  }

  /** Comes before each network call. The first call meets the layout that the host may have to get back. */
  async arm(remaining: readonly Step[]): Promise<void> {
    const { plan, host, tags } = this.#work;
    const { rollbacks } = host.run;
    const before = host.current?.networking;
    if (!rollbacks || !before || this.#isArmed) return;
    this.#isArmed = true;
    const earlier = this.#point;
    const detour = detourIn(remaining);
    if (!rollbacks.checks && !detour) return;
    const checks = rollbacks.checks ?? earlier?.checks ?? NO_CHECKS;
    const { layout: target = before.layout } = await replan(plan, host, tags, remaining);
    const sync = remaining.flatMap(({ operation }) => ("sync" in operation ? operation.sync : []));
    const change = { desired: plan.desired, cluster: host.cluster, before, target, sync, checks };
    const own: RollbackPoint = { ...rollbackPointOf(change), detour, mayDrain: plan.drain && true };
    const point = earlier ? joined(earlier, own) : own;
    if (!earlier) this.#before = before;
    if (checksOwed(point).length === 0) return;
    await rollbacks.owe(host.existing(), point).catch((error: unknown) => {
      // A user who can tag makes no change that the engine has no record of.
      if (error instanceof EngineError && error.failure === "refused" && !tags.markersDenied) throw error;
      tags.goOnWithout(error, host);
    });
  }

  /** Links are judged after the last network call. A host in maintenance shows them only once it is activated. */
  async checkAfter({ operation }: Step, remaining: readonly Step[]): Promise<void> {
    const isDue =
      (changesNetworks(operation) || operation.kind === "activate") &&
      !remaining.some((step) => changesNetworks(step.operation));
    if (isDue) await this.#check(!remaining.some((step) => step.operation.kind === "activate"));
  }

  /** Comes after the last step, for a check that no step has ended. */
  async finish(): Promise<void> {
    const { host } = this.#work;
    if (this.#found && this.#found.id !== host.current?.id) await host.run.rollbacks?.clear(this.#found);
    await this.#check(true);
    if (!this.#point) return;
    const message = `Its links cannot be checked while it is ${describeStatus(host.existing())}.`;
    if (host.current?.status !== "maintenance") throw problem("check-owed", message);
    host.warn(`${message} ${stillOwed(host)}`);
  }

  async #check(hasFinalStatus: boolean): Promise<void> {
    const { host } = this.#work;
    const point = this.#point;
    if (!point) return;
    await runChecks(host, point);
    const awaitsActivation = !hasFinalStatus && host.current?.status === "maintenance";
    if (isConclusive(host, point) && !awaitsActivation) await host.run.rollbacks?.clear(host.existing());
  }

  /** The engine takes a host out of service when a required network has no link, and a step then fails for that. */
  async causeOf(error: HostformError): Promise<HostformError> {
    const { host } = this.#work;
    if (error instanceof LinkFaultError || !this.#point || host.current?.status !== "non_operational") return error;
    return runChecks(host, this.#point).then(
      () => error,
      (cause: unknown) => (cause instanceof LinkFaultError ? cause : error),
    );
  }

  async rollBack(): Promise<RollbackResult | undefined> {
    const { plan, host } = this.#work;
    const point = this.#point;
    if (!point) return undefined;
    // Unless this plan took it there, whoever has put the host in maintenance wants it to stay.
    const isStopping = ["maintenance", "preparing_for_maintenance"].includes(host.current?.status ?? "");
    const staysParked = isStopping && !plan.steps.some(({ operation }) => operation.kind === "activate");
    return tryRollBack(host, staysParked ? { ...point, previous: { ...point.previous, state: "maintenance" } } : point);
  }

  /** After a failure: withdraws the check of a change that is seen not to have happened, or else says that it is owed. */
  async afterFailure(): Promise<string | undefined> {
    const { host, progress } = this.#work;
    if (this.#point && this.#before && !progress.unsaved) {
      try {
        const isUnderWay = await host.run.engine.isChangingNetworks(host.existing());
        await host.rereadAll();
        const now = host.current?.networking;
        if (!isUnderWay && now && isAsBefore(this.#before, now)) await host.run.rollbacks?.clear(host.existing());
      } catch (error) {
        expected(error);
      }
    }
    return this.#point && stillOwed(host);
  }
}
