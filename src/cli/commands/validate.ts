import { line, renderLines } from "../../report/lines.js";
import { count } from "../../report/wording.js";
import { defineCommand, EXIT } from "../command.js";
import { type FileFlags, fileOption, outputOptions } from "../flags.js";
import type { OutputFlags } from "../output.js";
import { readConfig } from "../read-config.js";
import { type StrictFlags, strictOption } from "../strict.js";

export const validateCommand = defineCommand<FileFlags & OutputFlags & StrictFlags>({
  name: "validate",
  summary: "check the files, with no engine and no secrets",
  description: "Checks the files, with no engine and no secrets, and reports every error as file:line:column.",
  options: () => [fileOption(), strictOption(), ...outputOptions()],
  examples: ["hostform validate", "hostform validate -f profiles.yaml -f racks/"],
  async run(flags, output) {
    const { files, desired, warnings } = await readConfig(flags);
    const hosts = desired.hosts.length;
    const verdict = `Valid: ${count(hosts, "host")} in ${count(files.length, "file")}.`;
    output.result(
      { formatVersion: 1, ok: true, errors: [], files, hosts, warnings },
      { text: (style) => renderLines([line("", verdict, "good")], style) },
    );
    return EXIT.done;
  },
});
