/** The hazards that follow from the operations and the facts. A plan may list more, which only the engine could tell. */
import type { Ipv6 } from "../../model/address.js";
import { sameDevice } from "../../model/fence-agent.js";
import type { Hazard } from "../../model/hazard.js";
import { attachmentOf, type Layout } from "../../model/layout.js";
import type { Operation } from "../../model/operation.js";
import type { HostPlan } from "../../model/plan.js";
import { FAMILIES } from "../../model/reported-ip.js";
import { changesNetworks, installs } from "../operations.js";
import { touchedNetworks } from "../wiring/transition.js";
import { definitionIn, factOf, hasBricks, observedOutside } from "./facts.js";
import { ipFrom } from "./layout-lines.js";
import type { Played, Replay } from "./replay.js";
import type { Objection } from "./rule.js";
import type { Sketch } from "./sketch.js";
import { sightOf } from "./start.js";

type Found = (Hazard | false | undefined)[];

function survives(old: Ipv6 | undefined, next: Ipv6 | undefined, moved: boolean): boolean {
  if (!old || old.method === "none") return true;
  if (old.method !== "static") return old.method === next?.method && !moved;
  return next?.method === "static" && next.address === old.address && next.prefix === old.prefix;
}

/** As in the planner, a step has the hazards of the whole way of each network that it touches. */
function ofNetwork(plan: HostPlan, network: string, from: Layout, to: Layout): Found {
  const [old, next] = [attachmentOf(from, network), attachmentOf(to, network)];
  const definition = definitionIn(plan, network);
  // Where the machine runs other addresses than the engine has on record, the facts do not say what is lost.
  const families = FAMILIES.filter(
    (family) => old && !factOf(plan, `networks.${network}.sync`)?.includes(`${family}_`),
  );
  const pairs = families.map((family) => [old?.[family], next?.[family]]);
  const mayCarryBricks = hasBricks(plan) || (sightOf(plan) === "seen" && definition?.gluster);
  return [
    old && !next && "detach-network",
    definition?.management && "management-network",
    mayCarryBricks && pairs.some(([a, b]) => !survives(a, b, old?.interface !== next?.interface)) && "gluster-bricks",
    pairs.some(([a, b]) => a?.method === "static" && a.gateway && b?.method === "static" && !b.gateway) &&
      "lose-address",
  ];
}

function ofOutside(plan: HostPlan, { layout }: Sketch): Found {
  const held = layout.attachments.flatMap((one) => FAMILIES.map((family) => one[family]));
  return plan.changes.flatMap(({ path: [section, device, key], before }): Found => {
    if (section !== "interfaces") return [];
    if (key?.endsWith(" gateway")) return ["lose-address"];
    const ip = ipFrom(String(before));
    const isFixed = observedOutside(plan).some((one) => one.device === device && one.ip === before);
    const isKept = held.some((one) => one?.method === "static" && ip.method === "static" && one.address === ip.address);
    return isFixed && !isKept ? ["lose-address", hasBricks(plan) && "gluster-bricks"] : [];
  });
}

const losesAgent = (from: Sketch, to: Sketch): boolean =>
  from.agents.some((agent) => {
    const [before = 0, after = 0] = [from, to].map(
      ({ agents }) => agents.filter((one) => sameDevice(one, agent)).length,
    );
    return after < before;
  });

function ofStep({ step: { operation }, rule, place, after }: Played, replay: Replay, from: Layout): Found {
  const { plan, end } = replay;
  const { before } = place;
  const sync = "sync" in operation ? operation.sync : [];
  const touched =
    changesNetworks(operation) && plan.action !== "replace" ? touchedNetworks(before.layout, after.layout, sync) : [];
  return [
    ...(rule.hazards?.(operation, place) ?? []),
    ...touched.flatMap((network) => ofNetwork(plan, network, from, end.layout)),
    plan.action !== "remove" && losesAgent(before, after.exists ? after : end) && "remove-fence-agent",
    before.deployed && !after.deployed && !end.deployed && "hosted-engine",
  ];
}

/** Those that may sit on any of several steps. The networks of a replaced host are judged when it is planned again. */
function ofHost({ plan, start, end }: Replay): Found {
  if (plan.action !== "change" || sightOf(plan) !== "seen") return [];
  const detaches = start.layout.attachments.some(({ network }) => !attachmentOf(end.layout, network));
  return [detaches && "detach-network", ...ofOutside(plan, end)];
}

const hidesNeed = (operation: Operation): boolean =>
  installs(operation) ||
  operation.kind === "wait" ||
  (operation.kind === "set-power-management" && operation.enabled === true);

export function hazardObjections(replay: Replay): Objection[] {
  const { plan, played, knownHazards } = replay;
  const from = played.find(({ step }) => changesNetworks(step.operation))?.place.before.layout ?? replay.start.layout;
  const lacking = (found: Found, listed: readonly Hazard[]): Hazard[] =>
    knownHazards.filter((hazard) => found.includes(hazard) && !listed.includes(hazard));
  const listed = plan.steps.flatMap(({ hazards }) => hazards);
  // What a move does to labelled networks cannot be told apart from what the calls after it do.
  const isBlurred =
    replay.start.exists && replay.start.values.cluster !== plan.cluster && replay.start.layout.labels.length > 0;
  return [
    ...played.flatMap((one, index) => {
      const found = ofStep(one, replay, from);
      const own = isBlurred && changesNetworks(one.step.operation) ? listed : one.step.hazards;
      return [
        ...lacking(found, own).map((hazard) => `step ${index + 1} lacks the hazard ${hazard}`),
        one.step.tentative &&
          !one.place.earlier.some(hidesNeed) &&
          `step ${index + 1} is called tentative, and is certain`,
      ];
    }),
    ...lacking(ofHost(replay), listed).map((hazard) => `it lacks the hazard ${hazard}`),
  ];
}
