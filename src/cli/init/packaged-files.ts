/** The files of a new repository that come from hostform's own package, as they are. */
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";

export const PIPELINES = {
  github: [".github/workflows/plan.yml", ".github/workflows/production.yml", "ci/github.mjs"],
  gitlab: [".gitlab-ci.yml", "ci/gitlab.mjs"],
} as const;
export type Ci = keyof typeof PIPELINES;

const SHARED = ["ci/jobs.sh", "ci/review.mjs"];

export const SCHEMA_FILE = "hostform.schema.json";

/** The package finds itself by name, since this code lies at another depth once it is bundled. */
export const packagePath = (path: string): string =>
  join(dirname(createRequire(import.meta.url).resolve("hostform/package.json")), path);

const readPackaged = (path: string): string => readFileSync(packagePath(path), "utf8");

/** By their path in the repository. */
export function packagedFiles(ci: Ci | undefined): Map<string, string> {
  const files = new Map([[SCHEMA_FILE, readPackaged(`schemas/${SCHEMA_FILE}`)]]);
  for (const path of ci ? [...PIPELINES[ci], ...SHARED] : []) files.set(path, readPackaged(`examples/infra/${path}`));
  return files;
}
