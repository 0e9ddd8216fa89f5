import { Argument, Option } from "commander";
import { HostformError } from "../../model/diagnostic.js";
import { hasChanges } from "../../model/plan.js";
import { line, paragraphs, renderLines, titled } from "../../report/lines.js";
import { count } from "../../report/wording.js";
import { defineCommand, EXIT } from "../command.js";
import { connectOptionsOf } from "../connect-options.js";
import { type EngineFlags, engineOptions, outputOptions } from "../flags.js";
import { refuseExisting, writeNewFiles } from "../init/new-files.js";
import { manualFor, nextSteps, verdictOf } from "../init/next-steps.js";
import { type Ci, PIPELINES, packagedFiles, SCHEMA_FILE } from "../init/packaged-files.js";
import type { OutputFlags } from "../output.js";
import { readFromEngine } from "../session.js";
import { filled } from "../values.js";

interface InitFlags extends EngineFlags, OutputFlags {
  readonly ci?: Ci;
}

const CA_FILE = "engine-ca.pem";

export const initCommand = defineCommand<InitFlags>({
  name: "init",
  summary: "write a repository for the live fleet",
  description:
    "Writes the live fleet under fleet/, the schema for editors, and a pipeline. It overwrites nothing, and changes no host.",
  arguments: [new Argument("[folder]", "where to write (default: this folder)").argParser(filled)],
  options: () => [
    new Option("--ci <system>", "write the pipeline for this CI system too").choices(Object.keys(PIPELINES)),
    ...engineOptions(),
    ...outputOptions(),
  ],
  examples: ["hostform init infra --ci github --url https://engine.example.com"],
  async run(flags, output, [folder = "."]) {
    const { caFile, apiVersion } = connectOptionsOf(flags);
    const packaged = packagedFiles(flags.ci);
    // Any file under fleet/ would become part of the configuration.
    refuseExisting(folder, ["fleet", ...packaged.keys(), ...(caFile ? [CA_FILE] : [])]);

    const { draftFleet } = await import("../../operations/draft-fleet.js");
    const options = { engine: { caFile: caFile && `../${CA_FILE}`, apiVersion }, schema: `../${SCHEMA_FILE}` };
    const { files: fleet, plan } = await readFromEngine(flags, undefined, output, (engine) =>
      draftFleet(engine, options),
    );
    const files = new Map([...fleet, ...packaged]);
    const { certificatesIn } = await import("../../engine/http/authority.js");
    // The file is not copied, since it may hold a private key as well.
    if (caFile) files.set(CA_FILE, certificatesIn(caFile).join(""));
    writeNewFiles(folder, files);

    const paths = [...files.keys()];
    const planIsEmpty = !(plan instanceof HostformError || hasChanges(plan));
    const steps = nextSteps(flags.ci, flags.insecure === true);
    const report = paragraphs([
      titled(
        `Wrote ${count(paths.length, "file")} to ${folder}:`,
        paths.map((path) => line("", path)),
      ),
      [line("", verdictOf(plan), planIsEmpty ? "good" : "caution")],
      titled(
        "Left to do:",
        steps.map((step, index) => line(`${index + 1}. `, step)),
      ),
      [line("", `More is in ${manualFor(flags.ci)}`, "faint")],
    ]);
    output.result(
      { formatVersion: 1, folder, files: paths, planIsEmpty, nextSteps: steps },
      { text: (style) => renderLines(report, style) },
    );
    return EXIT.done;
  },
});
