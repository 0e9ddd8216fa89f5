/** A move to another cluster, which the engine follows with work of its own. */
import { isReachable } from "../model/host-status.js";
import { type Layout, layoutDelta } from "../model/layout.js";
import type { Operation } from "../model/operation.js";
import { afterMove } from "../plan/index.js";
import type { HostWork } from "./host-work.js";
import type { LiveHost } from "./live-host.js";
import { poll } from "./poll.js";
import { inputOf } from "./replan.js";
import { send } from "./send.js";

const LABELS_LIMIT_MS = 5 * 60_000;

/** The networks that are not yet where the labels will leave them. */
function pending({ layout }: LiveHost, expected: Layout): string[] {
  const { attachments, removedAttachments } = layoutDelta(layout ?? expected, expected);
  return [...attachments, ...removedAttachments].map(({ network }) => network);
}

function awaitLabels(host: LiveHost, expected: Layout): Promise<void> {
  const { settings } = host.run;
  const timeoutMs = Math.min(settings.timeoutMs, LABELS_LIMIT_MS);
  return poll({ ...settings, timeoutMs }, { what: "the networks of its labels" }, async () => {
    await host.reread(["networks"]);
    const left = pending(host, expected);
    return left.length > 0 ? `the engine has not yet changed ${left.join(", ")}` : undefined;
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
  await moveKeepingAgents(operation, host);
  if (relabels && isReachable(host.existing().status)) await awaitLabels(host, expected);
}
