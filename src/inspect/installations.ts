import type { Engine } from "../engine/engine.js";
import type { EngineEvent, Named } from "../model/current.js";
import type { Observed } from "../plan/observe.js";

const [INSTALLED, INSTALL_FAILED] = [504, 505];
export const LAST_INSTALLATION = "the last installation";

export const endsInstallation = ({ code }: EngineEvent): boolean => code === INSTALLED || code === INSTALL_FAILED;

/** A host looks the same after a reinstall, so only its events keep a saved plan from doing it twice. */
export async function observeInstallation(engine: Engine, host: Named): Promise<Observed> {
  const last = (await engine.readEvents(host, 0)).findLast(endsInstallation);
  return { [LAST_INSTALLATION]: last ? `event ${last.id}` : "none" };
}
