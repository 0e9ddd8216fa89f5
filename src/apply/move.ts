/** A move to another cluster, which the engine follows with work of its own. */

import { isReachable } from "../model/host-status.js";
import type { Layout } from "../model/layout.js";
import type { Operation } from "../model/operation.js";
import { afterMove, relabelledNetworks } from "../plan/index.js";
import { eventsSince, newestEvent } from "./events.js";
import { problem } from "./failure.js";
import type { HostWork } from "./host-work.js";
import type { LiveHost } from "./live-host.js";
import { poll } from "./poll.js";
import { inputOf } from "./replan.js";
import { send } from "./send.js";

const LABELS_LIMIT_MS = 5 * 60_000;

/** The events that say that the engine could not follow the labels of a host that it has moved. */
const LABELS_FAILED = [1144, 1147];

/** The networks that are not yet where the labels will leave them. */
const pending = ({ layout }: LiveHost, expected: Layout): string[] => relabelledNetworks(layout ?? expected, expected);

function awaitLabels(host: LiveHost, expected: Layout, afterEvent: number | undefined): Promise<void> {
  const { settings } = host.run;
  const timeoutMs = Math.min(settings.timeoutMs, LABELS_LIMIT_MS);
  return poll({ ...settings, timeoutMs }, { what: "the networks of its labels" }, async () => {
    const failure = (await eventsSince(host, afterEvent)).find(({ code }) => LABELS_FAILED.includes(code));
    await host.reread(["networks"]);
    const left = pending(host, expected).join(", ");
    if (left && failure) {
      const message = `It has moved, but the engine did not change ${left}. ${failure.description}`;
      throw problem("not-converged", message, "The next apply does that.");
    }
    return left ? `the engine has not yet changed ${left}` : undefined;
  });
}

export async function moveKeepingAgents(operation: Operation, host: LiveHost): Promise<void> {
  const { enabled } = host.existing().powerManagement;
  await send(operation, host);
  await host.rereadAll();
  // The request switched it on in order to be refused, which an engine without the fault does not do.
  if (host.existing().powerManagement.enabled && !enabled) {
    await send({ kind: "set-power-management", enabled: false }, host);
  }
}

export async function move(operation: Operation, { plan, host }: HostWork): Promise<void> {
  const { networking } = host.existing();
  const expected = networking && afterMove(networking, inputOf(plan, host)).layout;
  const relabels = expected !== undefined && pending(host, expected).length > 0;
  const afterEvent = relabels ? await newestEvent(host.run.engine) : undefined;
  await moveKeepingAgents(operation, host);
  if (relabels && isReachable(host.existing().status)) await awaitLabels(host, expected, afterEvent);
}
