import fc from "fast-check";
import type { Setup } from "../../support/lab.js";
import type { Case } from "./case.js";
import { definitionCases } from "./definitions.js";
import { fleetCases } from "./fleets.js";
import { lossCases } from "./losses.js";

/** Layouts, definitions and fleets. None has a network with the label `none`, which no file can say. */
export const anyCase = (setup: Setup): fc.Arbitrary<Case> =>
  fc
    .oneof(lossCases(setup), definitionCases(setup), fleetCases(setup))
    .filter(({ fleet }) => !JSON.stringify(fleet).includes('"label":"none"'));
