/** What the engine does to hosts by itself when a definition changes: to all at once, in the background, and saved. */
import type { Delta } from "../delta/request.js";
import { applyDelta } from "../delta/setup.js";
import { attachmentOf, hasDefaultRoute, nameOnHosts } from "../layout.js";
import type { Cluster, Host, Network } from "../model.js";
import { internalError, Refusal } from "../refusal.js";
import { isInSync } from "../sync.js";
import type { World } from "../world.js";
import { isManagement } from "./common.js";

type Change = readonly [Host, Delta];

const hostsIn = (clusters: readonly Cluster[]): Host[] => clusters.flatMap(({ hosts }) => [...hosts]);

export const carriersOf = (world: World, network: Network): Host[] =>
  hostsIn(world.clustersWith(network)).filter(({ record }) => attachmentOf(record, network.name));

/** Nobody waits for these calls, so a failure is only an event. Says whether every host took its change. */
async function push(world: World, { name }: Network, changes: readonly Change[]): Promise<boolean> {
  const { journal, release } = world;
  const { correlationId } = journal;
  const outcomes = changes.map(async ([host, delta], index) => {
    const log = (code: number, verb: string, severity: "normal" | "error" = "normal"): void => {
      const description = `(${index + 1}/${changes.length}): ${verb} changes for network(s) ${name} on host ${host.name}.`;
      journal.add({ code, severity, description, host: { id: host.id, name: host.name }, correlationId });
    };
    log(release.version >= 4.4 ? 10902 : 1145, "Applying");
    host.losesAnswer = false;
    try {
      await applyDelta(world, host, { ...delta, save: true, pushed: true });
      log(1146, "Successfully applied");
      return true;
    } catch (error) {
      log(1147, "Failed to apply", "error");
      if (!(error instanceof Refusal)) journal.monitoring(host, 0, `The simulator failed: ${error}`, "error");
      return false;
    }
  });
  return (await Promise.all(outcomes)).every(Boolean);
}

/** From 3.5 a network with a role comes with DHCP, and any other with no address. One that the host has stays put. */
function bringing(world: World, host: Host, network: Network): Change[] {
  const name = host.labels.get(network.label ?? "");
  if (name === undefined || attachmentOf(host.record, network.name)) return [];
  const hasRole = host.cluster.networks.get(network.name)?.roles.some((role) => role !== "management");
  const assignments = hasRole && world.release.version >= 3.5 ? [{ family: "v4", method: "dhcp" } as const] : undefined;
  return [[host, { modifiedAttachments: [{ network: { id: network.id }, nic: { name }, assignments }] }]];
}

function wasBrought(host: Host, { name, label = "" }: Network): boolean {
  return host.labels.has(label) && attachmentOf(host.record, name)?.base === host.labels.get(label);
}

/** Whatever was edited, each host that is out of sync on this network is rebuilt. */
function following(world: World, host: Host, network: Network, before: Network): Change[] {
  const attachment = attachmentOf(host.record, network.name);
  if (!attachment) return network.label === before.label ? [] : bringing(world, host, network);
  const unlabelled = network.label === undefined && wasBrought(host, before) && !isManagement(world, network);
  const losesServers =
    hasDefaultRoute(host, network.name) && before.dns.some((server) => !network.dns.includes(server));
  if (!unlabelled && !losesServers && isInSync(world, host, attachment)) return [];
  const id = host.attachmentIds.get(network.id);
  // The edit is stored by now, and no host gets it.
  if (id === undefined) throw internalError();
  return [[host, unlabelled ? { removedAttachments: [{ id }] } : { synchronizedIds: [id] }]];
}

export function pushEdit(world: World, network: Network, before: Network): void {
  const { journal, release } = world;
  const hosts = network.provider || network.dataCenter.level < 3.1 ? [] : hostsIn(world.clustersWith(network));
  const changes = hosts.flatMap((host) => following(world, host, network, before));
  const subject = `Network ${network.name} on Data Center: ${network.dataCenter.name}`;
  const { correlationId } = journal;
  const tracked = release.version >= 4.4 && changes.length > 0;
  const update = `Network ${network.name} update on Data Center: ${network.dataCenter.name}`;
  const wasUpdated = `Network ${network.name} was updated on Data Center: ${network.dataCenter.name}`;
  if (tracked) journal.engine(11141, `Start ${update}`);
  else journal.engine(1114, release.version >= 4.4 ? `Finished ${update}` : wasUpdated);
  void push(world, network, changes).then((succeeded) => {
    if (!tracked) return;
    if (succeeded) journal.engine(1114, `Finished ${update}`, correlationId);
    else journal.add({ code: 11144, severity: "error", description: `Failed to update ${subject}`, correlationId });
  });
}

export function pushAssignment(world: World, network: Network, cluster: Cluster): void {
  void push(
    world,
    network,
    hostsIn([cluster]).flatMap((host) => bringing(world, host, network)),
  );
}

/** For a network that the clusters no longer have. */
export function pushRemoval(world: World, network: Network, clusters: readonly Cluster[]): void {
  const hosts = hostsIn(clusters).filter((host) => wasBrought(host, network));
  void push(
    world,
    network,
    // The engine names the network as it knows it, and a host that runs it under another name keeps it.
    hosts.map((host) => [host, { removedUnmanaged: nameOnHosts(network) === network.name ? [network.name] : [] }]),
  );
}
