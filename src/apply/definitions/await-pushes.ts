/** The engine answers an edit at once, and changes the hosts afterwards. Only an event says that one has failed. */
import pLimit from "p-limit";
import { RUN_DEFAULTS } from "../../model/defaults.js";
import { curableOutOfSync } from "../../model/host-routes.js";
import { attachmentOf } from "../../model/layout.js";
import type { Push } from "../../plan/index.js";
import { eventsSince, orElse } from "../events.js";
import { LiveHost } from "../live-host.js";
import { Pacing } from "../poll.js";
import type { Run } from "../run.js";

/** The engine gives up on a silent host within this time. */
const PUSH_LIMIT_MS = 5 * 60_000;

/** A push that shows no sign of itself for this many times the first pause is not coming, or is over. */
const START_PAUSES = 200;

/** Until then, the event that ends a push may be a late one of the step before. */
const LATE_EVENT_PAUSES = 20;

/** The events with which a push to one host ends. */
const APPLIED = 1146;
const NOT_APPLIED = 1147;

export interface Laggard {
  readonly push: Push;
  readonly cause: string;
}

function hasArrived({ effect, network }: Push, { networking }: Pick<Push["host"], "networking">): boolean {
  const isCarried = attachmentOf(networking.layout, network.name) !== undefined;
  return effect === "takes"
    ? !isCarried
    : isCarried && !curableOutOfSync(networking).some((one) => one.network === network.name);
}

async function awaitPush(push: Push, run: Run, afterEvent: number | undefined, started: Pacing): Promise<Laggard[]> {
  const { settings } = run;
  // The host is read as its cluster is now, which may have lost the network.
  const fleet = { ...run.fleet, clusters: [push.cluster] };
  const host = new LiveHost({ ...run, fleet }, push.host.name, push.cluster, ["networks"], push.host);
  const limitMs = Math.min(PUSH_LIMIT_MS, settings.timeoutMs);
  const pacing = new Pacing(settings.pollMs);
  let wasBusy = false;
  for (;;) {
    // Read first, so that a failure counts only if the host still lags after it.
    const events = await eventsSince(host, afterEvent);
    await host.reread(["networks"]);
    const networking = host.current?.networking;
    if (!networking) return [];
    if (hasArrived(push, { networking })) {
      const end = events.findLast(({ code }) => code === APPLIED || code === NOT_APPLIED);
      if (push.isUnflagged && end?.code === NOT_APPLIED) return [{ push, cause: end.description }];
      // The next step would collide with a push that still holds the host.
      const isBusy = !end && (await run.engine.isChangingNetworks(push.host).catch(orElse(false)));
      const hasBegun = !push.isUnflagged || end || wasBusy || started.elapsedMs >= START_PAUSES * settings.pollMs;
      if (hasBegun && !isBusy) return [];
      wasBusy ||= isBusy;
    } else {
      const failure = events.findLast(({ severity }) => severity === "error");
      if (failure) return [{ push, cause: failure.description }];
      const pauses = started.elapsedMs / settings.pollMs;
      const isApplied = events.some(({ code }) => code === APPLIED) && pauses >= LATE_EVENT_PAUSES;
      if (isApplied || (push.isRefused && pauses >= START_PAUSES))
        return [{ push, cause: "The engine is done with it, and it is not in sync." }];
    }
    if (started.elapsedMs >= limitMs || settings.signal.aborted)
      return [{ push, cause: "The engine has not said why." }];
    await pacing.pause(limitMs, settings.signal);
  }
}

/** The hosts that the change did not reach. */
export async function awaitPushes(
  pushes: readonly Push[],
  run: Run,
  afterEvent: number | undefined,
): Promise<Laggard[]> {
  const started = new Pacing(0);
  return (
    await pLimit(RUN_DEFAULTS.hostsAtOnce).map(pushes, (push) => awaitPush(push, run, afterEvent, started))
  ).flat();
}
