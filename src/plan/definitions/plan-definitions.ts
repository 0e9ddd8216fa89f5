/** Plans a whole apply: the definitions that come first, then the hosts on what those leave, then the rest. */

import { type Settings, sameList } from "../../model/compare.js";
import type { Cluster, CurrentHost } from "../../model/current.js";
import { HOST_DEFAULTS } from "../../model/defaults.js";
import type { DefinedFleet } from "../../model/definitions/current.js";
import type { Definition, DefinitionPlan } from "../../model/definitions/plan.js";
import type { DesiredFleet } from "../../model/desired.js";
import { groupBy } from "../../model/group-by.js";
import type { Note, PlanOptions } from "../../model/plan.js";
import { someOf } from "../../model/some-of.js";
import type { HostDraft } from "../draft.js";
import { type FleetDraft, planChanges } from "../plan-changes.js";
import { isSelected } from "../selection.js";
import { beforeOf, formerly } from "./before.js";
import { type Consequences, consequencesOf } from "./consequences.js";
import { DefinitionFindings, type Task } from "./draft.js";
import { endStateProblems } from "./end-state.js";
import { changesBetween, factsOf, observedIn, watchedIn } from "./facts.js";
import { markNetworks, withHostsBehind } from "./implied-networks.js";
import { listTasks } from "./list-tasks.js";
import { localCrowding } from "./local-hosts.js";
import { folded } from "./push-rules.js";
import { play } from "./pushes.js";
import { comesBeforeHosts, inOrder } from "./schedule.js";
import { type SelectedDefinitions, selectDefinitions } from "./selection.js";

export interface ProjectedTask extends Task, Consequences {
  /** The fleet that the operation meets. */
  readonly fleet: DefinedFleet;
}

export interface DefinitionDraft extends Omit<DefinitionPlan, "steps"> {
  readonly steps: readonly ProjectedTask[];
}

export interface WholeDraft extends FleetDraft {
  readonly selected: SelectedDefinitions;
  readonly definitions: readonly DefinitionDraft[];
  /** About declared keys that no apply changes. A drift check shows these too. */
  readonly unmanagedNotes: readonly Note[];
}

/** Only what the checks of definitions look at is filled in. */
function endOf({ input: { desired, current, targetCluster }, goal, layout, steps }: HostDraft): CurrentHost {
  const { name } = desired;
  const host: CurrentHost = current ?? {
    id: "",
    name,
    address: "",
    clusterId: "",
    status: "up",
    comment: "",
    port: HOST_DEFAULTS.port,
    spm: false,
    runningVms: 0,
    powerManagement: { enabled: false, proxies: [] },
    hardware: {},
    markers: [],
    notListed: ["networks"],
  };
  const networking = layout
    ? { devices: [], outOfSync: [], attachmentIds: [], ...host.networking, layout }
    : host.networking;
  // What a host runs after an upgrade is not known yet.
  const isRenewed = steps.some(({ operation }) => operation.kind === "upgrade");
  const hardware = isRenewed ? { ...host.hardware, agentVersion: undefined, libvirtVersion: undefined } : host.hardware;
  const status = goal === "up" || goal === "maintenance" ? goal : host.status;
  return { ...host, name, status, clusterId: targetCluster.id, networking, hardware };
}

export function afterHosts(fleet: DefinedFleet, drafts: readonly HostDraft[]): DefinedFleet {
  const changing = new Set(drafts.map(({ input }) => input.current?.id));
  const staying = drafts.filter(({ action }) => action !== "remove").map(endOf);
  return { ...fleet, hosts: [...fleet.hosts.filter(({ id }) => !changing.has(id)), ...staying] };
}

/** What becomes of the definition itself, from the fleet before a whole apply to the one after it. */
export function diffOf(
  definition: Definition,
  steps: readonly Pick<ProjectedTask, "operation" | "fleet">[],
  first: DefinedFleet,
  last: DefinedFleet,
  observed?: Settings,
): Pick<DefinitionPlan, "action" | "changes"> {
  const former = formerly(definition, steps);
  // The management network of a new data center is there by the time that it is edited.
  const before = factsOf(former, first) ?? factsOf(former, steps[0]?.fleet ?? first);
  const after = factsOf(definition, last);
  // An older plan has no line for a field that it did not know, and that goes with its owner.
  const watched = new Set(observed && before ? watchedIn(observed, before) : before);
  const known = before?.filter((fact) => watched.has(fact) || after?.some(({ path }) => sameList(path, fact.path)));
  return { action: !before ? "add" : after ? "change" : "remove", changes: changesBetween(known, after) };
}

