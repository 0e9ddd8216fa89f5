import { defineConfig } from "vitest/config";
import type { Reporter } from "vitest/node";

/** A file that did not load and an error outside any test count as failures too. */
const totals: Reporter = {
  onTestRunEnd(modules, errors) {
    const count = (state: "passed" | "failed"): number =>
      modules.flatMap((module) => [...module.children.allTests(state)]).length;
    const broken = modules.filter((module) => module.errors().length > 0).length;
    console.log(`${count("passed")} passed, ${count("failed") + broken + errors.length} failed`);
  },
};

export default defineConfig({
  test: {
    include: ["test/interop/*.interop.ts"],
    reporters: ["verbose", totals],
    // A test runs up to three playbooks, and Ansible starts a Python process for each task and host.
    testTimeout: 300_000,
  },
});
