import { Argument, Option } from "commander";
import { wiringGraph } from "../../report/graph/live-graph.js";
import { fitsMermaid, formatMermaid, mermaidBlock } from "../../report/graph/mermaid.js";
import { noteLines } from "../../report/wording.js";
import { defineCommand, EXIT } from "../command.js";
import { engineFileOption, outputOptions, type ReadingFlags, readingOptions, selectionOf } from "../flags.js";
import { readConfigIfAny } from "../read-config.js";
import { readFromEngine } from "../session.js";
import { snapshotOption } from "../snapshot-option.js";

interface GraphFlags extends ReadingFlags {
  readonly lldp?: boolean;
}

export const graphCommand = defineCommand<GraphFlags>({
  name: "graph",
  summary: "draw the hosts' wiring as a Mermaid diagram",
  description: "Draws the live NICs, bonds, VLANs and networks as a Mermaid diagram. Alike hosts are drawn once.",
  arguments: [new Argument("[hosts...]", "only these hosts, by name, glob or range")],
  options: () => [
    new Option("--lldp", "add the switch and port of each NIC"),
    engineFileOption(),
    ...readingOptions(),
    snapshotOption(),
    ...outputOptions("markdown"),
  ],
  examples: ["hostform graph --format markdown > wiring.md", "hostform graph 'gs[01:04]' --lldp"],
  async run(flags, output, hosts) {
    const config = await readConfigIfAny(flags);
    const { readStatus } = await import("../../operations/read-status.js");
    const targets = [...hosts.flatMap((list) => list.split(",")), ...(flags.target ?? [])];
    const options = { ...selectionOf(flags), targets, lldp: flags.lldp, refresh: flags.refresh };
    const graph = wiringGraph(await readFromEngine(flags, config, output, (engine) => readStatus(engine, options)));
    output.result(graph, {
      text: () => formatMermaid(graph.groups),
      markdown: () => graph.groups.map(mermaidBlock).join(""),
    });
    output.say(...noteLines(graph.notes));
    if (output.format === "text" && !fitsMermaid(graph.groups)) {
      output.warn("Mermaid will refuse so large a diagram. Name fewer hosts, or use --format markdown.");
    }
    return EXIT.done;
  },
});
