import type { Engine } from "../engine/engine.js";
import type { EngineEvent, Named } from "../model/current.js";
import type { Observed } from "../plan/index.js";

const INSTALLED = 504;
const INSTALL_FAILED = 505;
export const LAST_INSTALLATION = "the last installation";

export const endsInstallation = ({ code }: EngineEvent): boolean => code === INSTALLED || code === INSTALL_FAILED;

export const LAST_ENROLMENT = "the last enrolment";

/** The codes of the events that begin and end an upgrade or an enrolment. */
export const JOB_EVENTS = {
  upgrade: { begun: [840], done: [842, 888, 890], failed: [841] },
  "enroll-certificate": { begun: [880], done: [881], failed: [882] },
  "check-for-updates": { begun: [884], done: [885], failed: [839, 886, 887] },
} as const satisfies Record<string, Record<"begun" | "done" | "failed", readonly number[]>>;

/** Any event of that job shows that the engine has taken it up. */
export const isAboutJob = (kind: keyof typeof JOB_EVENTS, { code }: EngineEvent): boolean =>
  Object.values<readonly number[]>(JOB_EVENTS[kind]).flat().includes(code);

/** A host looks the same after a reinstall or an enrolment, so only its events keep a saved plan from doing it twice. */
export async function observeHistory(engine: Engine, host: Named, facts: readonly string[]): Promise<Observed> {
  const wanted = Object.entries({
    [LAST_INSTALLATION]: endsInstallation,
    [LAST_ENROLMENT]: (event: EngineEvent) => isAboutJob("enroll-certificate", event),
  }).filter(([fact]) => facts.includes(fact));
  const events = wanted.length > 0 ? await engine.readEvents(host, 0) : [];
  return Object.fromEntries(
    wanted.map(([fact, isEnding]) => {
      const last = events.findLast(isEnding);
      return [fact, last ? `event ${last.id}` : "none"];
    }),
  );
}
