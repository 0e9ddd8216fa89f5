/**
 * A saved plan says the same thing several times: as operations, as a diff, as hazards and as a declaration. This
 * finds where they differ. It never plans, since a plan of any earlier release must pass.
 */

import { sameList } from "../../model/compare.js";
import { FIRST_HAZARDS, type Hazard, inHazardOrder } from "../../model/hazard.js";
import type { HostPlan, Plan } from "../../model/plan.js";
import { definitionDisagreements } from "./definitions.js";
import { factOf } from "./facts.js";
import { hostDisagreements } from "./host.js";
import { replay } from "./replay.js";
import { type Objection, raised } from "./rule.js";

/** Every release that says which hazards it knows has known these. */
const ALWAYS_KNOWN: readonly Hazard[] = [...FIRST_HAZARDS, "lose-address", "remove-fence-agent", "hosted-engine"];

function summaryObjections({ summary, hosts, definitions = [], knownHazards }: Plan): Objection[] {
  const steps = [...hosts, ...definitions].flatMap(({ steps }): readonly { hazards: readonly Hazard[] }[] => steps);
  const hazards = inHazardOrder(steps.flatMap((step) => step.hazards));
  const count = (...actions: HostPlan["action"][]): number =>
    hosts.filter(({ action }) => actions.includes(action)).length;
  const counts = { add: count("add", "replace"), change: count("change"), remove: count("remove", "replace") };
  return [
    steps.length !== summary.steps && `it counts ${summary.steps} steps and has ${steps.length}`,
    ...(["add", "change", "remove"] as const).map(
      (action) =>
        summary[action] !== counts[action] &&
        `it counts ${summary[action]} hosts to ${action} and has ${counts[action]}`,
    ),
    !sameList(hazards, summary.hazards) && "its summary has other hazards than its steps",
    ...ALWAYS_KNOWN.map(
      (hazard) => knownHazards?.includes(hazard) === false && `it does not know the hazard ${hazard}`,
    ),
  ];
}

/** Only the first release left the list out, and it wrote none of these. */
function releaseObjection({ knownHazards, checks, definitions, hosts }: Plan): Objection {
  const isLater = checks || definitions || hosts.some((host) => factOf(host, "outside addresses") !== undefined);
  return isLater && !knownHazards && "it does not say which hazards it knows";
}

function orderObjections({ hosts, rollout }: Plan): Objection[] {
  const [names, ids] = [new Set<string>(), new Set<string | null>()];
  const limited = new Set(rollout.map(({ cluster }) => cluster));
  const ofHosts = hosts.flatMap((host) => {
    const { name, id, cluster, waitsFor } = host;
    const found = [
      (id === null ? names.has(name) : ids.has(id)) && `it has ${name} twice`,
      ...waitsFor.map((other) => !names.has(other) && `${name} waits for ${other}, which does not come before it`),
      ...[cluster, factOf(host, "cluster") ?? cluster].map(
        (one) => !limited.has(one) && `its rollout lacks cluster ${one}`,
      ),
    ];
    names.add(name);
    ids.add(id);
    return found;
  });
  return [limited.size < rollout.length && "its rollout has a cluster twice", ...ofHosts];
}

/** Where one part of a plan says something else than its operations will do, in words. */
export const disagreementsIn = (plan: Plan): string[] => [
  ...raised([releaseObjection(plan)]),
  ...plan.hosts.flatMap((host) => hostDisagreements(replay(host, plan))),
  ...definitionDisagreements(plan.definitions ?? []),
  ...raised([...summaryObjections(plan), ...orderObjections(plan)]),
];
