/** A seeded random walk over hosts and definitions. Each step starts where the last one ended. */
import assert from "node:assert/strict";
import { isDeepStrictEqual } from "node:util";
import { DEFINITION_EDITS } from "./definition-edits.js";
import { Dice, NoChoice } from "./dice.js";
import type { Fleet } from "./fleet.js";
import { HOST_EDITS } from "./host-edits.js";
import { judge, type Step, stepTo } from "./judge.js";
import type { Sandbox } from "./sandbox.js";

export interface WalkSettings {
  readonly seed: string;
  readonly steps: number;
}

/** Runs `work` in a new sandbox, and puts everything back. */
export type InSandbox = (work: (sandbox: Sandbox) => Promise<void>) => Promise<void>;

const EDITS = Object.entries({ ...HOST_EDITS, ...DEFINITION_EDITS }).flatMap(([name, [weight, edit]]) =>
  Array.from({ length: weight }, () => ({ name, edit })),
);

/** A step that must succeed has up to four edits. One that must be refused has one, so that its reason is clear. */
function chooseStep(before: Fleet, dice: Dice, sandbox: Sandbox): Step & { about: string } {
  const isRefused = dice.chance(15);
  const size = isRefused ? 1 : dice.pick([1, 1, 2, 2, 3, 4]);
  for (;;) {
    const fleet = structuredClone(before);
    const names: string[] = [];
    while (names.length < size) {
      const { name, edit } = dice.pick(EDITS);
      const draft = structuredClone(fleet);
      try {
        edit({ fleet: draft, dice, sandbox });
      } catch (error) {
        if (error instanceof NoChoice) continue;
        throw error;
      }
      if (isDeepStrictEqual(draft, fleet)) continue;
      Object.assign(fleet, draft);
      names.push(name);
    }
    const step = stepTo(before, fleet, dice.chance(30));
    // A fleet that has nothing yet offers few mistakes.
    const fits = step.reasons.length > 0 ? isRefused : !isRefused || dice.chance(2);
    if (fits && !step.reasons.includes("unsettled")) return { ...step, about: names.join(", ") };
  }
}

/** Reports each wrong step, and goes on. Gives the count of each verdict, or rejects with it if a step was wrong. */
export async function walk(
  inSandbox: InSandbox,
  { seed, steps, say }: WalkSettings & { readonly say: (line: string) => void },
  report: (step: string, reason: string) => void,
): Promise<string> {
  const counts = new Map<string, number>();
  let taken = 0;
  let wrong = 0;
  // A step that went wrong may leave a state that no rule foresees, so the walk goes on in a new sandbox.
  const walkUntilLost = async (sandbox: Sandbox): Promise<void> => {
    let reading = await sandbox.read();
    while (taken < steps) {
      const { signal } = sandbox.site.applyOptions;
      const step = chooseStep(reading.fleet, new Dice(`${seed}/${++taken}`), sandbox);
      const verdict = await judge(sandbox, reading, step);
      signal?.throwIfAborted();
      counts.set(verdict.kind, (counts.get(verdict.kind) ?? 0) + 1);
      say(`Step ${taken} (${step.about}): ${verdict.kind}${"detail" in verdict ? `. ${verdict.detail}` : ""}`);
      if (verdict.kind === "converged") reading = verdict.reading;
      if (!("detail" in verdict)) continue;
      const reason = `${verdict.detail}\nFile: ${JSON.stringify(step.file)}\nBefore: ${JSON.stringify(reading.fleet)}`;
      wrong++;
      report(`step ${taken}: ${verdict.kind}`, reason);
      if (!verdict.kind.endsWith("refusal")) return;
    }
  };
  while (taken < steps) await inSandbox(walkUntilLost);
  const tally = [...counts].map(([kind, count]) => `${kind}: ${count}`).join(", ");
  assert(wrong === 0, tally);
  return tally;
}
