/** The operations on the definitions of a kind that belongs to no data center. */

import { liveAt } from "../../kinds/edits.js";
import { isEmpty, type Values } from "../../kinds/field.js";
import { type Edit, type Kind, offers, type Transition } from "../../kinds/kind.js";
import { requirementOf } from "../../model/boundaries.js";
import type { DesiredDefinition } from "../../model/definitions/desired.js";
import { fieldsToSend, type Planning } from "./plan-fields.js";
import { transitionOf } from "./project.js";

function editFor(kind: Kind, desired: DesiredDefinition, planning: Planning): Edit | undefined {
  const { fleet } = planning.schedule;
  const place = { kind: kind.name, name: desired.name };
  const path = [kind.section, desired.name];
  const live = liveAt(fleet, place);
  if (desired.absent) return live && { ...place, verb: "remove", fields: {} };
  if (kind.since && !offers(fleet.definitions.release, kind)) {
    planning.findings.unsupported(path, `the ${kind.noun} ${desired.name}`, requirementOf(kind.since));
    return undefined;
  }
  const fields = fieldsToSend(kind, desired, live, path, planning);
  return live && isEmpty(fields) ? undefined : { ...place, verb: live ? "update" : "add", fields };
}

/** An edit comes after those that it must follow. A removal that none has to follow waits for the end of the apply. */
export function planEngineWide(kind: Kind, declared: readonly DesiredDefinition[], planning: Planning): void {
  const { schedule } = planning;
  const { fleet } = schedule;
  const edits = declared.flatMap((desired) => editFor(kind, desired, planning) ?? []);
  const pending = new Set(edits.map((edit) => transitionOf(edit, fleet)));
  const add = (transition: Transition, stage: "engineWide" | "removals"): void => {
    const { verb, name, fields } = transition;
    pending.delete(transition);
    // Iterating the set itself skips what a deeper call has scheduled.
    for (const other of pending) {
      if (kind.mustFollow?.(transition, other, fleet.definitions.release)) add(other, "engineWide");
    }
    const task = { definition: { kind: kind.name, name }, path: [kind.section, name] };
    if (verb === "remove") {
      schedule.add({ ...task, stage, operation: { kind: "remove-definition", of: kind.name, name } });
      return;
    }
    const late = kind.waitsForClusters?.(transition, fleet) ?? [];
    const operation = { kind: `${verb}-definition`, of: kind.name, name } as const;
    const part = (isLate: boolean): Values =>
      Object.fromEntries(Object.entries(fields).filter(([key]) => late.includes(key) === isLate));
    if (late.length === 0 || !isEmpty(part(false)))
      schedule.add({ ...task, stage, operation: { ...operation, fields: part(false) } });
    if (late.length > 0) schedule.add({ ...task, stage: "releases", operation: { ...operation, fields: part(true) } });
  };
  for (const transition of pending) if (transition.verb !== "remove") add(transition, "engineWide");
  for (const removal of pending) add(removal, "removals");
}
