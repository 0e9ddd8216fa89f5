import { Option } from "commander";
import { filled } from "./values.js";

/** The flags that only a live engine can honour, by the names under which commander keeps them. */
const NEED_ENGINE = ["refresh", "lldp", "stats", "watch", "url", "username", "caFile", "insecure", "apiVersion"];

/** For a command that only reads. `readFromEngine` then hands it the snapshot in place of the engine. */
export const snapshotOption = (): Option =>
  new Option("--snapshot <file>", "read this snapshot in place of the engine")
    .argParser(filled)
    .conflicts(NEED_ENGINE)
    .helpGroup("Engine:");
