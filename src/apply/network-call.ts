/** One network call. It can change the machine and fail all the same, which the engine's record then does not show. */
import { EngineError } from "../engine/engine-error.js";
import type { Cluster, Networking } from "../model/current.js";
import { HostformError } from "../model/diagnostic.js";
import { type Layout, layoutDelta, sameLayout } from "../model/layout.js";
import type { Operation } from "../model/operation.js";
import type { Step } from "../model/plan.js";
import { labelOf, runningLayout, touchedNetworks } from "../plan/index.js";
import { aspectsChangedBy } from "./effects.js";
import { orElse } from "./events.js";
import type { HostWork } from "./host-work.js";
import type { LiveHost } from "./live-host.js";
import { refresh } from "./refresh.js";
import { send } from "./send.js";
import { awaitUp } from "./waits.js";

type LayoutCall = Extract<Operation, { kind: "set-networks" }>;

const COMMAND_FAILED = 400;
const CONFLICT = 409;

function networksOf(operation: Operation, before: Layout | undefined): string[] {
  if (operation.kind === "set-networks") return before ? touchedNetworks(before, operation.layout, operation.sync) : [];
  return "network" in operation ? [operation.network] : [];
}

export const isAsBefore = (before: Networking | undefined, now: Networking | undefined): boolean =>
  !before || !now || (sameLayout(before.layout, now.layout) && sameLayout(runningLayout(before), runningLayout(now)));

function remainderOfLayout(call: LayoutCall, before: Networking, now: Networking): LayoutCall | undefined {
  const touched = networksOf(call, before.layout);
  const bondsOf = (layout: Layout): string[] => {
    const { bonds, removedBonds } = layoutDelta(before.layout, layout);
    return [...bonds, ...removedBonds].map(({ name }) => name);
  };
  const isOurs =
    touchedNetworks(runningLayout(before), runningLayout(now), []).every((network) => touched.includes(network)) &&
    bondsOf(now.layout).every((bond) => bondsOf(call.layout).includes(bond));
  const isKept = (name: string): boolean => call.layout.attachments.some(({ network }) => network === name);
  const sync = now.outOfSync.map(({ network }) => network).filter((name) => touched.includes(name) && isKept(name));
  return isOurs ? { ...call, sync } : undefined;
}

/** The call that finishes one which landed in part. There is none if anything has changed that the first did not touch. */
function remainderOf(call: Operation, before: Networking, now: Networking, cluster: Cluster): Operation | undefined {
  if (call.kind === "set-networks") return remainderOfLayout(call, before, now);
  if (!("label" in call)) return undefined;
  // The machine moved the label's networks, and the engine did not record the label.
  const moved = touchedNetworks(runningLayout(before), runningLayout(now), []);
  return moved.every((network) => labelOf(network, [{ name: call.label, interface: call.interface }], cluster))
    ? call
    : undefined;
}

/** Without a refresh, only the kind of failure says whether the machine may have changed. */
function isInDoubt({ failure, status }: EngineError, host: LiveHost): boolean {
  if (host.refreshState === "fresh" || status === CONFLICT) return false;
  if (failure === "unknown-outcome" || failure === "unavailable") return true;
  return failure === "refused" && status !== undefined && host.refreshState !== "denied";
}

export async function changeNetworks(
  { operation, hazards }: Pick<Step, "operation" | "hazards">,
  { host, tags, progress }: HostWork,
): Promise<void> {
  const { status, networking: before } = host.existing();
  // A plan of an earlier release may count on a save that the hosts of this cluster ignore.
  const savesItself = "save" in operation && operation.save && host.cluster.capabilities.savesWithNetworkCall;
  for (const network of networksOf(operation, before?.layout)) progress.touched.add(network);
  host.markStale();

  const lookCloser = async (failure: EngineError): Promise<void> => {
    if (failure.status === COMMAND_FAILED) await tags.mark(host, "unsaved");
    // The failure of the call is the one to report.
    await refresh(host).catch(orElse(undefined));
    progress.unsaved ||= !isAsBefore(before, host.current?.networking);
  };
  try {
    // A change that cut the host off once would do so again.
    const { despite } = await send(operation, host, { once: hazards.includes("management-network"), lookCloser });
    progress.unsaved ||= !savesItself || despite?.status === COMMAND_FAILED;
  } catch (error) {
    if (!(error instanceof HostformError)) throw error;
    const now = host.current?.networking;
    const isHalfDone = host.refreshState === "fresh" && !isAsBefore(before, now);
    const remainder = isHalfDone && before && now && remainderOf(operation, before, now, host.cluster);
    progress.unsaved ||= error instanceof EngineError && isInDoubt(error, host);
    if (!remainder) throw error;
    host.warn(`The call failed after it had changed the host; sending the rest of it. ${error.message}`);
    await send(remainder, host, { once: true });
  }
  host.noteRenewal();
  await host.reread(aspectsChangedBy(operation, host));
  if (status === "up" && host.current?.status !== "up") await awaitUp(host);
}
