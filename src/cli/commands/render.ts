import { Argument, Option } from "commander";
import { HostformError } from "../../model/diagnostic.js";
import { writtenValuesJson, writtenValuesText } from "../../report/written-values.js";
import { defineCommand, EXIT } from "../command.js";
import { type FileFlags, fileOption, outputOptions } from "../flags.js";
import type { OutputFlags } from "../output.js";
import { readConfig } from "../read-config.js";
import { filled } from "../values.js";

interface RenderFlags extends FileFlags, OutputFlags {
  readonly cluster?: string;
}

const CHUNK_LENGTH = 65_536;

/** Waits for each chunk to be taken, so that a slow reader does not make the rest pile up in memory. */
async function printAll(pieces: Iterable<string>): Promise<void> {
  const print = (text: string): Promise<unknown> => new Promise((resolve) => process.stdout.write(text, resolve));
  let chunk = "";
  for (const piece of pieces) {
    chunk += piece;
    if (chunk.length < CHUNK_LENGTH) continue;
    if (await print(chunk)) return;
    chunk = "";
  }
  await print(chunk);
}

export const renderCommand = defineCommand<RenderFlags>({
  name: "render",
  summary: "show the files merged and expanded, with no engine",
  description: "Shows what the files come to once merged and expanded, with the file and line of each value.",
  arguments: [new Argument("[host]", "only this host")],
  options: () => [
    fileOption(),
    new Option("--cluster <name>", "the cluster of a host for which the files state none").argParser(filled),
    ...outputOptions(),
  ],
  examples: ["hostform render", "hostform render gs17", "hostform render gs41 --cluster gluster"],
  async run(flags, output, [host]) {
    const { cluster } = flags;
    if (cluster !== undefined && host === undefined) {
      throw new HostformError({
        code: "usage",
        message: "--cluster needs a host.",
        hint: `Run "hostform render HOST --cluster ${cluster}".`,
      });
    }
    const config = await readConfig(flags);
    const values = config.render?.({ host, cluster }) ?? [];
    const isUnplaced = config.desired.hosts.some(
      (one) => one.name === (host ?? one.name) && one.cluster === undefined && one.state !== "absent",
    );
    if (config.desired.clusterProfiles && isUnplaced && cluster === undefined) {
      output.warn("A host that states no cluster is shown without its cluster's profile. Name it and add --cluster.");
    }
    const style = output.styleOf(process.stdout);
    await printAll(output.format === "json" ? writtenValuesJson(values) : writtenValuesText(values, style));
    return EXIT.done;
  },
});
