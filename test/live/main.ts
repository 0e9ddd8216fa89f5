/** `npm run test:live`. See docs/maintainers/live-tests.md. */
import { listenForInterruption, whenAborted } from "../../src/cli/interruption.js";
import { runLive } from "./run-live.js";
import { settingsOf } from "./settings.js";
import { formatTable } from "./table.js";

const EXIT = { passed: 0, failed: 1, notStarted: 2, interrupted: 130 };

// A closed terminal or pipe must not end the run before the hosts are put back.
for (const stream of [process.stdout, process.stderr]) stream.on("error", () => {});

const { requested, insisted } = listenForInterruption();
whenAborted(requested).then(() => console.error("Interrupted. Putting the hosts back; Ctrl-C again gives that up."));
whenAborted(insisted).then(() => {
  console.error(
    "Gave up. Bonds, and things whose names start with hflive_, may be left. Hosts may be in such a cluster.",
  );
  process.exit(EXIT.interrupted);
});

try {
  const rows = await runLive(settingsOf(process.env), { signal: requested, say: console.error });
  console.log(`\n${formatTable(rows)}`);
  const unfailed = requested.aborted ? EXIT.interrupted : EXIT.passed;
  process.exitCode = rows.some(({ result }) => result === "failed") ? EXIT.failed : unfailed;
} catch (error) {
  console.error(`${error instanceof Error ? error.message : error}\nNothing was changed.`);
  process.exitCode = EXIT.notStarted;
}