const keyOf = ({ definition }: Task): string =>
  JSON.stringify([definition.kind, definition.dataCenter, definition.name]);

/** In the order of `listed`, from which the applier gets the order of the steps back. */
function draftsOf(
  listed: readonly Task[],
  steps: readonly ProjectedTask[],
  first: DefinedFleet,
  last: DefinedFleet,
): DefinitionDraft[] {
  const grouped = groupBy(steps, keyOf);
  return [...new Set(listed.map(keyOf))].flatMap((key) => {
    const own = grouped.get(key);
    if (!own) return [];
    const [{ definition }] = own;
    const { action, changes } = diffOf(definition, own, first, last);
    const former = formerly(definition, own);
    return {
      ...definition,
      action,
      changes: [...changes, ...own.flatMap((step) => step.changes)],
      steps: own,
      observed: observedIn(factsOf(former, first)),
      before: beforeOf(former, first),
    };
  });
}

export function planWhole(desired: DesiredFleet, current: DefinedFleet, options: PlanOptions): WholeDraft {
  const findings = new DefinitionFindings();
  const selected = selectDefinitions(desired, options, current);
  const listed = listTasks(selected, desired.hosts, current, findings);
  const unmanagedNotes = [...findings.notes];
  const tasks = inOrder(listed);
  const first = play(tasks.filter(comesBeforeHosts), current);
  const prepared = markNetworks(first.after, selected, tasks);
  const hosts = planChanges(withHostsBehind(desired, prepared), prepared, options);
  const drafts = hosts.ordered.map(({ draft }) => draft);
  const rest = tasks.filter((task) => !comesBeforeHosts(task));
  const refused = hosts.compared.flatMap(({ draft }) =>
    draft?.steps.length === 0 && draft.findings.refusals.length > 0 ? draft : [],
  );
  const { steps: later, after: last } = play(rest, afterHosts(prepared, [...drafts, ...refused]));
  const whole = {
    first: current,
    last,
    planned: new Set([...drafts, ...refused].map(({ input }) => input.current?.id)),
  };
  const blamed = new Set<string>();
  const steps = [...first.steps, ...later].map((step) => ({ ...step, ...consequencesOf(step.operation, step.fleet) }));

  // A host that is refused would only be blamed again by the steps that count on it.
  for (const { operation, path, problems, notes, pushes, reconfigures } of steps.filter(
    (step) => comesBeforeHosts(step) || hosts.refusals.length === 0,
  )) {
    const lasting = problems.length > 0 ? [] : endStateProblems(operation, pushes, whole);
    for (const { host, code } of lasting) blamed.add(`${code} ${host}`);
    for (const problem of [...problems, ...folded(lasting)])
      findings.problems.push({ ...problem, path: [...path, ...(problem.path ?? [])] });
    const spared = reconfigures.filter((host) => !isSelected({ exclude: options.exclude }, [host], []));
    if (spared.length > 0) {
      const message = `The engine would reconfigure ${someOf(spared)}, which --exclude leaves out.`;
      findings.refuse(
        "conflicting-flags",
        path,
        message,
        "Drop --exclude, or use --target, which leaves definitions alone.",
      );
    }
    for (const note of notes) findings.note(note);
  }
  // What an edit holds against a host is said once, at the edit.
  const ofHosts = hosts.refusals.filter(({ host, code }) => !blamed.has(`${code} ${host}`));
  return {
    ...hosts,
    refusals: [...findings.problems, ...ofHosts, ...localCrowding(drafts, prepared)],
    notes: [...findings.notes, ...hosts.notes],
    selected,
    unmanagedNotes,
    definitions: draftsOf(listed, steps, current, last),
  };
}

/** Where apply may have to work on hosts after this step: to mend a push, or to apply a new default route. */
export const clustersToRollOut = ({ pushes, reroute }: ProjectedTask): Cluster[] =>
  [...pushes, ...(reroute ? [reroute] : [])].map(({ cluster }) => cluster);
