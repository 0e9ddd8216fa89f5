/** Says at the end of a run which tests could not run, since a skipped test is easy to miss. */
import { hasXmllint } from "../engine/xmllint.js";
import { engineData } from "./replay.js";

export function teardown(): void {
  if (!engineData) {
    console.warn(
      "SKIPPED: all tests against real engines' recordings and schemas. Set HOSTFORM_ENGINE_DATA to run them.",
    );
  } else if (!hasXmllint) {
    console.warn(
      "SKIPPED: the tests that read real engines' recordings and schemas with xmllint. Install it to run them.",
    );
  }
}
