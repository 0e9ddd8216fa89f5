/** Without a mode every test runs. `npm test` uses the mode `quick`; `slow` and `other-engines` are what it leaves out. */
import { availableParallelism } from "node:os";
import { defineConfig, type TestUserConfig } from "vitest/config";
import { BaseSequencer, type TestSpecification } from "vitest/node";

/** Sweeps and properties, and files that are too large to read quickly. */
const SWEEPS = [
  "test/**/*-sweep.test.ts",
  "test/safety/{properties,any-bond,definition-properties,fleets,link-monitors,nothing-unseen,edited-plans,edited-definitions,plans-open}.test.ts",
  "test/config/limits.test.ts",
  "test/import/{fleet-file,patterns}.test.ts",
  "test/{adopt,revert}/properties.test.ts",
  "test/safety/stored-data.test.ts",
  "test/scenarios/fields.test.ts",
  "test/snapshot/{same-plan,rehearsal}.test.ts",
];

/** These start the command many times, work on whole fleets, or wait for a rollout. */
const END_TO_END = [
  "test/examples/{demo,empty-engine,files,pages,pipelines}.test.ts",
  "test/cli/{action,exclude,inspect,login,plan-and-apply,rails,signals,terminal,usage}.test.ts",
  "test/live/{live,walk/walk}.test.ts",
  "test/safety/{drain,failures,link-checks,lock,lock-scope,others-at-work,owed-checks,owed-with-drain,rollback,rollout,secrets}.test.ts",
  "test/scenarios/{end-state,host-routes,job-endings,moves,recreated-bonds,refresh,requests,several-actions}.test.ts",
  "test/scenarios/{host-jobs,pushes,replacement,storage}.test.ts",
  "test/docs.test.ts",
  "test/report/graph.test.ts",
  "test/snapshot/command.test.ts",
];

/** Most tests are repeated on each engine. This keeps the scenarios on 4.5, and the other tests on 3.4 and 4.5. */
const OTHER_ENGINES = /^(?:engine '3\.4'|.*(?<![\d.])(?:3\.[56]|4\.[23]|3\.4 per NIC)\b)/s;
const FEWER_ENGINES = new RegExp(`^(?!${OTHER_ENGINES.source})`, "s");
const SLOW = [...SWEEPS, ...END_TO_END];

const MODES: Readonly<Record<string, TestUserConfig>> = {
  quick: { exclude: SLOW, testNamePattern: FEWER_ENGINES },
  "other-engines": { exclude: SLOW, testNamePattern: OTHER_ENGINES },
  slow: { include: SLOW },
  sweeps: { include: SWEEPS },
};

/** Vitest goes by the size of a file. A sweep is short to write and long to run, and at the end it would run alone. */
class SweepsFirst extends BaseSequencer {
  override async sort(files: TestSpecification[]): Promise<TestSpecification[]> {
    const isSweep = ({ moduleId }: TestSpecification): number => Number(moduleId.endsWith("-sweep.test.ts"));
    return (await super.sort(files)).sort((a, b) => isSweep(b) - isSweep(a));
  }
}

export default defineConfig(({ mode }) => ({
  test: {
    include: ["test/**/*.test.{ts,tsx}"],
    globalSetup: ["test/support/missing-evidence.ts"],
    setupFiles: ["test/support/setup.ts"],
    // Files share modules and compiled schemas, which would otherwise take longer to load than most tests take to run.
    isolate: false,
    // Tests spend much of their time waiting.
    maxWorkers: availableParallelism() + 1,
    sequence: { sequencer: SweepsFirst },
    // Generous, because no test measures speed and CI machines are often busy.
    testTimeout: 120_000,
    hookTimeout: 120_000,
    ...MODES[mode],
  },
}));
