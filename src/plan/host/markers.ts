import { named } from "../../model/compare.js";
import type { CurrentHost } from "../../model/current.js";
import { MARKERS } from "../../model/marker.js";
import type { Change } from "../../model/plan.js";
import { diffField } from "../changes.js";
import { type DraftStep, type HostInput, step } from "../draft.js";
import { assignTag } from "./tags.js";

type Marker = keyof typeof MARKERS;

const DEBTS: Readonly<Record<Marker, string>> = {
  unsaved: "a save",
  activate: "an activation",
  move: "the rest of a move",
};

export const isMarked = (current: CurrentHost | undefined, marker: Marker): boolean =>
  named(current?.markers, MARKERS[marker]) !== undefined;

export const mark = (input: HostInput, marker: Marker): DraftStep[] =>
  isMarked(input.current, marker)
    ? []
    : assignTag(input, MARKERS[marker], `note that ${DEBTS[marker]} is owed, in case this run dies`);

export const unmark = (marker: Marker): DraftStep =>
  step({ kind: "unassign-tag", tag: MARKERS[marker] }, `clear the note that ${DEBTS[marker]} is owed`);

/** The host's plan ends the activation that an earlier run owes. A rollback that parks the host leaves it owed. */
export const settlesActivation = ({ desired, current, purpose }: HostInput): boolean =>
  isMarked(current, "activate") && !(purpose === "rollback" && desired.state === "maintenance");

/** The host's plan brings its networks in line with the cluster that an earlier run has moved it to. */
export const settlesMove = ({ current, purpose }: HostInput): boolean =>
  isMarked(current, "move") && purpose !== "rollback";

/** What an earlier run began and did not finish. */
export const unfinishedChanges = (input: HostInput): Change[] => [
  ...diffField(["unfinished", "networks"], isMarked(input.current, "unsaved") ? "may be unsaved" : null, null),
  ...diffField(["unfinished", "activation"], settlesActivation(input) ? "owed by an earlier run" : null, null),
  ...diffField(["unfinished", "move"], settlesMove(input) ? "begun by an earlier run" : null, null),
];
