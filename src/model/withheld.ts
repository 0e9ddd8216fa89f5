/** A snapshot holds no secret, so it has a placeholder for each value that may be one. */
import { HostformError } from "./diagnostic.js";

/** It reads like a secret itself, so that `import` leaves it out as it would the value. */
export const WITHHELD = "secret=withheld-from-the-snapshot";

/** What was compared with the placeholder says nothing about the engine. */
export function refuseWithheld(results: readonly { readonly name: string }[]): void {
  const affected = results.filter((result) => JSON.stringify(result).includes(WITHHELD));
  if (affected.length === 0) return;
  throw new HostformError(
    affected.map(({ name }) => ({
      code: "withheld-from-snapshot",
      message: `The result for ${name} rests on a value that the snapshot leaves out, since it may be a secret.`,
      hint: "Run this against the engine, or leave that out of the selection.",
    })),
  );
}
