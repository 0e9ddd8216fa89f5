/** What every write to a host has in common. */
import { networkLocked } from "../../core/agent.js";
import { consume } from "../../core/behaviour.js";
import type { Host } from "../../core/model.js";
import { hostLocked, internalError, Refusal, refused } from "../../core/refusal.js";
import type { World } from "../../core/world.js";
import type { Element } from "../../xml/element.js";
import type { Fields } from "../../xml/write.js";
import { bodyOf, type Call, hostOf, idAt, type Reply } from "../call.js";
import { completed, failed } from "../render/action.js";

/** The refusal that only means "try again". */
export const busy = (world: World, path: string): Refusal =>
  world.release.version >= 3.6 && /\/(setupnetworks|networkattachments|syncallnetworks)/.test(path)
    ? networkLocked(world)
    : hostLocked("edit Host");

/** The host of the path, once its lock is taken. */
export function lockedHost(call: Call): Host {
  const host = hostOf(call);
  if (consume(call.world.behaviourOf(host.name), "busyWrites")) throw busy(call.world, call.segments.join("/"));
  host.correlationId = call.correlationId;
  host.losesAnswer = call.failsAfter;
  return host;
}

type Action = (call: Call, host: Host, request: Element) => Promise<Fields | undefined> | Fields | undefined;

/** An action whose refusals come inside the echoed request. On an unknown host it is a 400, not a 404. */
export const wrappedAction =
  (run: Action) =>
  async (call: Call): Promise<Reply> => {
    const request = bodyOf(call, "action");
    try {
      if (!call.world.host(idAt(call, 0))) throw refused(400, "Invalid Host Id.");
      const outcome = await run(call, lockedHost(call), request);
      if (call.failsAfter) throw internalError();
      return completed(call, request, outcome);
    } catch (error) {
      if (error instanceof Refusal && !error.bare) return failed(call, request, error);
      throw error;
    }
  };

/** An action whose refusals are a bare fault. */
export const bareAction =
  (run: Action) =>
  async (call: Call): Promise<Reply> => {
    const request = bodyOf(call, "action");
    return completed(call, request, await run(call, lockedHost(call), request));
  };
