import type { CurrentDefinitions, DefinitionCapabilities, Release } from "../../model/definitions/current.js";
import { levelRank } from "../../model/definitions/find.js";
import type { NetworkCalls } from "../../model/desired.js";
import { capabilitiesOf, type EngineFacts } from "../capabilities.js";
import { version } from "../version.js";

function definitionCapabilitiesOf({ apiVersion, generation, productVersion }: EngineFacts): DefinitionCapabilities {
  const since = (major: number, minor: number, build?: number): boolean => generation >= version(major, minor, build);
  // The rules are those of the engine behind the API, which can be newer than API v3 shows.
  const runs = (major: number, minor: number): boolean => productVersion >= version(major, minor);
  const v4 = apiVersion === 4;
  return {
    freeNames: runs(4, 2),
    dashedNames: since(3, 6),
    looseClusterNames: since(3, 5),
    looseDataCenterNames: since(3, 5) && !since(3, 6),
    sharedVlans: runs(4, 0),
    editsUnderVms: runs(4, 0),
    renamesProfile: runs(4, 3),
    labelsBringDhcp: since(3, 5),
    clearsProfileQos: v4,
    glusterRole: v4,
    defaultRouteRole: since(4, 2),
    managementRole: since(3, 6),
    resetsMtu: since(3, 5),
    managementDescription: runs(4, 0) ? "Default Management Network" : "Management Network",
    lowGlusterLevels: runs(4, 0),
    startsWithRoles: since(3, 5),
    needsCpuType: !runs(4, 3),
  };
}

/** What follows from the release alone, for an engine that has nothing defined. */
export function blankDefinitions(release: Release, apiVersion: 3 | 4, networkCalls?: NetworkCalls): CurrentDefinitions {
  const facts = {
    apiVersion,
    generation: levelRank(release.generation),
    productVersion: levelRank(release.product),
    networkCalls,
  };
  return {
    release,
    dataCenters: [],
    filters: [],
    engineWide: {},
    managementName: "ovirtmgmt",
    newestLevel: release.product,
    capabilities: definitionCapabilitiesOf(facts),
    clusterCapabilities: (level) => capabilitiesOf(facts, levelRank(level)),
  };
}
