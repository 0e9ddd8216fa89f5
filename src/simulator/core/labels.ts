import type { Delta } from "./delta/request.js";
import { applyDelta } from "./delta/setup.js";
import type { Device } from "./devices.js";
import { managedAttachments } from "./devices.js";
import { attachmentOf, definitionOf } from "./layout.js";
import type { Cluster, Host } from "./model.js";
import { Refusal, refused } from "./refusal.js";
import type { World } from "./world.js";

export async function labelDevice(world: World, host: Host, device: Device, label: string): Promise<void> {
  const holder = host.labels.get(label);
  if (holder !== undefined)
    throw refused(409, `Cannot add Label. The label ${label} is already defined on interface ${holder}.`);
  await applyDelta(world, host, { modifiedLabels: [{ label, nic: { id: device.id } }], save: true });
}

export const unlabelDevice = (world: World, host: Host, label: string): Promise<void> =>
  applyDelta(world, host, { removedLabels: [label], save: true });

/** Nobody waits for this call, so its failure is only an event. */
function inBackground(world: World, host: Host, delta: Delta): void {
  host.losesAnswer = false;
  applyDelta(world, host, { ...delta, save: true, pushed: true }).catch((error: unknown) => {
    const reason = error instanceof Refusal ? error.detail : "";
    world.journal.monitoring(host, 1147, `Failed to apply labelled networks on host ${host.name}. ${reason}`, "error");
  });
}

/** From 3.6 a label also fetches its network from another NIC. Older engines bring only what the host lacks. */
function arrivals(world: World, host: Host): Delta {
  if (world.release.version >= 3.6)
    return { modifiedLabels: [...host.labels].map(([label, name]) => ({ label, nic: { name } })) };
  const modifiedAttachments = [...host.cluster.networks.values()].flatMap(({ network }) => {
    const name = host.labels.get(network.label ?? "");
    return name === undefined || attachmentOf(host.record, network.name)
      ? []
      : { network: { id: network.id }, nic: { name } };
  });
  return { modifiedAttachments };
}

/** What a label brought in the old cluster goes, addresses and all, unless a label calls for it in the new one. */
export function followLabelsAfterMove(world: World, host: Host, source: Cluster): void {
  if (host.labels.size === 0) return;
  const leaving = [...source.networks.values()]
    .map(({ network }) => network)
    .filter(
      ({ name, label = "" }) =>
        host.labels.has(label) && attachmentOf(host.record, name)?.base === host.labels.get(label),
    )
    .map(({ name }) => name)
    .filter((name) => !host.labels.has(definitionOf(host, name)?.label ?? ""));
  inBackground(world, host, {
    ...arrivals(world, host),
    // The engine names these as it knows them, and a host that runs one under another name keeps it.
    removedUnmanaged: leaving.filter(
      (name) => !definitionOf(host, name) && (attachmentOf(host.record, name)?.nameOnHost ?? name) === name,
    ),
    removedAttachments: managedAttachments(host)
      .filter(({ network }) => leaving.includes(network.name))
      .map(({ id }) => ({ id })),
  });
}
