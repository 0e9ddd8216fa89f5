import { expect } from "vitest";
import { parseConfig } from "../../src/config/parse-config.js";
import { connect } from "../../src/engine/connect.js";
import type { ConnectOptions } from "../../src/engine/engine.js";
import { type ImportOptions, importFleet } from "../../src/operations/import-fleet.js";
import { planFleet } from "../../src/operations/plan-fleet.js";

/** What import prints, once it is seen to hold no id and to plan empty. */
export async function importedFrom(
  { url, username, password }: ConnectOptions,
  options: ImportOptions = {},
): Promise<string> {
  const engine = await connect({ url, username, password, env: {} });
  try {
    const text = await importFleet(engine, options);
    expect(text).not.toMatch(/[0-9a-f]{8}-[0-9a-f]{4}-/);
    const { hosts, definitions = [] } = await planFleet(parseConfig(text), engine);
    expect([...hosts, ...definitions], text).toEqual([]);
    return text;
  } finally {
    await engine.close();
  }
}
