/** What an apply or an action has to lock. */
import type { Engine } from "../../engine/engine.js";
import { named } from "../../model/compare.js";
import type { DefinitionPlan } from "../../model/definitions/plan.js";
import { type LockScope, lockScope, union } from "../../model/lock.js";
import type { HostPlan, Plan } from "../../model/plan.js";
import { someOf } from "../../model/some-of.js";
import { BARE_HOSTS } from "../../operations/defined-fleet.js";
import type { LockRequest } from "./note.js";

/** A definition reaches every cluster of its data center, and one that has none, such as a MAC pool, reaches all. */
async function scopeOfDefinitions(definitions: readonly DefinitionPlan[], engine: Engine): Promise<LockScope> {
  if (definitions.length === 0) return lockScope([]);
  const homes = definitions.flatMap(({ kind, name, dataCenter }) =>
    kind === "dataCenter" ? name : (dataCenter ?? []),
  );
  if (homes.length < definitions.length) return "engine";

  const [{ dataCenters }, { clusters }] = await Promise.all([engine.readDefinitions(), engine.readFleet(BARE_HOSTS)]);
  const isNew = (home: string): boolean =>
    definitions.some(({ kind, name, action }) => kind === "dataCenter" && name === home && action === "add");
  // A data center that is about to be renamed is locked by other runs under a name that this plan does not use.
  if (homes.some((home) => !named(dataCenters, home) && !isNew(home))) return "engine";
  const ids = homes.flatMap((home) => named(dataCenters, home)?.id ?? []);
  const members = clusters.filter(({ dataCenterId = "" }) => ids.includes(dataCenterId));
  const defined = definitions.filter(({ kind }) => kind === "cluster");
  const names = [...members, ...defined].map(({ name }) => name);
  return lockScope(names, homes);
}

function workOf({ hosts, definitions = [], owed = [] }: Plan): string {
  const isUpgraded = ({ steps }: HostPlan): boolean => steps.some(({ operation }) => operation.kind === "upgrade");
  const part = (verb: string, subjects: readonly { readonly name: string }[]): string[] =>
    subjects.length === 0 ? [] : [`${verb} ${someOf(subjects.map(({ name }) => name))}`];
  return [
    ...part("upgrading", hosts.filter(isUpgraded)),
    ...part("changing", [...definitions, ...hosts.filter((host) => !isUpgraded(host))]),
    ...part(
      "checking",
      owed.map(({ host }) => ({ name: host })),
    ),
  ].join(" and ");
}

/** The rollout lists the cluster that a host leaves as well as the one that it joins. */
export async function requestOfPlan(plan: Plan, engine: Engine): Promise<LockRequest> {
  const { rollout, hosts, owed = [], definitions = [] } = plan;
  const states = hosts.flatMap(({ before }) => before ?? []);
  const clusters = [...rollout, ...hosts, ...states, ...owed].map(({ cluster }) => cluster);
  return { scope: union(lockScope(clusters), await scopeOfDefinitions(definitions, engine)), work: workOf(plan) };
}

export function requestOfAction(
  { action, toCluster }: { readonly action: string; readonly toCluster?: string },
  hosts: readonly { readonly name: string; readonly cluster: { readonly name: string } }[],
): LockRequest {
  const clusters = hosts.map(({ cluster }) => cluster.name);
  return {
    scope: lockScope(toCluster === undefined ? clusters : [...clusters, toCluster]),
    work: `the action ${action} on ${someOf(hosts.map(({ name }) => name))}`,
  };
}
