import { type ApplyOptions, type Engine, type Plan, type PlanOptions, StalePlanError } from "../../src/index.js";
import type { Declared, Lab } from "../support/lab.js";

/** Renewals are left out, since their number depends on the clock. */
const WRITES = ["send", "sendDefinition", "sendCheckTag", "createLock", "removeLock"];

/** From the cut on, no call of the run reaches the engine or returns, so nothing is tidied up. False when the run ends first. */
export function applyUntilCut(
  lab: Lab,
  plan: Plan,
  write: number,
  when: "before" | "after",
  options?: ApplyOptions,
): Promise<boolean> {
  return lab.withEngine(async (engine) => {
    const never = new Promise<never>(() => {});
    let [writes, isCut, cut] = [0, false, () => {}];
    const died = new Promise<void>((resolve) => {
      cut = resolve;
    });
    const dying = new Proxy(engine, {
      get(target, key: keyof Engine) {
        const member = target[key];
        if (typeof member !== "function" || key.startsWith("describe")) return member;
        return async (...args: unknown[]) => {
          const isLast = WRITES.includes(key) && writes++ === write;
          if (!isCut && !(isLast && when === "before")) {
            const answer = Promise.resolve((member as (...args: unknown[]) => unknown)(...args));
            if (!isLast) return answer;
            await answer.catch(() => {});
          }
          isCut = true;
          cut();
          return never;
        };
      },
    });
    const survived = lab.applyOn(dying, plan, { parallelism: 1, ...options }).then(() => false);
    return Promise.race([died.then(() => true), survived]);
  });
}

/** As `apply --auto-approve` does, it plans again if the engine has gone on with the dead run's work meanwhile. */
export const applyAfterCut = (lab: Lab, declared: Declared, options?: ApplyOptions & PlanOptions) =>
  lab.apply(declared, options).catch((error) => {
    if (!(error instanceof StalePlanError)) throw error;
    return lab.apply(declared, options);
  });

/** Kills the run at its first call after `isDead` has become true. It returns then, or when the run ends. */
export async function applyUntil(lab: Lab, plan: Plan, isDead: () => boolean, options?: ApplyOptions): Promise<void> {
  await lab.withEngine(
    (engine) =>
      new Promise<unknown>((died, failed) => {
        const dying = new Proxy(engine, {
          get(target, key: keyof Engine) {
            const member = target[key];
            if (typeof member !== "function" || key.startsWith("describe")) return member;
            return (...args: unknown[]) => {
              if (!isDead()) return (member as (...args: unknown[]) => unknown)(...args);
              died(undefined);
              return new Promise<never>(() => {});
            };
          },
        });
        lab.applyOn(dying, plan, options).then(died, failed);
      }),
  );
  await lab.simulator.settle();
}

/** Kills a run once it has made so many network calls. */
export async function killAfterCall(lab: Lab, declared: Declared, calls = 1): Promise<void> {
  const plan = await lab.plan(declared);
  lab.simulator.clearRequests();
  await applyUntil(lab, plan, () => lab.simulator.requests({ path: /setupnetworks/ }).length >= calls);
}
