import type { Engine } from "../engine/engine.js";
import { selectLiveHosts } from "../plan/selection.js";

/** Throws, with a suggestion, unless the engine has such a host. It reads nothing but the lists. */
export async function requireHost(engine: Engine, name: string, cluster?: string): Promise<void> {
  const fleet = await engine.readFleet({ aspects: [], aspectsOf: () => [], detailedHosts: 0 });
  selectLiveHosts(fleet, { targets: [name], clusters: cluster ? [cluster] : [] });
}
