/** The folder `fleet/` of a new repository. */
import { stringify } from "yaml";
import { parseSources, sourceMaker } from "../config/parse-config.js";
import type { Engine } from "../engine/engine.js";
import { splitFile } from "../import/split-file.js";
import type { EngineSettings } from "../model/desired.js";
import { HostformError } from "../model/diagnostic.js";
import type { Plan } from "../model/plan.js";
import { importFleet } from "./import-fleet.js";
import { planFleet } from "./plan-fleet.js";

export interface FleetOptions {
  /** For the `engine` block, beside the URL. No login is written, since the pipeline's is another than the user's. */
  readonly engine: Pick<EngineSettings, "caFile" | "apiVersion">;
  /** Where editors find the schema, from `fleet/`. */
  readonly schema: string;
}

export interface DraftedFleet {
  /** By their path in the repository. */
  readonly files: ReadonlyMap<string, string>;
  /** The plan of those files, or why there is none. */
  readonly plan: Plan | HostformError;
}

const policyOf = (engine: EngineSettings): string => `# What is not written in these files is not managed.
version: 1

# The login comes from OVIRT_USERNAME and OVIRT_PASSWORD.
${stringify({ engine }, { lineWidth: 0 })}
# A host goes through maintenance for a change that would interrupt its VMs or its storage.
rollout: { maxUnavailable: 1, drain: when-needed }

# The request that needs a hazard adds it here, where reviewers see it. The next one takes it out again.
allow: []
`;

/** Reads the engine, and plans what it made of that. It changes no host, and writes no file. */
export async function draftFleet(engine: Engine, options: FleetOptions): Promise<DraftedFleet> {
  const imported = splitFile(await importFleet(engine, { definitions: true }));
  const policy = policyOf({ url: engine.info.url, ...options.engine });
  const heading = `# yaml-language-server: $schema=${options.schema}\n`;
  const files = new Map(
    [["policy.yaml", policy], ...imported].map(([name, text]) => [`fleet/${name}`, heading + text]),
  );
  const sourceOf = sourceMaker();
  const config = parseSources([...files].map(([path, text]) => sourceOf(path, text)));
  const plan = await planFleet(config, engine).catch((error: unknown) => {
    if (error instanceof HostformError) return error;
    throw error;
  });
  return { files, plan };
}
