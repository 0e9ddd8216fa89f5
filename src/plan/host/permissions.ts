/** Grants are only ever added: the engine lists inherited ones as the host's own, and would revoke them at the source. */

import type { CurrentHost, Directory } from "../../model/current.js";
import type { Grant } from "../../model/desired.js";
import { describeGrant, isAmong, unknownPartOf } from "../../model/directory.js";
import { need, needAspect } from "../../model/unread.js";
import { diffField } from "../changes.js";
import { type Findings, type HostInput, NO_WORK, step, type Work } from "../draft.js";

export const holdsGrant = (current: CurrentHost | undefined, grant: Grant, directory: Directory | undefined): boolean =>
  directory !== undefined && isAmong(current?.permissions ?? [], grant, directory);

export function planPermissions(
  { desired, current, currentCluster, targetCluster, fleet }: HostInput,
  findings: Findings,
): Work {
  const { permissions: grants } = desired;
  if (!grants?.length) return NO_WORK;
  const directory = need(fleet, "directory");
  if (current && !needAspect(current, "permissions")) {
    const message = `The engine does not list the permissions of ${findings.host}.`;
    findings.cannotCompare("not-listed-by-engine", ["permissions"], message, "Remove the key.");
    return NO_WORK;
  }
  for (const [index, grant] of grants.entries()) {
    const unknown = unknownPartOf(grant, directory);
    if (unknown) findings.refuse("unknown-grant", ["permissions", index, unknown.key], unknown.message, unknown.hint);
  }
  const held = grants.filter((grant) => holdsGrant(current, grant, directory));
  // What a host inherits from its cluster does not move with it.
  const owed = currentCluster.id === targetCluster.id ? grants.filter((grant) => !held.includes(grant)) : grants;
  return {
    changes: diffField(["permissions"], held.map(describeGrant), grants.map(describeGrant)),
    steps: owed.map((grant) =>
      step(
        { kind: "grant", grant },
        `grant ${describeGrant(grant)}${held.includes(grant) ? ", unless it still holds" : ""}`,
      ),
    ),
  };
}
