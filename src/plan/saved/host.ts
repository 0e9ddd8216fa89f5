/** All that is checked of one host's plan. */
import { attachmentOf, type Layout, layoutDelta, sameAttachment } from "../../model/layout.js";
import { MARKERS } from "../../model/marker.js";
import { changesNetworks, isDisruptive } from "../operations.js";
import { layoutChanges } from "../wiring/changes.js";
import { touchedNetworks } from "../wiring/transition.js";
import { uncalledFor, unmetSettings, unmetWiring } from "./declared.js";
import { factObjections, frameObjections } from "./frame.js";
import { hazardObjections } from "./hazards.js";
import { lineObjections, shownEnd, syncedBy } from "./lines.js";
import type { Replay } from "./replay.js";
import { type Objection, raised } from "./rule.js";
import { sightOf } from "./start.js";

const stepObjections = ({ played }: Replay): Objection[] =>
  played.flatMap(({ step: { operation }, rule, place }, index) =>
    raised(rule.objections?.(operation, place) ?? []).map((objection) => `step ${index + 1} ${objection}`),
  );

/** A whole layout on the way holds each network as it was or as it will be, since the diff shows nothing else. */
function detours({ played, end }: Replay): Objection[] {
  return played.flatMap(({ step, place, after }, index) => {
    if (step.operation.kind !== "set-networks") return [];
    const { attachments, removedAttachments } = layoutDelta(place.before.layout, after.layout);
    const astray = [
      ...attachments.filter(
        (one) => !end.layout.attachments.some((last) => last.network === one.network && sameAttachment(last, one)),
      ),
      ...removedAttachments.filter(
        ({ network, interface: carrier }) =>
          attachmentOf(end.layout, network)?.interface === carrier &&
          !end.layout.labels.some((label) => label.interface === carrier),
      ),
    ];
    return astray.map(({ network }) => `step ${index + 1} changes ${network} in a way that its diff does not show`);
  });
}

const firstLayout = ({ start, played }: Replay): Layout =>
  (played.find(({ step }) => step.operation.kind === "add-host")?.after ?? start).layout;

function endObjections(replay: Replay): Objection[] {
  const { plan, start, end } = replay;
  if (!end.exists) return [];
  const isSeen = sightOf(plan) !== "unseen";
  const from = firstLayout(replay);
  const unmet = [
    ...unmetSettings(plan, end),
    ...(isSeen || plan.action === "replace" ? unmetWiring(plan, end) : []),
    ...(isSeen && plan.action === "replace" ? unmetWiring(plan, shownEnd(replay)) : []),
  ];
  const deactivates = plan.steps.some(({ operation }) => operation.kind === "deactivate");
  return [
    ...unmet.map((field) => field && `its steps do not lead to the declared ${field}`),
    ...uncalledFor(layoutChanges(from, end.layout), plan, from, end.layout),
    !plan.desired.state &&
      (end.status === "maintenance" ? deactivates : start.status === "maintenance" && end.status === "up") &&
      "its steps change its status, and no state is declared",
    end.unsaved && "its networks are left unsaved",
    ...Object.values(MARKERS).map((marker) => end.markers.includes(marker) && `it is left with the tag ${marker}`),
  ];
}

function interruptionObjections(replay: Replay): Objection[] {
  const { plan, played, end } = replay;
  const operations = plan.steps.map(({ operation }) => operation);
  const from = played.find(({ step }) => changesNetworks(step.operation))?.place.before.layout ?? end.layout;
  const isSure = sightOf(plan) === "seen" && replay.start.values.cluster === plan.cluster;
  const cutsTraffic =
    isSure && touchedNetworks(from, end.layout, syncedBy(replay)).some((name) => attachmentOf(from, name));
  const stops = operations.some(({ kind }) => kind === "deactivate" || kind === "remove-host");
  return [
    plan.id !== null &&
      (stops || cutsTraffic) &&
      !plan.interrupts &&
      "its steps interrupt it, and it says that they do not",
    plan.interrupts &&
      (plan.id === null || !operations.some(isDisruptive)) &&
      "it says that its steps interrupt it, and none does",
  ];
}

/** Each check rests on those before it, and the plainest cause comes first. */
const CHECKS = [
  frameObjections,
  factObjections,
  lineObjections,
  stepObjections,
  detours,
  endObjections,
  hazardObjections,
  interruptionObjections,
];

export function hostDisagreements(replay: Replay): string[] {
  for (const check of CHECKS) {
    const found = raised(check(replay));
    if (found.length > 0) return found.map((objection) => `on ${replay.plan.name}, ${objection}`);
  }
  return [];
}
