/** All that is checked of one host's plan. */
import type { Bond } from "../../model/bond.js";
import { named, sameSettings } from "../../model/compare.js";
import { type Attachment, attachmentOf, type Layout, layoutDelta, sameAttachment } from "../../model/layout.js";
import { MARKERS } from "../../model/marker.js";
import { affectsService, changesNetworks, isDisruptive, isUpgradeOrEnroll } from "../operations.js";
import { layoutChanges } from "../wiring/changes.js";
import { touchedNetworks } from "../wiring/transition.js";
import { meetsAgents, uncalledFor, unmetSettings, unmetWiring } from "./declared.js";
import { factObjections, frameObjections } from "./frame.js";
import { hazardObjections } from "./hazards.js";
import { blank } from "./layout-lines.js";
import { lineObjections, mistakesTwins, shownEnd, syncedBy } from "./lines.js";
import type { Replay } from "./replay.js";
import { alike, type Objection, raised } from "./rule.js";
import { sightOf } from "./start.js";

const stepObjections = ({ played }: Replay): Objection[] =>
  played.flatMap(({ step: { operation }, rule, place }, index) =>
    raised([
      operation.kind !== "remove-agent" &&
        alike(operation, played[index - 1]?.step.operation) &&
        "repeats the one before it",
      ...(rule.objections?.(operation, place) ?? []),
    ]).map((objection) => `step ${index + 1} ${objection}`),
  );

/** A bond on the way may have given up or taken on only some of its slaves. */
function isOnTheWay(bond: Bond, ends: readonly Layout[]): boolean {
  const own = ends.flatMap(({ bonds }) => named(bonds, bond.name) ?? []);
  const staying = own[0]?.slaves.filter((slave) =>
    ends.every(({ bonds }) => named(bonds, bond.name)?.slaves.includes(slave)),
  );
  return (
    own.some(({ options }) => sameSettings(options, bond.options)) &&
    bond.slaves.every((slave) => own.some(({ slaves }) => slaves.includes(slave))) &&
    (staying ?? []).every((slave) => bond.slaves.includes(slave))
  );
}

/** Between two calls everything is as it was or as it will be, since the diff shows nothing else. */
function detours({ played, end: { layout: end } }: Replay): Objection[] {
  return played.flatMap(({ step: { operation }, place, after }, index) => {
    if (operation.kind !== "set-networks" && operation.kind !== "create-bond") return [];
    const from = place.before.layout;
    const delta = layoutDelta(from, after.layout);
    const isFinal = (one: Attachment): boolean => sameAttachment(one, attachmentOf(end, one.network) ?? blank("", ""));
    // A label may bring a network back.
    const isToStay = ({ network }: Attachment): boolean =>
      end.attachments.some(
        (one) => one.network === network && !end.labels.some((label) => label.interface === one.interface),
      );
    const networks =
      "layout" in operation
        ? [...delta.attachments.filter((one) => !isFinal(one)), ...delta.removedAttachments.filter(isToStay)]
        : [];
    const bonds = [
      ...delta.bonds.filter((bond) => !isOnTheWay(bond, "layout" in operation ? [from, end] : [end])),
      ...delta.removedBonds.filter(({ name }) => named(end.bonds, name)),
    ];
    return [...networks.map(({ network }) => network), ...bonds.map(({ name }) => name)].map(
      (name) => `step ${index + 1} changes ${name} in a way that its diff does not show`,
    );
  });
}

const firstLayout = ({ start, played }: Replay): Layout =>
  (played.find(({ step }) => step.operation.kind === "add-host")?.after ?? start).layout;

/** Only a host that is neither up nor in maintenance may be left to end as the engine finds it. */
function stateObjections({ plan, start, end }: Replay): Objection[] {
  const { state } = plan.desired;
  const kinds = plan.steps.flatMap(({ operation }) => (affectsService(operation) ? operation.kind : []));
  const isDecided =
    !start.exists ||
    ["up", "maintenance"].includes(start.status ?? "") ||
    (end.status === "maintenance" && kinds.includes("deactivate"));
  const comesUp = end.status === undefined && kinds.some((kind) => kind === "add-host" || kind === "approve");
  return [
    !state && isDecided && kinds.length > 0 && "its declaration does not say in which state it ends",
    (state === "maintenance" ? comesUp : state && kinds.lastIndexOf("install") > kinds.lastIndexOf("activate")) &&
      "its steps do not lead to the declared state",
  ];
}

function endObjections(replay: Replay): Objection[] {
  const { plan, end } = replay;
  if (!end.exists) return [];
  const isSeen = sightOf(plan) !== "unseen";
  const from = firstLayout(replay);
  const unmet = [
    ...unmetSettings(plan, end),
    !meetsAgents(plan.desired, end) && !mistakesTwins(replay) && "powerManagement.agents",
    ...(isSeen || plan.action === "replace" ? unmetWiring(plan, end) : []),
    ...(isSeen && plan.action === "replace" ? unmetWiring(plan, shownEnd(replay)) : []),
  ];
  return [
    ...unmet.map((field) => field && `its steps do not lead to the declared ${field}`),
    ...uncalledFor(layoutChanges(from, end.layout), plan, from, end.layout),
    ...stateObjections(replay),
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
  const stops =
    operations.some(({ kind }) => kind === "deactivate" || kind === "remove-host") ||
    operations.some(isUpgradeOrEnroll);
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
