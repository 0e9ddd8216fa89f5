import { createHash } from "node:crypto";
import { canonicalJson } from "../model/checksum.js";
import type { Snapshot } from "./format.js";

/** It leaves the time out, so that it is the same for two snapshots of an unchanged engine. */
export const checksumOfSnapshot = (snapshot: Omit<Snapshot, "checksum">): string =>
  createHash("sha256")
    .update(canonicalJson({ ...snapshot, taken: undefined, checksum: undefined }))
    .digest("hex");
