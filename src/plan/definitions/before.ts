/** A saved plan keeps each definition as it was, so that its steps can be played without an engine. */

import { listAt, liveAt, tableOf } from "../../kinds/edits.js";
import { rowsOf, type Values, valuesOf } from "../../kinds/field.js";
import { kindOf } from "../../kinds/index.js";
import { named } from "../../model/compare.js";
import type { Named } from "../../model/current.js";
import type { CurrentDefinitions, DefinedFleet } from "../../model/definitions/current.js";
import { networkIn } from "../../model/definitions/find.js";
import type { DefinitionOperation, Place } from "../../model/definitions/operation.js";
import type { Definition, DefinitionBefore, DefinitionPlan } from "../../model/definitions/plan.js";
import { domainsBefore } from "../storage/project.js";
import { asAssigned, created, newCluster, newNetwork, withList } from "./project.js";

/** The definition under the name that it has before the plan. */
export function formerly(definition: Definition, steps: readonly { operation: DefinitionOperation }[]): Definition {
  const [name = definition.name] = steps.flatMap(({ operation }) =>
    operation.kind === "rename-network" ? operation.from : [],
  );
  return { kind: definition.kind, name, dataCenter: definition.dataCenter };
}

const storedValues = (kind: string, live: object): Values => valuesOf(rowsOf(tableOf(kindOf({ kind })), live));

export function beforeOf(definition: Definition, fleet: DefinedFleet): DefinitionBefore {
  const { kind, name, dataCenter } = definition;
  const live = liveAt(fleet, definition);
  const network = kind === "network" ? networkIn(fleet, { dataCenter, network: name }) : undefined;
  const cluster = kind === "cluster" ? named(fleet.clusters, name) : undefined;
  return {
    engine: { ...fleet.definitions.release, managementName: fleet.definitions.managementName },
    fields: live && storedValues(kind, live),
    vnicProfiles: network?.vnicProfiles.map((one) => ({ name: one.name, fields: storedValues("vnicProfile", one) })),
    assignments: cluster?.networks.map(({ name, required, management, roles }) => ({
      name,
      required,
      management,
      roles,
    })),
  };
}

function restored(place: Place, before: DefinitionBefore | undefined, fleet: DefinedFleet): Named {
  const { fields = {}, vnicProfiles = [], assignments = [] } = before ?? {};
  switch (place.kind) {
    case "dataCenter":
      return created(place.kind, place.name, { ...fields, networks: [], qos: [] }, fleet);
    case "network": {
      const profiles = vnicProfiles.map((one) => created("vnicProfile", one.name, one.fields, fleet));
      return Object.assign(newNetwork(place.name, fields, false, fleet), { vnicProfiles: profiles });
    }
    case "cluster": {
      const networks = assignments.map((one) =>
        asAssigned(newNetwork(one.name, {}, false, fleet), { ...one, operational: true }),
      );
      return Object.assign(newCluster({ ...place, fields }, undefined, fleet), { networks });
    }
    default:
      return created(place.kind, place.name, fields, fleet);
  }
}

/** What the steps of a definition count on: its data center, and the networks that they put into a cluster. */
function placesNeededBy({ dataCenter, steps }: DefinitionPlan, { managementName }: CurrentDefinitions): Place[] {
  if (dataCenter === undefined) return [];
  const networks = steps.flatMap(({ operation }) => {
    if (operation.kind === "add-cluster") return operation.management ?? managementName;
    return operation.kind === "assign-network" ? operation.network : [];
  });
  return [{ kind: "dataCenter", name: dataCenter }, ...networks.map((name) => ({ kind: "network", name, dataCenter }))];
}

const keyOf = ({ kind, name, dataCenter }: Place): string => JSON.stringify([kind, name, dataCenter]);

/** The definitions of a plan as they were, without any host. What they need and the plan does not touch is blank. */
export function fleetBefore(plans: readonly DefinitionPlan[], definitions: CurrentDefinitions): DefinedFleet {
  const planned = new Set(plans.map(keyOf));
  const needed = plans.flatMap((plan) => placesNeededBy(plan, definitions)).filter((one) => !planned.has(keyOf(one)));
  const known = [
    ...plans
      .filter(({ before }) => before?.fields)
      .map((plan) => ({ ...formerly(plan, plan.steps), before: plan.before })),
    ...needed.map((place) => ({ ...place, before: undefined })),
  ];
  const dataCentersFirst = known.toSorted((a, b) => Number(b.kind === "dataCenter") - Number(a.kind === "dataCenter"));
  let fleet: DefinedFleet = { hosts: [], clusters: [], storageDomains: domainsBefore(plans), definitions };
  for (const { before, ...place } of dataCentersFirst) {
    if (liveAt(fleet, place)) continue;
    fleet = withList(fleet, place, [...listAt(fleet, place), restored(place, before, fleet)]);
  }
  return fleet;
}
