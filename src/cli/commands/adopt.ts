import { Option } from "commander";
import type { Adoption } from "../../adopt/adopt-drift.js";
import { type Line, line } from "../../report/lines.js";
import { count } from "../../report/wording.js";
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

interface AdoptFlags extends ReadingFlags, NetworkCallsFlags {
  readonly write?: boolean;
}

function verdictOf({ files, left }: Adoption, isWritten: boolean): Line {
  const tone = left.length > 0 ? "caution" : "good";
  if (files.length === 0)
    return line("", left.length > 0 ? "Nothing can be adopted." : "The files say what is live.", tone);
  const edit = `${isWritten ? "Edited" : "Add --write to edit"} ${count(files.length, "file")}.`;
  const rest = left.length > 0 ? `That leaves ${count(left.length, "difference")}.` : "That leaves an empty plan.";
  return line("", `${edit} ${rest}`, tone);
}

export const adoptCommand = defineCommand<AdoptFlags>({
  name: "adopt",
  summary: "edit the files to say what is live",
  description: "Prints the edit that makes the files say what is live, as a unified diff. It changes no host.",
  options: () => [
    new Option("--write", "make the edit"),
    fileOption(),
    snapshotOption(),
    networkCallsOption(),
    ...readingOptions(),
    ...outputOptions(),
  ],
  examples: ["hostform adopt", "hostform adopt -f fleet/ --target gs17 --write"],
  async run(flags, output) {
    const [config, { adoptDrift }, { writeAdoption }] = await Promise.all([
      readConfig(flags),
      import("../../adopt/adopt-drift.js"),
      import("../../adopt/write-files.js"),
    ]);
    const adoption = await readFromEngine(flags, config, output, (engine) =>
      adoptDrift(config, engine, { ...selectionOf(flags), refresh: flags.refresh }),
    );
    const { left, notes } = adoption;
    const written = flags.write === true;
    if (written) await writeAdoption(adoption);
    // The whole texts may hold what the diff masks.
    const files = adoption.files.map(({ file, diff }) => ({ file, diff }));
    output.result(
      { formatVersion: 1, written, files, left, notes },
      { text: () => files.map(({ diff }) => diff).join("") },
    );
    for (const { host, message } of notes) output.warn(`${host}: ${message}`);
    for (const { subject, message } of left) output.warn(`Left on ${subject}: ${message}`);
    output.say(verdictOf(adoption, written));
    return EXIT.done;
  },
});
