/** Puts the changing hosts in an order in which the engine accepts each, and says who must wait for whom. */

import { naturalOrder } from "../../model/compare.js";
import type { CurrentFleet } from "../../model/current.js";
import type { Problem } from "../../model/problem.js";
import { needVolumes } from "../../model/unread.js";
import type { HostDraft } from "../draft.js";
import { deploymentOf, endsDeployed } from "../host/hosted-engine.js";
import { affectsService } from "../operations.js";
import { setsOf } from "../quorum.js";
import { settleClaims } from "./addresses.js";
import { Availability, endsUp, keyOf, poolsOf, stops, wasUp } from "./availability.js";
import { canRun, hasRefuge } from "./refuges.js";

export interface OrderedHost {
  readonly draft: HostDraft;
  readonly waitsFor: ReadonlySet<HostDraft>;
}

/** The host runs the engine, and the plan has a bearing on whether it serves. */
const isEngineHost = ({ input, steps }: HostDraft): boolean =>
  steps.some(({ operation }) => affectsService(operation)) && deploymentOf(input)?.runsEngine === true;

/** Hosts that come up go first and those that stay down go last, since others may need them as peers meanwhile. */
function rankOf(draft: HostDraft): number {
  if (isEngineHost(draft)) return 5;
  if (!wasUp(draft)) return endsUp(draft) ? 0 : 2;
  if (draft.action === "remove") return 3;
  if (endsUp(draft)) return 1;
  return poolsOf(draft).length > 0 ? 3 : 4;
}

class Ordering {
  readonly ordered: OrderedHost[] = [];
  readonly #availability: Availability;
  readonly #waits: ReadonlyMap<HostDraft, Set<HostDraft>>;
  readonly #byKey: ReadonlyMap<string, HostDraft>;
  readonly #done = new Set<HostDraft>();
  /** Of the finished ones, those that left or joined a Gluster pool. */
  readonly #poolChangers: HostDraft[] = [];
  readonly #engineHost: HostDraft | undefined;

  constructor(drafts: readonly HostDraft[], fleet: CurrentFleet) {
    const dependencies = settleClaims(drafts, fleet);
    this.#availability = new Availability(drafts, fleet);
    this.#waits = new Map(drafts.map((draft) => [draft, new Set(dependencies.get(draft))]));
    this.#engineHost = drafts.find(isEngineHost);
    this.#byKey = new Map(drafts.map((draft) => [keyOf(draft), draft]));
  }

