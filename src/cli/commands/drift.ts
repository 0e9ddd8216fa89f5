import { InvalidArgumentError, Option } from "commander";
import { CHECKS, type Check } from "../../model/drift.js";
import { didYouMean } from "../../model/suggest.js";
import { formatDrift, formatDriftJunit, formatDriftMarkdown } from "../../report/drift.js";
import { defineCommand, EXIT } from "../command.js";
import {
  fileOption,
  type NetworkCallsFlags,
  networkCallsOption,
  outputOptions,
  type ReadingFlags,
  readingOptions,
  selectionOf,
} from "../flags.js";
import { readConfig } from "../read-config.js";
import { readFromEngine } from "../session.js";
import { snapshotOption } from "../snapshot-option.js";
import { names } from "../values.js";

interface DriftFlags extends ReadingFlags, NetworkCallsFlags {
  readonly failOn?: readonly Check[];
}

const checks = (text: string, earlier: readonly Check[] = []): Check[] =>
  names(text, earlier).map((name) => {
    const check = CHECKS.find((known) => known === name);
    if (check) return check;
    throw new InvalidArgumentError(didYouMean(name, CHECKS) ?? `The choices are ${CHECKS.join(", ")}.`);
  });

/** The choices serve the help and completion. The parser replaces their check, since it takes a list. */
const failOnOption = (): Option =>
  new Option("--fail-on <notes>", "exit with 2 for these notes too, separated by commas")
    .choices(CHECKS)
    .argParser(checks);

export const driftCommand = defineCommand<DriftFlags>({
  name: "drift",
  summary: "compare the files with the live hosts",
  description: "Reports declared against live, field by field, and exits with 2 when they differ. It changes no host.",
  options: () => [
    fileOption(),
    failOnOption(),
    networkCallsOption(),
    ...readingOptions(),
    snapshotOption(),
    ...outputOptions("markdown", "junit"),
  ],
  examples: ["hostform drift --refresh", "hostform drift --cluster gluster --format junit > drift.xml"],
  async run(flags, output) {
    const [config, { detectDrift }] = await Promise.all([
      readConfig(flags),
      import("../../operations/detect-drift.js"),
    ]);
    const report = await readFromEngine(flags, config, output, (engine) =>
      detectDrift(config, engine, { ...selectionOf(flags), refresh: flags.refresh, failOn: flags.failOn }),
    );
    output.result(report, {
      text: (style) => formatDrift(report, style),
      markdown: () => formatDriftMarkdown(report),
      junit: () => formatDriftJunit(report),
    });
    return report.summary.drifted > 0 || report.failures?.length ? EXIT.changes : EXIT.done;
  },
});
