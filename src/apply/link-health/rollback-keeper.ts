/** Keeps each host's rollback point in the lock's tag, which outlasts the death of a run. */
import { HAZARD_NAMES } from "../../model/hazard.js";
import type { Plan } from "../../model/plan.js";
import type { Lease } from "../lock/lease.js";
import { type RollbackKeeper, type RunBasis, warn } from "../run.js";
import { rollBack } from "./roll-back.js";

const NOT_STORED = "The lock does not hold its previous layout, so if this run dies the next cannot roll it back.";

export function rollbackKeeper({ checks }: Plan, basis: RunBasis, lease: Lease | undefined): RollbackKeeper {
  const inherited = new Map(lease?.rollbackPoints);
  return {
    checks,
    inherited,
    pending: (host) => lease?.rollbackPoints.get(host),
    keep: async (host, point) => {
      if (lease && !(await lease.keep(host, point))) warn(basis, host, NOT_STORED);
    },
    rollBack: (point) => {
      // What another run has left was read from the engine, so it changes no management network unless that is accepted.
      const isTrusted = !inherited.has(point.previous.name) || basis.settings.allow.includes("management-network");
      const allow = HAZARD_NAMES.filter((hazard) => isTrusted || hazard !== "management-network");
      return rollBack(point, basis, allow);
    },
  };
}
