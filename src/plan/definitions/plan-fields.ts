/** Which of the declared fields of a definition must be sent. The table of its kind decides. */

import {
  defaultOf,
  type Field,
  isSame,
  keyPath,
  type Row,
  rowsOf,
  unmet,
  type Values,
  valuesOf,
} from "../../kinds/field.js";
import { type Kind, offers } from "../../kinds/kind.js";
import { requirementOf } from "../../model/boundaries.js";
import type { Release } from "../../model/definitions/current.js";
import type { KeyPath } from "../../model/desired.js";
import type { DefinitionFindings } from "./draft.js";
import type { Schedule } from "./schedule.js";

export interface Planning {
  readonly schedule: Schedule;
  readonly findings: DefinitionFindings;
}

/** An engine that lacks the field behaves as if it had this value. */
const isDefault = ({ field, value }: Row, release: Release): boolean =>
  !field.initial && isSame(value, defaultOf(field, release));

/** An empty field is not sent for a new definition, nor is a default that the engine may have no element for. */
const goesWithoutSaying = (row: Row, release: Release): boolean =>
  isDefault(row, release) && (row.field.since !== undefined || isEmptyValue(row.field, row.value));

function isEmptyValue({ codec }: Field, value: unknown): boolean {
  const shown = codec.show(value);
  return shown === null || isSame(shown, {});
}

/** The note for a value that is declared and only serves to create a definition. */
export function noteCreateOnly(
  findings: DefinitionFindings,
  { name: kind, noun }: Kind,
  name: string,
  { what, live, declared }: { what: string; live: unknown; declared: unknown },
): void {
  if (declared === undefined || isSame(declared, live)) return;
  const subject = `${noun.replace(/^./, (first) => first.toUpperCase())} ${name}`;
  findings.note(
    `${subject} has the ${what} ${live ?? "none"}, not ${declared}. That is set only when a ${noun} is created.`,
    { code: "create-only", definition: { kind, name } },
  );
}

/** In the order of `desired`. `live` is undefined for a definition that is to be created. */
export function fieldsToSend(
  kind: Kind,
  desired: { readonly name: string },
  live: object | undefined,
  path: KeyPath,
  { schedule, findings }: Planning,
): Values {
  const subject = `the ${kind.noun} ${desired.name}`;
  const { release } = schedule.fleet.definitions;
  const declared = rowsOf(kind.fields, desired, Object.keys(desired));
  const offered = declared.filter(({ field }) => offers(release, field));
  for (const row of declared) {
    const { since, gap } = row.field;
    if (since === undefined || offered.includes(row) || isDefault(row, release)) continue;
    findings.unsupported(
      [...path, ...keyPath(row.key)],
      `${row.key} on ${subject}`,
      gap?.requirement ?? requirementOf(since),
    );
  }
  const sent = offered.filter(({ field }) => field.xml !== undefined);
  const settled = (values: Values): Values =>
    kind.settle?.(values, live as Values | undefined, schedule.fleet) ?? values;
  if (!live) {
    for (const [key, { required }] of Object.entries(kind.fields)) {
      if (!required || declared.some((row) => row.key === key)) continue;
      findings.refuse(
        "missing-key",
        path,
        `The engine lacks ${subject}, and needs ${key} to create it.`,
        `Write ${key}.`,
      );
    }
    return settled(valuesOf(sent.filter((row) => !goesWithoutSaying(row, release))));
  }
  for (const { key, field, value } of rowsOf(kind.fields, desired, kind.firstFields)) {
    if (!field.createOnly) continue;
    noteCreateOnly(findings, kind, desired.name, {
      what: field.createOnly,
      live: (live as Values)[key],
      declared: value,
    });
  }
  return unmet(settled(valuesOf(sent.filter(({ field }) => !field.createOnly))), live);
}
