import { formatDrift, formatDriftJunit, formatDriftMarkdown } from "../../report/drift.js";
import { defineCommand, EXIT } from "../command.js";
import {
  type EngineFlags,
  engineOptions,
  type FileFlags,
  fileOption,
  type NetworkCallsFlags,
  networkCallsOption,
  outputOptions,
  type SelectionFlags,
  selectionOf,
  selectionOptions,
} from "../flags.js";
import type { OutputFlags } from "../output.js";
import { readConfig } from "../read-config.js";
import { readFromEngine } from "../session.js";

export const driftCommand = defineCommand<FileFlags & NetworkCallsFlags & SelectionFlags & EngineFlags & OutputFlags>({
  name: "drift",
  summary: "compare the files with the live hosts",
  description: "Reports declared against live, field by field, and exits with 2 when they differ. It only reads.",
  options: () => [
    fileOption(),
    networkCallsOption(),
    ...selectionOptions(),
    ...engineOptions(),
    ...outputOptions("markdown", "junit"),
  ],
  examples: ["hostform drift", "hostform drift --cluster gluster --format junit > drift.xml"],
  async run(flags, output) {
    const [config, { detectDrift }] = await Promise.all([readConfig(flags), import("../../inspect/detect-drift.js")]);
    const report = await readFromEngine(flags, config, output, (engine) =>
      detectDrift(config, engine, selectionOf(flags)),
    );
    output.result(report, {
      text: (style) => formatDrift(report, style),
      markdown: () => formatDriftMarkdown(report),
      junit: () => formatDriftJunit(report),
    });
    return report.summary.drifted > 0 ? EXIT.changes : EXIT.done;
  },
});
