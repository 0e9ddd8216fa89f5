/** Sees whether traffic flows between a host and a peer, on each network whose path or address has changed. */
import { named } from "../../model/compare.js";
import type { Device } from "../../model/current.js";
import type { RollbackPoint } from "../../model/rollback-point.js";
import { LinkFaultError } from "../link-health/check-links.js";
import type { LiveHost } from "../live-host.js";
import { Pacing } from "../poll.js";
import { addressesOf, deviceOn, findPeers, type Peer } from "./peers.js";
import { PollWatch } from "./poll-watch.js";
import { type Probed, probe, probeUntilLogged } from "./probe.js";

/** A switch port may take most of `rollout.settle` to forward, so the peers are probed in turn for that long. */
async function probeWhileSettling(
  host: LiveHost,
  peers: readonly Peer[],
  pacing: Pacing,
  settleMs: number,
): Promise<Probed> {
  for (;;) {
    for (const peer of peers) {
      const probed = await probe(host, peer);
      if (["reached", "unknown"].includes(probed.result) || pacing.elapsedMs >= settleMs) return probed;
      await pacing.pause(settleMs);
    }
  }
}

/** Undefined when the engine shows no such counter. */
async function receivedBy(device: Device, host: LiveHost): Promise<number | undefined> {
  const statistics = await host.run.engine.readStatistics(host.existing(), device);
  return named(statistics, "data.total.rx")?.value ?? undefined;
}

const listed = (peers: readonly Peer[]): string =>
  peers.map(({ name, address }) => `${name} at ${address}`).join(" or ");

/** Says why the result is unknown, if it is. The event alone fails no host, since a firewall's answer reads the same. */
async function checkNetwork(host: LiveHost, network: string, settleMs: number): Promise<string | undefined> {
  const device = deviceOn(host.existing(), network);
  if (!device || addressesOf(device).length === 0) return "it has no address there";
  const peers = await findPeers(host, network, device);
  const [first] = peers;
  if (!first) return "no other host that is up has an address in its subnet there";

  host.progress(`probing ${listed([first])} on ${network}`);
  const pacing = new Pacing(host.run.settings.pollMs);
  const sinceChange = await PollWatch.begin(host, device);
  const probed = await probeUntilLogged(host, first);
  if (probed.result !== "unreached") return "why" in probed ? probed.why : undefined;

  host.progress(`no answer on ${network} so far; probing ${listed(peers)}, and counting what ${device.name} receives`);
  const before = (await sinceChange.awaitPoll()) ? await receivedBy(device, host) : undefined;
  const sinceCount = await PollWatch.begin(host, device);
  const again = await probeWhileSettling(host, peers.toReversed(), pacing, settleMs);
  if (again.result === "reached") return undefined;
  if (again.result === "unknown") return again.why;
  const sinceProbes = await PollWatch.begin(host, device);
  // Where no figure moves any more, an earlier poll has counted all of the probes.
  const isCounted = (await sinceProbes.awaitPoll()) || (await sinceCount.hasPolled());
  const after = isCounted ? await receivedBy(device, host) : undefined;

  const silence = `${listed(peers)} did not answer (${probed.why})`;
  if (before === undefined || after === undefined)
    return `${silence}, but the engine has no fresh counter for ${device.name}`;
  if (after !== before) {
    // What the device received may be the answer to a probe whose event was dropped.
    const last = await probeUntilLogged(host, peers.at(-1) ?? first);
    return last.result === "reached" ? undefined : `${silence}, but ${device.name} receives traffic`;
  }
  if (listed(await findPeers(host, network, device)) !== listed(peers))
    return `${silence}, but its peers changed meanwhile`;
  throw new LinkFaultError({
    code: "link-fault",
    message: `No traffic flows on ${network}: ${silence}, and ${device.name} received nothing. The switch port at either end may lack the VLAN.`,
  });
}

/** Throws a `LinkFaultError` when the engine's event and the device's counter agree that nothing comes back. */
export async function checkReach(host: LiveHost, { checks, networks = [] }: RollbackPoint): Promise<void> {
  const settleMs = Math.min(checks.settleMs, host.run.settings.timeoutMs);
  await host.reread(host.aspects.includes("labels") ? ["networks", "labels"] : ["networks"]);
  for (const network of networks.filter((name) => deviceOn(host.existing(), name))) {
    const unknown = await checkNetwork(host, network, settleMs);
    if (unknown) host.warn(`Whether traffic flows on ${network} is unknown: ${unknown}.`);
    else host.progress(`traffic flows on ${network}`);
  }
}
