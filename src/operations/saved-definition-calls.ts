/** As for hosts, the stored call of a definition's step is only ever shown, and is held against its operation. */

import { capabilitiesOf } from "../engine/capabilities.js";
import { definitionCapabilitiesOf } from "../engine/definitions/capabilities.js";
import { encodeDefinition } from "../engine/definitions/encode.js";
import { v3Dialect } from "../engine/v3/dialect.js";
import { V4_DIALECT } from "../engine/v4/dialect.js";
import type { DefinedFleet } from "../model/definitions/current.js";
import type { DefinitionStep } from "../model/definitions/plan.js";
import type { Call } from "../model/operation.js";
import type { Plan } from "../model/plan.js";

const withoutIds = (text: string): string =>
  text.replace(/[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}|\{[^{}"/\n]*\}/g, "{}");

/** It knows nothing, so every id becomes a placeholder. */
function blankFleet(apiVersion: 3 | 4): DefinedFleet {
  const facts = { apiVersion, generation: 0, productVersion: 0 };
  const definitions = {
    ...{ dataCenters: [], filters: [], newestLevel: "" },
    capabilities: definitionCapabilitiesOf(facts),
    clusterCapabilities: () => capabilitiesOf(facts, 0),
  };
  return { hosts: [], clusters: [], definitions };
}

/** Only the live cluster tells whether a list of roles has to restate the management role. */
const gistOf = ({ body = "" }: Call): string =>
  body
    .replace(/ id="[^"]*"/g, withoutIds)
    .replace(/^ *<usage>management<\/usage>\n/m, "")
    .replace(/<usages>\s*<\/usages>/, "<usages/>");

/** The stored call where it is the operation's, and otherwise the operation's. Undefined when it goes somewhere else. */
export function trueDefinitionCall(step: DefinitionStep, { engine: { apiVersion } }: Plan): Call | undefined {
  const spelling = apiVersion === 4 ? V4_DIALECT : v3Dialect();
  const derived = encodeDefinition(step.operation, { fleet: blankFleet(apiVersion), apiVersion, spelling });
  if (derived.method !== step.method || withoutIds(derived.path) !== withoutIds(step.path)) return undefined;
  return gistOf(derived) === gistOf(step) ? step : derived;
}
