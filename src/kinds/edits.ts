/** Joins the tables to operations, which saved plans store, and to the live definitions. */

import { named } from "../model/compare.js";
import type { Named } from "../model/current.js";
import type { CurrentDefinitions, DefinedFleet } from "../model/definitions/current.js";
import { dataCenterNamed, networkIn } from "../model/definitions/find.js";
import {
  type DefinitionOperation,
  type EditOperation,
  OPERATIONS,
  type Place,
  placeOf,
} from "../model/definitions/operation.js";
import { need } from "../model/unread.js";
import { keyPath, type LinkTarget, rowsOf, type Table, unmet, type Values } from "./field.js";
import { kindOf } from "./index.js";
import { type Edit, engineWideOf, type Kind, offers } from "./kind.js";
import { domainValues } from "./storage-domain.js";

/** All that the engine shows of a kind. */
export const tableOf = ({ fields, reported }: Kind): Table => ({ ...fields, ...reported });

/** The two operations that create a data center and a cluster store some fields beside `fields`. */
function fieldsOf(operation: DefinitionOperation): Values {
  if (operation.kind === "add-data-center") return { ...operation.fields, level: operation.level };
  if (operation.kind === "add-cluster")
    return { ...operation.fields, level: operation.level, cpuType: operation.cpuType };
  return "fields" in operation ? { ...operation.fields } : {};
}

/** Undefined for an operation with a call of its own, such as one that renames or assigns a network. */
export function editOf(operation: EditOperation): Edit;
export function editOf(operation: DefinitionOperation): Edit | undefined;
export function editOf(operation: DefinitionOperation): Edit | undefined {
  const { verb } = OPERATIONS[operation.kind];
  return verb && { ...placeOf(operation), verb, fields: unmet(fieldsOf(operation), {}) };
}

/** The definitions among which a place is. */
export function listAt(fleet: DefinedFleet, place: Omit<Place, "name">): readonly Named[] {
  switch (place.kind) {
    case "dataCenter":
      return fleet.definitions.dataCenters;
    case "cluster":
      return fleet.clusters;
    case "network":
      return dataCenterNamed(fleet, place.dataCenter)?.networks ?? [];
    case "vnicProfile":
      return networkIn(fleet, place)?.vnicProfiles ?? [];
    case "storageDomain": {
      const home = dataCenterNamed(fleet, place.dataCenter);
      return need(fleet, "storageDomains").map((one) => ({
        id: one.id,
        name: one.name,
        ...domainValues(one, home?.id),
      }));
    }
    default:
      return engineWideOf(fleet, place.kind);
  }
}

export const liveAt = (fleet: DefinedFleet, place: Place): (Named & Values) | undefined =>
  named(listAt(fleet, place), place.name) as (Named & Values) | undefined;

export interface Link {
  readonly key: string;
  readonly target: LinkTarget;
  readonly name: string;
}

/** The links among the values of a definition. */
export const linksIn = (kind: Kind, values: object): Link[] =>
  rowsOf(kind.fields, values).flatMap(({ key, field: { codec }, value }) =>
    codec.target && typeof value === "string" ? { key, target: codec.target, name: value } : [],
  );

/** The engine-wide kinds that must be read to make sense of these values. */
export const kindsLinkedFrom = (kind: string, values: object): string[] => [
  ...linksIn(kindOf({ kind }), values).flatMap(({ target }) => target.kind ?? []),
  ...rowsOf(kindOf({ kind }).fields, values).flatMap(({ field }) => field.defaultsFrom?.kind ?? []),
];

/** The engine-wide definitions that these clusters link to. */
export function linkedFrom<T extends { readonly name: string }>(
  clusters: readonly object[],
  engineWide: Readonly<Record<string, readonly T[]>>,
): Record<string, T[]> {
  const links = clusters.flatMap((cluster) => linksIn(kindOf({ kind: "cluster" }), cluster));
  const isLinked = (kind: string, { name }: T): boolean =>
    links.some((one) => one.target.kind === kind && one.name === name);
  return Object.fromEntries(
    Object.entries(engineWide).map(([kind, all]) => [kind, all.filter((one) => isLinked(kind, one))]),
  );
}

/** A link keeps its id if the engine does not list the target, and is unknown if the targets were not read. */
export function withLinkNames<Live extends object>(
  kind: Kind,
  live: Live,
  definitions: CurrentDefinitions,
  dataCenter?: string,
): Live {
  const names = linksIn(kind, live).map(({ key, target, name: id }) => {
    const targets = target.among(definitions, dataCenter);
    return [key, targets && (targets.find((one) => one.id === id)?.name ?? id)];
  });
  const linked = { ...live, ...Object.fromEntries(names) };
  const completed = rowsOf(kind.fields, linked)
    .filter(({ field }) => field.defaultsFrom)
    .map(({ key, field, value }) => {
      const defaults = offers(definitions.release, field) ? field.defaultsFrom?.of(linked, definitions) : undefined;
      return [key, defaults && { ...defaults, ...Object(value) }];
    });
  return { ...linked, ...Object.fromEntries(completed) };
}

/** What a request for an edit has to restate, since the engine would reset it. A new definition is left to its defaults. */
export function restatedBy(edit: Edit, fleet: DefinedFleet): Values {
  const { fields } = kindOf(edit);
  const live = edit.verb === "update" ? liveAt(fleet, edit) : undefined;
  const sent = Object.keys(edit.fields).filter((key) => live || !fields[key]?.createOnly);
  const isSent = (cause: string): boolean => sent.some((key) => key === cause || keyPath(key)[0] === cause);
  const reset = Object.entries(fields).filter(
    ([, field]) => field.resetBy?.some(isSent) && offers(fleet.definitions.release, field),
  );
  return Object.fromEntries(reset.map(([key, field]) => [key, live?.[key] ?? field.default]));
}
