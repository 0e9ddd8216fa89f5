import { formatUnlockResult } from "../../report/unlock-result.js";
import { defineCommand, EXIT } from "../command.js";
import { type EngineFlags, engineFileOption, engineOptions, type FileFlags, outputOptions } from "../flags.js";
import type { OutputFlags } from "../output.js";
import { readConfigIfAny } from "../read-config.js";
import { withEngine } from "../session.js";

export const unlockCommand = defineCommand<FileFlags & EngineFlags & OutputFlags>({
  name: "unlock",
  summary: "remove the lock from the engine",
  description:
    "Removes the lock, whoever holds it. A run that is still alive then stops before its next write. A dead run's lock lapses by itself.",
  options: () => [engineFileOption(), ...engineOptions(), ...outputOptions()],
  examples: ["hostform unlock"],
  async run(flags, output) {
    const [config, { unlock }] = await Promise.all([readConfigIfAny(flags), import("../../apply/lock/unlock.js")]);
    const result = await withEngine(flags, config, output, unlock);
    output.result(result, { text: (style) => formatUnlockResult(result, style) });
    return EXIT.done;
  },
});