  obstacle(draft: HostDraft): Problem | undefined {
    const giver = [...(this.#waits.get(draft) ?? [])].find((other) => !this.#done.has(other));
    if (!giver) return this.#availability.obstacle(draft) ?? this.#strandsEngine(draft);
    const name = draft.input.desired.name;
    const other = giver.input.desired.name;
    const message = `${name} takes an address that ${other} cannot give up first.`;
    return { code: "address-cycle", path: ["networks"], message, hint: "Go by way of a free address, in two applies." };
  }

  /** The engine's host is still to go down, and this is the only other place for the engine. */
  #strandsEngine(draft: HostDraft): Problem | undefined {
    const engineHost = this.#engineHost;
    if (!engineHost || engineHost === draft || this.#done.has(engineHost) || !stops(engineHost)) return undefined;
    const isRefuge = this.#availability.otherEngineHomes(engineHost).join() === keyOf(draft);
    if (!isRefuge || (endsUp(draft) && endsDeployed(draft.input, draft.steps))) return undefined;
    const name = draft.input.desired.name;
    const other = engineHost.input.desired.name;
    const message = `${name} is the only host that could take the engine from ${other}.`;
    return { code: "last-engine-host", message, hint: 'Give another host "hostedEngine: true".' };
  }

  /** The engine's host comes after all that came before it in the plan, and alone. */
  #secureEngine(draft: HostDraft, waits: Set<HostDraft>): void {
    if (draft === this.#engineHost) for (const other of this.#done) waits.add(other);
    else if (this.#engineHost) waits.add(this.#engineHost);
  }

  /** Hosts run side by side, so the peer that this one counts on must be up for as long as it takes. */
  #secureAnchors(draft: HostDraft, waits: Set<HostDraft>): void {
    for (const pool of poolsOf(draft)) {
      const peers = this.#availability.upPeers(draft, pool).map((key) => this.#byKey.get(key));
      if (peers.some((peer) => !peer || (wasUp(peer) && !peer.interrupts))) continue;
      const finished = peers.find((peer) => peer && this.#done.has(peer));
      if (finished) waits.add(finished);
      else if (peers[0]) this.#waits.get(peers[0])?.add(draft);
      else for (const other of this.#poolChangers) if (poolsOf(other).includes(pool)) waits.add(other);
    }
  }

  /**
   * A host's quorum may rest on bricks that the plan brings back or has taken down for good. And if it stays down itself,
   * it must not overtake a peer that still counts on its bricks.
   */
  #secureBricks(draft: HostDraft, waits: Set<HostDraft>): void {
    const { input, interrupts } = draft;
    if (!input.current || !interrupts) return;
    const sets = setsOf(input.current.id, needVolumes(input.currentCluster));
    for (const { hostId } of sets.flatMap(({ bricks }) => bricks)) {
      const peer = this.#byKey.get(hostId);
      if (!peer || !this.#done.has(peer)) continue;
      if (wasUp(peer) !== endsUp(peer) || (peer.interrupts && !endsUp(draft))) waits.add(peer);
    }
  }

  /** A VM may have a place to go only because the plan brings a host up or gives it a network. */
  #secureRefuges(draft: HostDraft, waits: Set<HostDraft>): void {
    const { currentCluster } = draft.input;
    const evicted = this.#availability.evicted(draft);
    if (evicted.length === 0) return;
    const peers = this.#availability.upPeers(draft, currentCluster);
    const fitNow = peers.flatMap((key) => {
      const peer = this.#byKey.get(key);
      const { host } = this.#availability.refugeAt(key);
      const wasThere = !peer || (wasUp(peer) && peer.input.currentCluster.id === currentCluster.id);
      return wasThere ? [{ host }] : [];
    });
    for (const [vm] of evicted) {
      if (hasRefuge(vm, fitNow, currentCluster)) continue;
      const key = peers.find((one) => canRun(vm, this.#availability.refugeAt(one), currentCluster));
      const refuge = this.#byKey.get(key ?? "");
      if (refuge) waits.add(refuge);
    }
  }

  take(draft: HostDraft): void {
    const waits = this.#waits.get(draft) ?? new Set();
    this.#secureAnchors(draft, waits);
    this.#secureBricks(draft, waits);
    this.#secureEngine(draft, waits);
    this.#secureRefuges(draft, waits);
    this.#availability.finish(draft);
    this.ordered.push({ draft, waitsFor: new Set([...waits].filter((other) => this.#done.has(other))) });
    this.#done.add(draft);
    if (poolsOf(draft).length > 0) this.#poolChangers.push(draft);
  }
}

/** A host that fits nowhere is refused, and listed last. */
export function orderHosts(drafts: readonly HostDraft[], fleet: CurrentFleet): OrderedHost[] {
  const ordering = new Ordering(drafts, fleet);
  const ranked = drafts.map((draft) => ({ draft, rank: rankOf(draft), name: draft.input.desired.name }));
  const deferred: HostDraft[] = [];
  for (const { draft } of ranked.sort((a, b) => a.rank - b.rank || naturalOrder(a.name, b.name))) {
    if (ordering.obstacle(draft)) {
      deferred.push(draft);
      continue;
    }
    for (let ready: HostDraft | undefined = draft; ready; ) {
      ordering.take(ready);
      const index = deferred.findIndex((other) => !ordering.obstacle(other));
      ready = index < 0 ? undefined : deferred.splice(index, 1)[0];
    }
  }
  for (const draft of deferred) {
    const obstacle = ordering.obstacle(draft);
    if (obstacle) draft.findings.add(obstacle);
  }
  return [...ordering.ordered, ...deferred.map((draft) => ({ draft, waitsFor: new Set<HostDraft>() }))];
}
