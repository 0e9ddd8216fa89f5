import { type BoundaryName, has } from "../../model/boundaries.js";
import type { CurrentDefinitions, DefinitionCapabilities, Release } from "../../model/definitions/current.js";
import type { NetworkCalls } from "../../model/desired.js";
import { capabilitiesOf } from "../capabilities.js";

function definitionCapabilitiesOf(release: Release): DefinitionCapabilities {
  const since = (name: BoundaryName): boolean => has(release, name);
  return {
    freeNames: since("freeNames"),
    freeProfileNames: since("freeProfileNames"),
    dashedNames: since("dashedNames"),
    looseClusterNames: since("looseNames"),
    looseDataCenterNames: since("looseNames") && !since("exactDataCenterNames"),
    sharedVlans: since("sharedVlans"),
    editsUnderVms: since("editsUnderVms"),
    renamesProfile: since("renamesProfile"),
    labelsBringDhcp: since("labelsBringDhcp"),
    clearsProfileQos: since("clearsProfileQos"),
    glusterRole: since("glusterRole"),
    clearsGlusterRole: since("hasGlusterRole") && !since("keepsGlusterRole"),
    defaultRouteRole: since("defaultRouteRole"),
    managementRole: since("managementRole"),
    resetsMtu: since("comparesDefaultMtu"),
    managementDescription: since("describesManagementAsDefault") ? "Default Management Network" : "Management Network",
    lowGlusterLevels: since("lowGlusterLevels"),
    startsWithRoles: since("startsWithRoles"),
    needsCpuType: !since("optionalCpuType"),
  };
}

/** What follows from the release alone, for an engine that has nothing defined. */
export function blankDefinitions(release: Release, apiVersion: 3 | 4, networkCalls?: NetworkCalls): CurrentDefinitions {
  return {
    release,
    dataCenters: [],
    filters: [],
    engineWide: {},
    managementName: "ovirtmgmt",
    newestLevel: release.product,
    capabilities: definitionCapabilitiesOf(release),
    clusterCapabilities: (level) => capabilitiesOf({ ...release, apiVersion, networkCalls }, level),
  };
}
