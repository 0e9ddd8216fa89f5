/**
 * Hosts are judged by the layout that a whole apply leaves them with. A push that does not fit halfway there is refused
 * by the engine, which leaves the host as it was, and the host's own plan then applies the network.
 */
import { named } from "../../model/compare.js";
import type { Cluster } from "../../model/current.js";
import type { DefinedFleet } from "../../model/definitions/current.js";
import { clustersWith } from "../../model/definitions/find.js";
import type { DefinitionOperation } from "../../model/definitions/operation.js";
import { attachmentOf, attachmentsOn } from "../../model/layout.js";
import { carriersOf } from "./carriers.js";
import { brokenRules, type HostProblem, obstaclesTo } from "./push-rules.js";
import { broughtByLabel, type Push } from "./pushes.js";

export interface WholeApply {
  readonly first: DefinedFleet;
  readonly last: DefinedFleet;
  /** The hosts that have a plan of their own. */
  readonly planned: ReadonlySet<string | null | undefined>;
}

function lastingObstacles(push: Push, { last, planned }: WholeApply): readonly HostProblem[] {
  const { networking, ...rest } = last.hosts.find(({ id }) => id === push.host.id) ?? push.host;
  const cluster = last.clusters.find(({ id }) => id === rest.clusterId);
  const network = named(cluster?.networks, push.network.name);
  if (!networking || !cluster || !network || !last.hosts.some(({ id }) => id === rest.id)) return [];
  const { layout } = networking;
  const carried = attachmentOf(layout, network.name);
  const attachment = carried ?? (push.effect === "brings" && broughtByLabel(network, layout, cluster));
  if (!attachment) return [];
  const attachments = carried ? layout.attachments : [...layout.attachments, attachment];
  const wiring = { host: { ...rest, networking }, cluster, layout: { ...layout, attachments } };
  const obstacles = obstaclesTo(wiring, attachment, last);
  const isBehind = !carried || networking.outOfSync.some((entry) => entry.network === network.name);
  if (obstacles.length > 0 || !isBehind || planned.has(rest.id)) return obstacles;
  const hint = `The host needs a call of its own for that. Run without --cluster, and without "sync: false" for ${network.name}.`;
  return push.obstacles.map((obstacle) => ({ ...obstacle, hint }));
}

/** An engine 4.x does not, through either API. */
const tellsMtusApart = ({ capabilities }: Cluster): boolean =>
  !capabilities.defaultMtuIs1500 && !capabilities.networksReadOnly;

/** Between the default MTU and 1500 no host changes, but engines 3.x refuse every later change to a host that mixes them. */
function mixedMtus(operation: DefinitionOperation, { first, last }: WholeApply): HostProblem[] {
  if (operation.kind !== "update-network" || operation.fields.mtu === undefined) return [];
  const brokenIn = (fleet: DefinedFleet): HostProblem[] =>
    clustersWith(fleet, operation)
      .filter(tellsMtusApart)
      .flatMap((cluster) =>
        carriersOf(fleet, [cluster], operation.network).flatMap((host) => {
          const { layout } = host.networking;
          // Only the interface that carries the network is of interest.
          const attachments = attachmentsOn(layout, attachmentOf(layout, operation.network)?.interface ?? "");
          const edited = attachments.filter(({ network }) => network === operation.network);
          return brokenRules({ host, cluster, layout: { ...layout, attachments } }, edited, fleet);
        }),
      );
  const brokenBefore = new Set(brokenIn(first).map(({ host }) => host));
  const hint = "This engine tells the default MTU from 1500. Write the same for every network of that interface.";
  return brokenIn(last)
    .filter(({ host }) => !brokenBefore.has(host))
    .map((problem) => ({ ...problem, hint, path: ["mtu"] }));
}

/** What the end of the apply holds against one of its steps. */
export function endStateProblems(
  operation: DefinitionOperation,
  pushes: readonly Push[],
  whole: WholeApply,
): HostProblem[] {
  const hindered = pushes.filter(({ effect, obstacles }) => effect !== "takes" && obstacles.length > 0);
  const lasting = hindered.flatMap((push) => lastingObstacles(push, whole));
  return lasting.length > 0 ? lasting : mixedMtus(operation, whole);
}
