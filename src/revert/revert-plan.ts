import type { Fields } from "../config/checks/check-data.js";
import { type Draft, fieldsOf, unlessEmpty, withValueAt } from "../import/draft.js";
import { dropInvalid } from "../import/drop-invalid.js";
import { withNetworkKey } from "../import/keys.js";
import { asValue } from "../import/table-fields.js";
import { sectionsText } from "../import/yaml-text.js";
import type { Written } from "../kinds/field.js";
import { LINK_TIMEOUT_MS } from "../model/defaults.js";
import type { Plan } from "../model/plan.js";
import type { Remark } from "../model/remark.js";
import { changesNetworks } from "../plan/index.js";
import { undoDefinition } from "./undo-definition.js";
import { undoHost } from "./undo-host.js";

export interface Reversal {
  /** A configuration. Its first comment repeats `lost`. */
  readonly text: string;
  /** What cannot come back. */
  readonly lost: readonly Remark[];
}

const HEADING = "Written by hostform revert. It takes one plan back, and manages nothing else.";

/** The way back is for the engine that the plan was for, with the same login. */
function engineFields({ engine }: Plan): Fields {
  const { url, apiVersion, username, password, token, caFile, networkCalls } = engine;
  return asValue({ url, apiVersion, username, password, token, caFile, networkCalls } as Written) as Fields;
}

/** The way back is rolled out as the plan was. Link checks that the plan went without would fail there too. */
function rolloutFields({ checks, hosts, writtenBy }: Plan): Fields {
  const changesLinks = hosts.some(({ steps }) => steps.some(({ operation }) => changesNetworks(operation)));
  if (!changesLinks || !(checks || writtenBy)) return new Map();
  const { link = false, lacp = false, reach, settleMs = LINK_TIMEOUT_MS } = checks ?? {};
  return fieldsOf({
    drain: hosts.find(({ drain }) => drain)?.drain,
    checks: unlessEmpty(fieldsOf({ link: link ? undefined : false, lacp: lacp ? undefined : false, reach })),
    settle: settleMs === LINK_TIMEOUT_MS ? undefined : `${Math.ceil(settleMs / 1000)}s`,
  });
}

/** An old value can break the rules of a file, as a bond of one slave does. `lost` gains each that is dropped. */
function dropWhatCannotLoad(section: string, entries: Fields, lost: Remark[]): void {
  const drafts = [...entries].flatMap(([name, fields]): Draft[] =>
    fields instanceof Map ? [{ name, fields, notes: [] }] : [],
  );
  const leftOut: string[] = [];
  const remaining = new Set(dropInvalid(section, drafts, leftOut));
  for (const draft of drafts) {
    if (!remaining.has(draft)) entries.delete(draft.name);
    lost.push(...draft.notes.map((message) => ({ subject: `${section}.${draft.name}`, message })));
  }
  lost.push(...leftOut.map((message) => ({ subject: section, message })));
}

/** The configuration that takes a plan back, whether all of it was applied or only a part. It needs no engine. */
export function revertPlan(plan: Plan): Reversal {
  const { hosts, definitions = [] } = plan;
  const undoings = [...definitions.map((definition) => undoDefinition(definition, hosts)), ...hosts.map(undoHost)];
  const lost = undoings.flatMap((undoing) => undoing.lost);
  const sections = new Map<string, Fields>();
  for (const { entry, keys } of undoings) {
    for (const { path, value = "" } of keys) {
      const [section = "", name = "", ...below] = withNetworkKey([...entry, ...path]);
      const entries = sections.get(section) ?? new Map();
      sections.set(section, entries.set(name, below.length > 0 ? withValueAt(entries.get(name), below, value) : value));
    }
  }
  for (const [section, entries] of sections) dropWhatCannotLoad(section, entries, lost);

  const all = [["engine", engineFields(plan)] as const, ["rollout", rolloutFields(plan)] as const, ...sections];
  const heading = [HEADING, ...lost.map(({ subject, message }) => `Cannot come back, on ${subject}: ${message}`)];
  return { text: sectionsText(heading, new Map(all.filter(([, entries]) => entries.size > 0))), lost };
}
