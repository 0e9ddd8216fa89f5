/** The rules that follow from the tables, and those that a kind brings in its own file. */
import { editOf, linksIn, listAt, liveAt } from "../../kinds/edits.js";
import { kindOf } from "../../kinds/index.js";
import type { Check, Edit } from "../../kinds/kind.js";
import { named } from "../../model/compare.js";
import type { DefinedFleet } from "../../model/definitions/current.js";
import type { DefinitionOperation } from "../../model/definitions/operation.js";
import { someOf } from "../../model/some-of.js";
import { didYouMean } from "../../model/suggest.js";
import { transitionOf } from "./project.js";

function linkChecks(edit: Edit, fleet: DefinedFleet): Check[] {
  return linksIn(kindOf(edit), edit.fields).flatMap(({ key, target, name }): Check[] => {
    const kind = target.kind === undefined ? undefined : kindOf({ kind: target.kind });
    const live = kind && liveAt(fleet, { kind: kind.name, name });
    if (live) return kind.checkLink?.(live, edit, fleet) ?? [];
    const known = target.among(fleet.definitions, edit.dataCenter) ?? [];
    const names = known.map((one) => one.name);
    const hint =
      didYouMean(name, names) ?? (kind?.section ? `List it under ${kind.section}.` : "Create it in the engine first.");
    const message = `The engine has no ${target.describe(edit.dataCenter)} named ${name}.`;
    return [["unknown-definition", !named(known, name), message, hint, key]];
  });
}

function usageCheck(removal: Edit, fleet: DefinedFleet): Check {
  const users = [kindOf({ kind: "dataCenter" }), kindOf({ kind: "cluster" })].flatMap((kind) =>
    listAt(fleet, { kind: kind.name })
      .filter((live) =>
        linksIn(kind, live).some(({ target, name }) => target.kind === removal.kind && name === removal.name),
      )
      .map(({ name }) => `${kind.noun} ${name}`),
  );
  return [
    "still-in-use",
    users.length > 0,
    `The ${kindOf(removal).noun} ${removal.name} cannot be removed, since it is used by ${someOf(users)}.`,
    "Declare another one there. If a new one takes over what this one has, do that in an apply of its own.",
  ];
}

export function tableChecks(operation: DefinitionOperation, fleet: DefinedFleet): Check[] {
  const edit = editOf(operation);
  if (!edit) return [];
  const own = kindOf(edit).check?.(transitionOf(edit, fleet), fleet) ?? [];
  if (own.some(([, isBroken]) => isBroken)) return own;
  return edit.verb === "remove" ? [usageCheck(edit, fleet)] : linkChecks(edit, fleet);
}
