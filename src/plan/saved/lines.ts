/** The diff against the operations: every effect is a line with that value, and every line has a cause. */
import { optionNumber } from "../../model/bond.js";
import { named, sorted } from "../../model/compare.js";
import type { FenceAgent } from "../../model/current.js";
import { agentName, sameDevice } from "../../model/fence-agent.js";
import { attachmentOf, masterOf } from "../../model/layout.js";
import { MARKERS } from "../../model/marker.js";
import type { Change, FieldValue } from "../../model/plan.js";
import { diffField } from "../changes.js";
import { HIDDEN_AGENT } from "../host/agent-places.js";
import { agentChanges, pairAgents } from "../host/fence-agents.js";
import { addressKey } from "../host/fields.js";
import { changesNetworks, installs, revealsState } from "../operations.js";
import { definitionIn, factOf, itemsIn, observedOutside } from "./facts.js";
import { withLines } from "./layout-lines.js";
import type { Replay } from "./replay.js";
import { alike, type Objection } from "./rule.js";
import { powerValuesOf } from "./settings-rules.js";
import { changesBetween, NO_HOST, NO_LAYOUT, type Sketch } from "./sketch.js";
import { sightOf } from "./start.js";

/** What is compared of a value. Releases differ in which options they call by name, and some lists have no order. */
function meaningOf([section, , key = "", option = key]: Change["path"], value: FieldValue | null): unknown {
  if (typeof value === "string") return section === "bonds" ? optionNumber(option, value) : value;
  return value && section !== "networks" && section !== "powerManagement" ? sorted(value) : value;
}

const keyOf = ({ path, before, after }: Change): string =>
  JSON.stringify([path, meaningOf(path, before), meaningOf(path, after)]);

const isAboutAgents = ({ path }: Change): boolean => path[0] === "powerManagement" && path[1] === "agents";

/** The first release took two fence agents on one device for one. */
export const mistakesTwins = ({ isFirstRelease, start: { agents } }: Replay): boolean =>
  isFirstRelease && new Set(agents.map(agentName)).size < agents.length;

export const syncedBy = ({ plan }: Replay): string[] =>
  plan.steps.flatMap(({ operation }) => ("sync" in operation ? operation.sync : []));

/** The new host's agents, as the diff has them: with the old one's values where the file has none. */
function agentsKept({ plan, start, end, isFirstRelease }: Replay): readonly FenceAgent[] {
  const declared = plan.desired.powerManagement?.agents;
  if (!declared) return isFirstRelease ? start.agents : [];
  return pairAgents(start.agents, declared).flatMap(({ old, next }, index) => {
    const own =
      next &&
      (end.agents.filter((one) => sameDevice(one, next)).length > 1
        ? end.agents[index]
        : end.agents.find((one) => sameDevice(one, next)));
    return own
      ? {
          ...own,
          order: next.order ?? old?.order ?? own.order,
          options: next.options ? own.options : (old?.options ?? {}),
        }
      : [];
  });
}

/**
 * What the diff is to lead to. The steps of a replacement build on a guess, while the machine keeps its networks, so
 * there the diff is read as it stands and held against the declaration.
 */
export function shownEnd(replay: Replay): Sketch {
  const { plan, start, end, isFirstRelease } = replay;
  if (plan.action !== "replace") return end;
  const tags = isFirstRelease && !plan.desired.tags ? start.values.tags : (end.values.tags ?? []);
  const layout = sightOf(plan) === "assumed" ? end.layout : withLines(start.layout, plan.changes, "after");
  const keepsLabels = isFirstRelease || plan.desired.labels;
  return {
    ...end,
    values: { ...start.values, ...end.values, ...powerValuesOf(plan.desired.powerManagement ?? {}), tags },
    layout: keepsLabels ? layout : { ...layout, labels: [] },
    agents: agentsKept(replay),
  };
}

/** Of a guess, only what is declared is shown. */
function guessedLines({ plan, start, played }: Replay, end: Sketch): Change[] {
  const guess = (played.find(({ step }) => step.operation.kind === "add-host")?.after ?? start).layout;
  return changesBetween(NO_HOST, { ...NO_HOST, layout: end.layout }).filter(
    ({ path: [section, name = "", key = ""] }) =>
      section !== "networks" || !attachmentOf(guess, name) || key in (named(plan.desired.networks, name) ?? {}),
  );
}

