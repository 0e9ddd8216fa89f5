import { Option } from "commander";
import { defineCommand, EXIT } from "../command.js";
import { colorOption, engineFileOption, type ReadingFlags, readingOptions, selectionOf } from "../flags.js";
import { readConfigIfAny } from "../read-config.js";
import { readFromEngine } from "../session.js";
import { snapshotOption } from "../snapshot-option.js";

interface ImportFlags extends ReadingFlags {
  readonly profiles: boolean;
  readonly definitions?: boolean;
}

export const importCommand = defineCommand<ImportFlags>({
  name: "import",
  summary: "print the live hosts as a configuration",
  description: "Prints the live hosts as a configuration whose plan is empty. It changes no host.",
  options: () => [
    new Option("--no-profiles", "write every host out in full"),
    new Option("--definitions", "write MAC pools, data centers, networks, storage and clusters too"),
    engineFileOption(),
    ...readingOptions(),
    snapshotOption(),
    colorOption(),
  ],
  examples: ["hostform import --url https://engine.example.com > hostform.yaml"],
  async run(flags, output) {
    const config = await readConfigIfAny(flags);
    const { importFleet } = await import("../../operations/import-fleet.js");
    const yaml = await readFromEngine(flags, config, output, (engine) =>
      importFleet(engine, {
        ...selectionOf(flags),
        profiles: flags.profiles,
        definitions: flags.definitions,
        refresh: flags.refresh,
        onNote: ({ host, message }) => output.warn(`${host}: ${message}`),
      }),
    );
    output.print(yaml);
    return EXIT.done;
  },
});
