import { defineCommand, EXIT } from "../command.js";
import { colorOption, type EngineFlags, engineFileOption, engineOptions, type FileFlags } from "../flags.js";
import type { OutputFlags } from "../output.js";
import { readConfigIfAny } from "../read-config.js";
import { readFromEngine } from "../session.js";

export const snapshotCommand = defineCommand<FileFlags & EngineFlags & OutputFlags>({
  name: "snapshot",
  summary: "print all that a plan can need of the engine",
  description:
    "Prints all that a plan can need of the engine as JSON, for the --snapshot of other commands. It holds no secret, and changes no host.",
  options: () => [engineFileOption(), ...engineOptions(), colorOption()],
  examples: ["hostform snapshot > snapshot.json", "hostform plan --snapshot snapshot.json"],
  async run(flags, output) {
    const config = await readConfigIfAny(flags);
    const { checkSnapshotSize, serializeSnapshot, takeSnapshot } = await import("../../snapshot/index.js");
    const snapshot = await readFromEngine(flags, config, output, (engine) =>
      takeSnapshot(engine, { onWarning: (message) => output.warn(message) }),
    );
    const text = serializeSnapshot(snapshot);
    checkSnapshotSize(text, "The snapshot");
    output.print(text);
    return EXIT.done;
  },
});
