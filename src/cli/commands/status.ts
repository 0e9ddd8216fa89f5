import { Argument, Option } from "commander";
import type { Engine } from "../../engine/engine.js";
import type { StatusReport } from "../../model/status.js";
import { formatStatus, formatStatusMarkdown } from "../../report/status.js";
import { defineCommand, EXIT } from "../command.js";
import { engineFileOption, outputOptions, type ReadingFlags, readingOptions, selectionOf } from "../flags.js";
import { canAnimate } from "../output.js";
import { readConfigIfAny } from "../read-config.js";
import { readFromEngine, withEngine } from "../session.js";
import { snapshotOption } from "../snapshot-option.js";
import { duration } from "../values.js";

interface StatusFlags extends ReadingFlags {
  readonly detail?: boolean;
  readonly stats?: boolean;
  readonly lldp?: boolean;
  readonly watch?: boolean;
  /** In milliseconds. */
  readonly interval: number;
}

export const statusCommand = defineCommand<StatusFlags>({
  name: "status",
  summary: "show the hosts, their interfaces and statistics",
  description:
    "Shows a table of the fleet, or one host with its hardware and its tree of interfaces. It changes no host.",
  arguments: [new Argument("[host]", "the host to show in full")],
  options: () => [
    new Option("--detail", "show every selected host in full"),
    new Option("--stats", "add the statistics of hosts and NICs"),
    new Option("--lldp", "add the switch, port, VLANs and MTU of each NIC").conflicts("watch"),
    new Option("--watch", "keep it live on a terminal, until Ctrl-C"),
    new Option("--interval <duration>", "the pause between reads of --watch").argParser(duration).default(5000, "5s"),
    engineFileOption(),
    ...readingOptions(),
    snapshotOption(),
    ...outputOptions("markdown"),
  ],
  examples: ["hostform status --cluster gluster", "hostform status gs1 --stats --watch"],
  async run(flags, output, [host]) {
    const config = await readConfigIfAny(flags);
    const { readStatus } = await import("../../operations/read-status.js");
    let reads = 0;
    // A refresh is work for every host, so a watch asks for it once.
    const read = (engine: Engine): Promise<StatusReport> =>
      readStatus(engine, {
        ...selectionOf(flags),
        host,
        stats: flags.stats,
        lldp: flags.lldp,
        refresh: flags.refresh && reads++ === 0,
      });
    const detail = flags.detail || host !== undefined;

    if (flags.watch && output.format === "text" && canAnimate(process.stdout)) {
      const { watchStatus } = await import("../views/status-watch.js");
      await withEngine(flags, config, output, (engine, { requested }) =>
        watchStatus(() => read(engine), {
          stream: process.stdout,
          style: { ...output.styleOf(process.stdout), detail },
          intervalMs: flags.interval,
          signal: requested,
        }),
      );
      return EXIT.done;
    }
    if (flags.watch) output.warn("--watch needs a terminal and the text format, so the status is printed once.");
    const report = await readFromEngine(flags, config, output, read);
    output.result(report, {
      text: (style) => formatStatus(report, { ...style, detail }),
      markdown: () => formatStatusMarkdown(report, { detail }),
    });
    return EXIT.done;
  },
});
