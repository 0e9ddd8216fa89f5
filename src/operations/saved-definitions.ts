/** Checks the definitions of a saved plan without an engine, and makes sure that each step shows what it sends. */

import { blankDefinitions } from "../engine/definitions/capabilities.js";
import { type EncodingContext, encodeDefinition } from "../engine/definitions/encode.js";
import { v3Dialect } from "../engine/v3/dialect.js";
import { V4_DIALECT } from "../engine/v4/dialect.js";
import { escapeXml } from "../engine/xml/build.js";
import { isSame } from "../kinds/field.js";
import { describeDefinition, ENGINE_WIDE } from "../kinds/index.js";
import { idToCome } from "../model/definitions/find.js";
import type { DefinitionPlan, DefinitionStep } from "../model/definitions/plan.js";
import { reasonFor, reasonsFor } from "../model/definitions/reason.js";
import type { Plan } from "../model/plan.js";
import { fleetBefore, playSaved } from "../plan/index.js";

/** A character for private use, which marks where an id stands. */
const MARK = "\u{10fffd}";

const literal = (text: string): string => text.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&");

/** Whether the stored text is the marked one, with an id or the name in braces at each mark. */
function matches(stored: string | undefined, marked: string | undefined, names: readonly string[]): boolean {
  const parts = (marked ?? "").split(MARK).map((part, index) => {
    if (index % 2 === 0) return literal(part);
    const name = idToCome(names[Number(part)] ?? "");
    return `(?:[\\w%-]+|${literal(name)}|${literal(escapeXml(name))})`;
  });
  return new RegExp(`^${parts.join("")}$`).test(stored ?? "");
}

/** How far a stored call is the operation's own. */
function compareCall(step: DefinitionStep, context: EncodingContext): { route: boolean; body: boolean } {
  const names: string[] = [];
  const placeholder = (name: string): string => `${MARK}${names.push(name) - 1}${MARK}`;
  const { method, path, body } = encodeDefinition(step.operation, { ...context, placeholder });
  return { route: method === step.method && matches(step.path, path, names), body: matches(step.body, body, names) };
}

/** Releases word reasons and bodies differently, so one that is not the operation's own is replaced and not refused. */
function restated(step: DefinitionStep, context: EncodingContext, hasBefore: boolean): DefinitionStep {
  // Only `before` tells whether a list of roles has to restate the management role.
  const contexts = hasBefore ? [context] : [context, { ...context, isManagement: true }];
  const hasBody = contexts.some((one) => compareCall(step, one).body);
  const hasReason = reasonsFor(step.operation).includes(step.reason);
  if (hasBody && hasReason) return step;
  const body = hasBody ? step.body : encodeDefinition(step.operation, context).body;
  return { ...step, body, reason: reasonFor(step.operation) };
}

export interface CheckedDefinitions {
  /** Where one part of the plan says something else than its operations will do, in words. */
  readonly contradictions: readonly string[];
  /** The plan's own list, unless a step had to be restated. */
  readonly definitions?: readonly DefinitionPlan[];
}

export function checkDefinitions({ definitions, engine: { apiVersion } }: Plan): CheckedDefinitions {
  if (!definitions) return { contradictions: [] };
  const { managementName = "", ...release } = definitions[0]?.before?.engine ?? { generation: "0", product: "0" };
  const engineWide = Object.fromEntries(ENGINE_WIDE.map(({ name }) => [name, []]));
  const first = fleetBefore(definitions, { ...blankDefinitions(release, apiVersion), managementName, engineWide });
  const { steps, contradictions } = playSaved(definitions, first);

  const encoding = apiVersion === 4 ? V4_DIALECT : v3Dialect();
  const fleets = new Map(steps.map(({ operation, fleet }) => [operation, fleet]));
  const checked = definitions.map((definition) => ({
    ...definition,
    steps: definition.steps.map((step) => {
      const context = { fleet: fleets.get(step.operation) ?? first, apiVersion, encoding };
      if (!compareCall(step, context).route) {
        const call = `${step.method} ${step.path}`;
        contradictions.push(
          `for ${describeDefinition(definition)}, ${call} is not the call for ${step.operation.kind}`,
        );
      }
      return restated(step, context, definition.before !== undefined);
    }),
  }));
  return { contradictions, definitions: isSame(checked, definitions) ? definitions : checked };
}