function removalLines({ start, plan }: Replay): Change[] {
  const status = start.status ?? plan.changes.find(({ field }) => field === "status")?.before ?? "unknown";
  const gone = {
    address: start.values.address,
    cluster: start.values.cluster,
    status,
    hostedEngine: start.deployed || undefined,
  };
  return Object.entries(gone).flatMap(([field, value]) => diffField([field], value, null));
}

/** The surest of the ways in which an address on a device without a network is wiped. The engine knows the others. */
function wipedLines({ plan, start }: Replay, { layout }: Sketch): Change[] {
  return observedOutside(plan).flatMap(({ device, family, ip }) => {
    const isTaken = layout.attachments.some(({ network, interface: base }) => {
      const definition = definitionIn(plan, network);
      return (
        definition &&
        device === (definition.vlan === undefined ? base : `${base}.${definition.vlan}`) &&
        !attachmentOf(start.layout, network)
      );
    });
    const isGone = named(start.layout.bonds, device) && !named(layout.bonds, device);
    return ip && (isTaken || isGone || masterOf(layout, device))
      ? diffField(["interfaces", device, family], ip, null)
      : [];
  });
}

function effectLines(replay: Replay): Change[] {
  const { plan, start, played } = replay;
  if (plan.action === "remove") return removalLines(replay);
  const end = shownEnd(replay);
  const { state } = plan.desired;
  const isGuessed = sightOf(plan) === "assumed";
  const from = isGuessed ? { ...start, layout: NO_LAYOUT } : start;
  const isReplaced = plan.action === "replace";
  const isUnchanged = ({ field, before, after }: Change): boolean =>
    field === "address"
      ? addressKey(String(before)) === addressKey(String(after))
      : field === "name" && before === null;
  return [
    ...changesBetween(from, isGuessed ? { ...end, layout: NO_LAYOUT } : end).filter((line) => !isUnchanged(line)),
    ...(isGuessed ? guessedLines(replay, end) : wipedLines(replay, end)),
    ...(state && (isReplaced ? ["up", "maintenance"].includes(start.status ?? "") : start.status || !start.exists)
      ? diffField(["status"], start.status, state)
      : []),
    ...(start.deployed === end.deployed
      ? []
      : diffField(["hostedEngine"], start.exists ? start.deployed : null, end.deployed)),
    ...(isReplaced ? diffField(["installation"], "installed", "removed and added again") : []),
    ...diffField(["unfinished", "networks"], start.markers.includes(MARKERS.unsaved) ? "may be unsaved" : null, null),
    ...diffField(
      ["unfinished", "activation"],
      start.markers.includes(MARKERS.activate) ? "owed by an earlier run" : null,
      null,
    ),
    ...played.flatMap(({ step, rule, place }) => rule.lines?.(step.operation, place) ?? []),
  ];
}

/** A line that cannot be rebuilt from the facts, so that it is neither demanded nor compared as a whole. */
function isLoose(line: Change, replay: Replay): boolean {
  const { plan, start, end } = replay;
  const [section = "", name = "", key = ""] = line.path;
  // The diff starts from the address that the machine runs, and the facts hold the engine's record.
  const runsOtherwise = factOf(plan, `networks.${name}.sync`)?.includes(`${key}_`) ?? false;
  const isRebuilt = syncedBy(replay).includes(name) || !attachmentOf(end.layout, name) || plan.action === "replace";
  if (section === "networks" && runsOtherwise && isRebuilt) return true;
  if (isAboutAgents(line) && mistakesTwins(replay)) return true;
  if (plan.action !== "replace") return false;
  const isUnobserved =
    line.field in end.values && factOf(plan, section === "powerManagement" ? section : line.field) === undefined;
  return (
    isUnobserved || section === "permissions" || (isAboutAgents(line) && (start.hidesAgent || line.path[3] === "order"))
  );
}

