/** Plays a host's stored operations, and finds the effects that its diff does not show. */
import { optionNumber } from "../../model/bond.js";
import { named, sorted } from "../../model/compare.js";
import type { DesiredHost } from "../../model/desired.js";
import type { HostState } from "../../model/host-state.js";
import { attachmentOf } from "../../model/layout.js";
import { NO_LAYOUT } from "../../model/layout-after.js";
import type { Operation } from "../../model/operation.js";
import type { Change, FieldValue, HostPlan } from "../../model/plan.js";
import { diffField, isAboutLayout, sameValue } from "../changes.js";
import { afterOperation, changesTags } from "../host/after-operation.js";
import { HIDDEN_AGENT } from "../host/agent-places.js";
import { agentChanges } from "../host/fence-agents.js";
import { fieldsBetween } from "../host/fields.js";
import { powerChanges } from "../host/power.js";
import { HOST_JOBS } from "../host/upgrade-or-enroll.js";
import { agentsSent, changesNetworks, revealsState } from "../operations.js";
import { layoutChanges } from "../wiring/changes.js";
import { withoutInterimNames } from "../wiring/interim-bond.js";
import { alike } from "./frame.js";

/** A host's plan, whose steps need not be encoded as calls. */
type Outline = Omit<HostPlan, "steps"> & { readonly steps: readonly { readonly operation: Operation }[] };

/** Releases differ in which bond options they call by name, and in the order of lists that have none. */
function meaningOf([section, , key = "", option = key]: Change["path"], value: FieldValue | null): FieldValue | null {
  if (typeof value === "string") return section === "bonds" ? optionNumber(option, value) : value;
  return value && section !== "networks" && section !== "powerManagement" ? sorted(value) : value;
}

/** Whether the diff has a line for this field, with the same value on these sides. */
export function isShown(change: Change, diff: readonly Change[], sides: readonly ("before" | "after")[]): boolean {
  const { path } = change;
  const agrees = (line: Change): boolean =>
    sides.every((side) => sameValue(meaningOf(path, line[side]), meaningOf(path, change[side])));
  return diff.some((line) => sameValue(line.path, path) && agrees(line));
}

export const hidesAgent = (diff: readonly Change[]): boolean => diff.some(({ path }) => sameValue(path, HIDDEN_AGENT));

export const describeChange = ({ field, before, after }: Change): string =>
  `${field} from ${[before ?? "nothing"].flat().join(", ")} to ${[after ?? "nothing"].flat().join(", ")}`;

const layoutEffects = (from: HostState | undefined, to: HostState | undefined): Change[] =>
  layoutChanges(from?.layout ?? NO_LAYOUT, to?.layout ?? from?.layout ?? NO_LAYOUT);

/** API v4 detaches a network that a call wrongly takes for unmanaged. */
const disowns = (operation: Operation, { layout = NO_LAYOUT }: HostState): boolean =>
  "layout" in operation &&
  operation.layout.attachments.some(({ network, unmanaged }) => unmanaged && !attachmentOf(layout, network)?.unmanaged);

function isDeclared({ path: [section, name, key = ""], after }: Change, { bonds, networks }: DesiredHost): boolean {
  const declared = named<{ name: string }>(section === "bonds" ? bonds : networks, name) ?? {};
  return after !== null && after !== "none" && key !== "options" && (section === "labels" || key in declared);
}

/** Network steps after an installation, a move or a wait are a forecast: apply plans them again from the declaration. */
function networkEffects(plan: Outline, start: HostState | undefined, end: HostState): Change[] {
  const effects = layoutEffects(start, end);
  const isResynced = ({ path }: Change): boolean =>
    plan.changes.some((line) => sameValue(line.path, ["networks", `${path[1]}`, "sync"]));
  if (isForecast(plan)) return effects.filter((effect) => isDeclared(effect, plan.desired) && !isResynced(effect));
  // A network that leaves takes along whatever address the machine runs, which may not be the one on record.
  const stays = (network: string | undefined): boolean =>
    end.layout?.attachments.some((one) => one.network === network) ?? true;
  return effects.filter(
    ({ path: [section, name, key] }) => section !== "networks" || key === "interface" || stays(name),
  );
}

function isForecast({ steps }: Outline): boolean {
  const first = steps.find(({ operation }) => changesNetworks(operation) || revealsState(operation));
  return first !== undefined && revealsState(first.operation);
}

/** What differs between the host before the first step and after the last. */
export function effectsOf(plan: Outline, start: HostState | undefined): Change[] {
  const end = plan.steps.reduce((host, { operation }) => afterOperation(host, operation), start);
  if (!end)
    return [...diffField(["address"], start?.fields.address, null), ...diffField(["cluster"], start?.cluster, null)];
  const isReplaced = plan.action === "replace";
  const hasGoal = plan.action === "change" && ["up", "maintenance"].includes(start?.status ?? "");
  // A replaced host's agents are shown as they differ from the old ones, and a hidden agent has one line for all.
  const hasAgentLines = !isReplaced && !hidesAgent(plan.changes);
  return [
    ...fieldsBetween(start?.fields ?? { name: plan.name }, end.fields),
    ...diffField(["cluster"], start?.cluster, end.cluster),
    ...diffField(["port"], start?.port, end.port ?? start?.port),
    ...(hasGoal ? diffField(["status"], start?.status, end.status) : []),
    ...(isReplaced ? [] : diffField(["hostedEngine"], start?.hostedEngine, end.hostedEngine)),
    ...powerChanges(start?.power, end.power).filter(({ after }) => after !== null || !isReplaced),
    ...(hasAgentLines ? agentChanges(start?.agents ?? [], end.agents ?? [], false) : []),
    ...(end.tags ? diffField(["tags"], sorted(start?.tags ?? []), sorted(end.tags)) : []),
    ...networkEffects(plan, start, end),
  ];
}

