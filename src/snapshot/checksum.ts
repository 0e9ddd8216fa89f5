import { createHash } from "node:crypto";
import { canonicalJson } from "../model/checksum.js";
import type { Snapshot } from "./format.js";

/** It leaves the time out, so that it is the same for two snapshots of an unchanged engine. */
export function checksumOfSnapshot(snapshot: Omit<Snapshot, "checksum">): string {
  const { fleet } = snapshot.facts;
  const facts = { ...snapshot.facts, fleet: { ...fleet, hosts: undefined } };
  const hash = createHash("sha256").update(
    canonicalJson({ ...snapshot, facts, taken: undefined, checksum: undefined }),
  );
  // The text of all hosts at once would take more memory than the hosts do.
  for (const host of fleet?.hosts ?? []) hash.update(canonicalJson(host));
  return hash.digest("hex");
}
