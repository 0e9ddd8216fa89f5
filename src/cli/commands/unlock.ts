import { Option } from "commander";
import { formatUnlockResult } from "../../report/unlock-result.js";
import { defineCommand, EXIT } from "../command.js";
import {
  type EngineFlags,
  engineFileOption,
  engineOptions,
  type FileFlags,
  outputOptions,
  type SelectionFlags,
} from "../flags.js";
import type { OutputFlags } from "../output.js";
import { readConfigIfAny } from "../read-config.js";
import { withEngine } from "../session.js";
import { names } from "../values.js";

export const unlockCommand = defineCommand<FileFlags & EngineFlags & OutputFlags & Pick<SelectionFlags, "cluster">>({
  name: "unlock",
  summary: "remove the locks from the engine",
  description:
    "Removes the locks, whoever holds them. A run that is still alive then stops before its next write. A dead run's lock lapses by itself.",
  options: () => [
    new Option("--cluster <names>", "only the locks that cover these clusters; repeatable").argParser(names),
    engineFileOption(),
    ...engineOptions(),
    ...outputOptions(),
  ],
  examples: ["hostform unlock", "hostform unlock --cluster gluster"],
  async run(flags, output) {
    const [config, { unlock }] = await Promise.all([readConfigIfAny(flags), import("../../apply/lock/unlock.js")]);
    const result = await withEngine(flags, config, output, (engine) => unlock(engine, { clusters: flags.cluster }));
    output.result(result, { text: (style) => formatUnlockResult(result, style, flags.cluster) });
    return EXIT.done;
  },
});
