/** A plan must not depend on the order in which the engine's database lists things, and neither must a snapshot. */
import type { Dependent } from "../model/definitions/dependent.js";
import { groupBy } from "../model/group-by.js";
import { inOrder, ordered } from "../model/order.js";
import type { Engine } from "./engine.js";

const inOrderByKind = (dependents: readonly Dependent[]): Dependent[] =>
  [...groupBy(dependents, ({ kind }) => kind).values()].flatMap((ofKind) => inOrder(ofKind));

export const withOrderedReads = (engine: Engine): Engine => ({
  ...engine,
  async readFleet(scope) {
    const fleet = await engine.readFleet(scope);
    return { ...fleet, hosts: inOrder(fleet.hosts), clusters: ordered(fleet.clusters) };
  },
  readDefinitions: (kinds) => engine.readDefinitions(kinds).then(ordered),
  readStorageDomains: () => engine.readStorageDomains().then(ordered),
  readDirectory: () => engine.readDirectory().then(ordered),
  readVolumes: (cluster) => engine.readVolumes(cluster).then(inOrder),
  readDeployments: () => engine.readDeployments().then(inOrder),
  readDependents: () => engine.readDependents().then(inOrderByKind),
  readVms: async (host) => inOrder((await engine.readVms(host)).map((vm) => ({ ...vm, nics: inOrder(vm.nics) }))),
  readPlacedVms: () => engine.readPlacedVms().then(inOrder),
  readLevels: () => engine.readLevels().then((levels) => levels && inOrder(levels)),
});
