/** The rows of a kind's table as a file writes them. */
import type { Fields, Value } from "../config/checks/check-data.js";
import { meansAbsent } from "../config/schema/file-format.js";
import { NONE } from "../kinds/codecs.js";
import {
  defaultOf,
  isSame,
  isSettings,
  keyPath,
  type Row,
  rowsOf,
  unmet,
  type Values,
  type Written,
} from "../kinds/field.js";
import { type Kind, offers } from "../kinds/kind.js";
import { named, type Settings } from "../model/compare.js";
import type { CurrentDefinitions, Release } from "../model/definitions/current.js";
import { leaveOut, SECRET_REASON, settingFields, settingsMayHoldSecret, withValueAt } from "./draft.js";

/** What one entry of a section is written against, and the notes above it. */
export interface TableContext {
  readonly release: Release;
  /** Without these, a link is trusted to name its target. */
  readonly definitions?: CurrentDefinitions;
  readonly dataCenter?: string;
  readonly notes: string[];
}

export function asValue(written: Written): Value {
  if (typeof written !== "object") return written;
  if (Array.isArray(written)) return written.map(asValue);
  const entries = Object.entries(written).filter(([, value]) => value !== undefined);
  return new Map(entries.map(([key, value]) => [key, asValue(value)]));
}

/** Why a file cannot say these settings, if it cannot. */
export function whySettingsUnwritable(settings: Settings): string | undefined {
  if (settingsMayHoldSecret(settings)) return SECRET_REASON;
  return Object.values(settings).some(meansAbsent) ? 'A value cannot be "absent".' : undefined;
}

/** Why a file cannot say a value, if it cannot. */
export function whyUnwritable(
  { field: { codec }, value }: Row,
  { definitions, dataCenter }: Pick<TableContext, "definitions" | "dataCenter"> = {},
): string | undefined {
  const shown = codec.show(value);
  if (isSettings(shown)) return whySettingsUnwritable(shown);
  if (typeof value !== "string") return undefined;
  if (codec.parse(value, () => {}) === null) return `A file would read its name as "${NONE}".`;
  const isUnlisted = definitions && codec.target && !named(codec.target.among(definitions, dataCenter), value);
  return isUnlisted ? "The engine does not name it." : undefined;
}

export function rowValue({ field: { codec }, value }: Row): Value {
  const shown = codec.show(value);
  return isSettings(shown) ? settingFields(shown) : asValue(codec.format(value));
}

/** Of a mapping that another definition completes, only the entries that differ from that one's. */
function ownPart(row: Row, live: Values, { definitions }: TableContext): Row {
  const defaults = definitions && row.field.defaultsFrom?.of(live, definitions);
  return defaults ? { ...row, value: unmet(Object(row.value), defaults) } : row;
}

/** What differs from a new definition. `above` is how the notes name what holds the fields. */
export function tableFields(kind: Kind, live: object, context: TableContext, above = ""): Fields {
  let fields: Fields = new Map();
  for (const row of rowsOf(kind.fields, live).map((one) => ownPart(one, live as Values, context))) {
    const { key, field, value } = row;
    const usual = field.initial?.(live as Values) ?? (field.defaultsFrom ? {} : defaultOf(field, context.release));
    const isWanted = field.isImported?.(live as Values, context.definitions) ?? !isSame(value, usual);
    if (!isWanted || !offers(context.release, field)) continue;
    const reason = whyUnwritable(row, context);
    if (reason) leaveOut(context.notes, above + key, reason);
    else fields = withValueAt(fields, keyPath(key), rowValue(row));
  }
  return fields;
}