/** A line about what the engine does by itself, or about what was not observed. It needs a step that can cause it. */
function hasCause(line: Change, replay: Replay): boolean {
  const { plan, start, end } = replay;
  const {
    path: [section, name = "", key],
    field,
    before,
    after,
  } = line;
  const operations = plan.steps.map(({ operation }) => operation);
  const isReplaced = plan.action === "replace";
  const sentAgents = operations.flatMap((one) =>
    one.kind === "update-agent"
      ? [one.agent]
      : one.kind === "set-power-management"
        ? (one.agents ?? one.firstAgent ?? [])
        : [],
  );
  if (field === "status")
    return (
      after === (plan.desired.state ?? null) && before === (start.status ?? before) && (isReplaced || !start.status)
    );
  if (field === "installation") {
    if (before === "under way") return after === "finished" && operations.some(({ kind }) => kind === "wait");
    return before === "installed" && after === "installed again" && operations.some(installs) && start.exists;
  }
  if (section === "interfaces") {
    const fact = observedOutside(plan).find(({ device, family }) => device === name && family === key);
    const isKnown = key?.endsWith(" gateway") || sightOf(plan) !== "seen" || (fact && (fact.ip ?? before) === before);
    return after === null && Boolean(isKnown) && operations.some((one) => changesNetworks(one) || revealsState(one));
  }
  if (section === "networks" && key === "sync") {
    const moves = start.values.cluster !== plan.cluster;
    const isSynced =
      syncedBy(replay).includes(name) || (isReplaced && (moves || itemsIn(factOf(plan, "out of sync")).includes(name)));
    return isSynced && after === "in sync" && (moves || before === (factOf(plan, field) ?? before));
  }
  if (isAboutAgents(line) && line.path[3] === "password") {
    const isSent = isReplaced || sentAgents.some((agent) => agent.password && key?.startsWith(agentName(agent)));
    return isSent && before === "(not readable)" && after === "(sent again)";
  }
  if (isAboutAgents(line) && line.path[3] === "flags")
    return after === null && start.agents.some((agent) => key?.startsWith(agentName(agent)));
  if (isLoose(line, replay) && section === "networks") {
    const ends = changesBetween(NO_HOST, { ...NO_HOST, layout: shownEnd(replay).layout });
    return (after === "none" ? null : after) === (ends.find((one) => one.field === field)?.after ?? null);
  }
  if (!isReplaced) return isLoose(line, replay);
  // What the engine forgets was not all observed.
  if (field === "powerManagement.enabled" && after === "false")
    return plan.desired.powerManagement?.enabled === undefined && before === "true";
  if (field === HIDDEN_AGENT.join(".")) return start.hidesAgent;
  if (isAboutAgents(line) && agentChanges(start.agents, end.agents, false).some((one) => alike(one, line))) return true;
  return (
    isLoose(line, replay) &&
    (section === "permissions" || isAboutAgents(line) || diffField([], after, end.values[field]).length === 0)
  );
}

const spelled = ({ field, before, after }: Change): string =>
  `${field} from ${[before ?? "nothing"].flat().join(", ")} to ${[after ?? "nothing"].flat().join(", ")}`;

export function lineObjections(replay: Replay): Objection[] {
  const { changes } = replay.plan;
  const effects = effectLines(replay);
  const [caused, shown] = [new Set(effects.map(keyOf)), new Set(changes.map(keyOf))];
  const isSpelling = ({ path, before, after }: Change): boolean =>
    alike(meaningOf(path, before), meaningOf(path, after));
  return [
    ...changes.map(
      ({ field, path }) => field !== path.join(".") && `the change of ${field} has the path of ${path.join(".")}`,
    ),
    ...effects.map(
      (line) =>
        !shown.has(keyOf(line)) &&
        !isSpelling(line) &&
        !isLoose(line, replay) &&
        `its steps change ${spelled(line)}, which its diff does not show`,
    ),
    ...syncedBy(replay).map(
      (network) =>
        !changes.some(({ field }) => field === `networks.${network}.sync`) &&
        `its steps re-apply ${network}, which its diff does not show`,
    ),
    ...changes.map(
      (line) =>
        !caused.has(keyOf(line)) && !hasCause(line, replay) && `its diff changes ${spelled(line)}, which no step does`,
    ),
  ];
}
