/** The checks that one run answers for. Each is written on its host before the change, and outlasts the run. */
import { checkTagOf, decodeRecord, encodeRecord } from "../../model/check-record.js";
import type { CurrentHost, Named } from "../../model/current.js";
import type { Checks } from "../../model/desired.js";
import { HAZARD_NAMES } from "../../model/hazard.js";
import type { RollbackPoint } from "../../model/rollback-point.js";
import { isMarked } from "../../plan/index.js";
import { problem } from "../failure.js";
import { type RollbackKeeper, type RunBasis, warn } from "../run.js";
import { RecordStore } from "./record-store.js";
import { rollBack } from "./roll-back.js";

const TOO_LARGE = "Its previous layout is too large for a tag, so if this run dies the next cannot roll it back.";

/** Whoever has put the host in maintenance since the change, or taken it out, is not overruled. */
function stateToRestore(host: CurrentHost, { previous: { state } }: RollbackPoint): RollbackPoint["previous"]["state"] {
  if (host.status === "maintenance") return isMarked(host, "activate") ? state : "maintenance";
  return state === "maintenance" ? undefined : state;
}

export class OwedChecks implements RollbackKeeper {
  readonly checks: Checks | undefined;
  readonly store: RecordStore;
  readonly #basis: RunBasis;
  /** By the host's id, as are those that came from an earlier run. */
  readonly #points = new Map<string, RollbackPoint>();
  readonly #inherited = new Set<string>();

  constructor(checks: Checks | undefined, basis: RunBasis) {
    this.checks = checks;
    this.store = new RecordStore(basis.engine, basis.settings);
    this.#basis = basis;
  }

  inherit({ id }: Named, point: RollbackPoint): void {
    this.#points.set(id, point);
    this.#inherited.add(id);
  }

  pending(host: Named | undefined): RollbackPoint | undefined {
    return host && this.#points.get(host.id);
  }

  async owe(host: Named, point: RollbackPoint): Promise<void> {
    const description = encodeRecord(point);
    this.#points.set(host.id, point);
    await this.store.write(host, description);
    if (decodeRecord(description)?.lacksLayout) warn(this.#basis, host.name, TOO_LARGE);
  }

  async clear(host: Named): Promise<void> {
    await this.store.remove(checkTagOf(host));
    this.#points.delete(host.id);
    this.#inherited.delete(host.id);
  }

  async rollBack(host: CurrentHost, point: RollbackPoint): Promise<boolean> {
    if (point.lacksLayout) throw problem("rollback-failed", "That layout was too large to be stored.");
    const isInherited = this.#inherited.has(host.id);
    // What another run has left was read from the engine, so it changes no management network unless that is accepted.
    const isTrusted = !isInherited || this.#basis.settings.allow.includes("management-network");
    const allow = HAZARD_NAMES.filter((hazard) => isTrusted || hazard !== "management-network");
    const state = isInherited ? stateToRestore(host, point) : point.previous.state;
    // The event that a run leaves of its own change tells of the rollback too.
    const basis = isInherited ? this.#basis : { ...this.#basis, changeLog: undefined };
    return rollBack({ ...point, previous: { ...point.previous, name: host.name, state } }, basis, allow);
  }
}
