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

export const driftCommand = defineCommand<ReadingFlags & NetworkCallsFlags>({
  name: "drift",
  summary: "compare the files with the live hosts",
  description: "Reports declared against live, field by field, and exits with 2 when they differ. It changes no host.",
  options: () => [fileOption(), networkCallsOption(), ...readingOptions(), ...outputOptions("markdown", "junit")],
  examples: ["hostform drift --refresh", "hostform drift --cluster gluster --format junit > drift.xml"],
  async run(flags, output) {
    const [config, { detectDrift }] = await Promise.all([
      readConfig(flags),
      import("../../operations/detect-drift.js"),
    ]);
    const report = await readFromEngine(flags, config, output, (engine) =>
      detectDrift(config, engine, { ...selectionOf(flags), refresh: flags.refresh }),
    );
    output.result(report, {
      text: (style) => formatDrift(report, style),
      markdown: () => formatDriftMarkdown(report),
      junit: () => formatDriftJunit(report),
    });
    return report.summary.drifted > 0 ? EXIT.changes : EXIT.done;
  },
});
