/** Grants are only ever added: the engine lists inherited ones as the host's own, and would revoke them at the source. */

import { named } from "../../model/compare.js";
import type { CurrentHost, Directory } from "../../model/current.js";
import type { Grant } from "../../model/desired.js";
import { describeGrant, resolveGrant, samePermission } from "../../model/directory.js";
import { didYouMean } from "../../model/suggest.js";
import { need, needAspect } from "../../model/unread.js";
import { diffField } from "../changes.js";
import { type Findings, type HostInput, NO_WORK, step, type Work } from "../draft.js";

export function holdsGrant(current: CurrentHost | undefined, grant: Grant, directory: Directory | undefined): boolean {
  const wanted = directory && resolveGrant(grant, directory);
  return Boolean(wanted && current?.permissions?.some((held) => samePermission(held, wanted)));
}

function refuseUnknown(grant: Grant, index: number, directory: Directory, findings: Findings): void {
  const [kind, name, known] = !named(directory.roles, grant.role)
    ? (["role", grant.role, directory.roles] as const)
    : "user" in grant
      ? (["user", grant.user, directory.users] as const)
      : (["group", grant.group, directory.groups] as const);
  const names = known.map((entry) => entry.name);
  const hint = didYouMean(name, names) ?? `Add the ${kind} to the engine first.`;
  findings.refuse("unknown-grant", ["permissions", index, kind], `The engine knows no ${kind} ${name}.`, hint);
}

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
    if (!resolveGrant(grant, directory)) refuseUnknown(grant, index, directory, findings);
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
