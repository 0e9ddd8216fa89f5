import type { DefinitionCapabilities } from "../../model/definitions/current.js";
import type { EngineFacts } from "../capabilities.js";
import { version } from "../version.js";

export function definitionCapabilitiesOf({
  apiVersion,
  generation,
  productVersion,
}: EngineFacts): DefinitionCapabilities {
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
    labels: since(3, 4),
    labelsBringDhcp: since(3, 5),
    portIsolation: since(4, 4, 3),
    dns: since(4, 1),
    networkQos: since(3, 6),
    profileQos: since(3, 6),
    clearsProfileQos: v4,
    filters: v4,
    passThrough: since(3, 6),
    migratable: since(4, 1),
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