/** The fields that an operation needs a line for, although it leaves the host as it was. */
function fieldsNeeded(operation: Operation, plan: HostPlan, start: HostState | undefined): string[] {
  if (operation.kind === "upgrade" || operation.kind === "enroll-certificate")
    return HOST_JOBS[operation.kind].line.map(({ field }) => field);
  if (operation.kind === "install") return start?.status === "install_failed" ? [] : ["installation"];
  return "sync" in operation && !isForecast(plan) ? operation.sync.map((network) => `networks.${network}.sync`) : [];
}

/** Between two calls everything is as it was, as it will be, or off the host on its way to another place. */
function isDetour({ path, after }: Change, operation: Operation, plan: HostPlan, end: HostState | undefined): boolean {
  if (after === null || after === "none") {
    const isChanged = plan.changes.some((line) => line.path[0] === path[0] && line.path[1] === path[1]);
    return !isChanged && operation.kind !== "remove-label";
  }
  // A network that is applied again may need DHCP for a moment, to take the default route.
  if (after === "dhcp" && "sync" in operation && operation.sync.includes(`${path[1]}`)) return false;
  if (path[0] === "labels" || path[2] === "slaves") return !plan.changes.some((line) => sameValue(line.path, path));
  return !layoutEffects(undefined, end).some((line) => sameValue(line.path, path) && sameValue(line.after, after));
}

/** A bond that is made anew has another name between two calls. */
const underOwnNames = (host: HostState | undefined, { desired }: HostPlan): HostState | undefined =>
  host?.layout ? { ...host, layout: withoutInterimNames(host.layout, desired.bonds) } : host;

/** Whether the operation changes a part of the host that the plan has not read. */
function isBlind(operation: Operation, start: HostState): boolean {
  if (changesNetworks(operation)) return !start.layout;
  if (changesTags(operation)) return !start.tags;
  return (operation.kind === "remove-agent" || agentsSent(operation).length > 0) && !start.agents;
}

function* stepContradictions(plan: HostPlan, start: HostState | undefined): Generator<string> {
  const states = [start];
  for (const { operation } of plan.steps) states.push(afterOperation(states.at(-1), operation));
  const end = states.at(-1);
  const isCertain = !isForecast(plan);
  for (const [index, { operation, hazards }] of plan.steps.entries()) {
    const step = `step ${index + 1}`;
    const host = states[index];
    if ((host === undefined) !== (operation.kind === "add-host")) yield `${step} comes while the host does not exist`;
    if (start && isCertain && isBlind(operation, start)) yield `${step} changes a part of the host that was not read`;
    if (host && isCertain && disowns(operation, host)) yield `${step} takes a managed network for unmanaged`;
    if (
      isCertain &&
      operation.kind === "create-bond" &&
      !alike(operation.bond, named(end?.layout?.bonds, operation.bond.name))
    ) {
      yield `${step} makes ${operation.bond.name} otherwise than the diff shows`;
    }
    const isBriefStop = operation.kind === "deactivate" && host?.status === "up" && end?.status === "up";
    if (isBriefStop && plan.action === "change" && !plan.drain && !hazards.includes("maintenance"))
      yield `${step} lacks the hazard maintenance`;
    for (const field of fieldsNeeded(operation, plan, start)) {
      if (!plan.changes.some((line) => line.field === field)) yield `${step} needs a line for ${field} in the diff`;
    }
    if (!isCertain) continue;
    for (const effect of layoutEffects(underOwnNames(host, plan), underOwnNames(states[index + 1], plan))) {
      if (isDetour(effect, operation, plan, end))
        yield `${step} changes ${describeChange(effect)}, which the diff does not show`;
    }
  }
  for (const marker of end?.markers ?? [])
    if (!start?.markers.includes(marker)) yield `it is left with the tag ${marker}`;
}

/** All that the steps do to this host and the plan does not show, in words. `start` is undefined for a new host. */
export function unshownEffects(plan: HostPlan, start: HostState | undefined): string[] {
  if (start && ![plan.name, plan.desired.renamedFrom].includes(start.fields.name))
    return [`it is about the host ${start.fields.name}`];
  // A host that was between two statuses may have reached the second.
  const isGuessed = (effect: Change): boolean =>
    plan.action === "replace" || effect.field === "status" || (isAboutLayout(effect) && isForecast(plan));
  const unshown = effectsOf(plan, start).filter(
    (effect) => !isShown(effect, plan.changes, isGuessed(effect) ? ["after"] : ["before", "after"]),
  );
  return [
    ...unshown.map((effect) => `its steps change ${describeChange(effect)}, which its diff does not show`),
    ...stepContradictions(plan, start),
  ];
}
