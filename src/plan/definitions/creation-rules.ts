/** What the engine demands of a new data center or cluster. */

import type { Check } from "../../kinds/kind.js";
import { compareVersions } from "../../model/boundaries.js";
import type { Cluster, Named } from "../../model/current.js";
import type { DefinedFleet } from "../../model/definitions/current.js";
import { dataCenterNamed } from "../../model/definitions/find.js";
import type { Of } from "../../model/definitions/operation.js";
import { didYouMean } from "../../model/suggest.js";
import { need } from "../../model/unread.js";

/** The engine looks a new name up as an SQL pattern: case does not count, and `_` stands for any character. */
function likenessCheck(name: string, kind: string, others: readonly Named[]): Check {
  const wanted = [...name.toLowerCase()];
  const twin = others.find((other) => {
    const taken = [...other.name.toLowerCase()];
    return taken.length === wanted.length && wanted.every((one, index) => one === "_" || one === taken[index]);
  });
  return [
    "name-taken",
    twin,
    `This engine would take the name ${name} for that of ${kind} ${twin?.name}.`,
    'It ignores case, and lets "_" stand for any character. Write that name exactly, or choose another.',
  ];
}

export const newDataCenterChecks = (
  { dataCenter: name, level }: Of<"add-data-center">,
  fleet: DefinedFleet,
): Check[] => [
  [
    "invalid-name",
    !/^[\w-]{1,40}$/.test(name),
    `The engine takes no data center named ${name}.`,
    'Write up to 40 ASCII letters, digits, "_" or "-".',
  ],
  likenessCheck(
    name,
    "data center",
    fleet.definitions.capabilities.looseDataCenterNames ? fleet.definitions.dataCenters : [],
  ),
  ...(level === fleet.definitions.newestLevel ? [] : levelChecks({ name, level }, fleet)),
];

/** Undefined when the engine does not say. */
export const cpuTypesAt = (level: string, fleet: DefinedFleet): readonly string[] | undefined =>
  need(fleet, "levels").find(({ name }) => compareVersions(name, level) === 0)?.cpuTypes;

export function levelChecks(
  { name: owner, level, cpuType, virt }: Partial<Pick<Cluster, "name" | "level" | "cpuType" | "virt">>,
  fleet: DefinedFleet,
): Check[] {
  const levels = need(fleet, "levels");
  if (levels.length === 0 || level === undefined) return [];
  const offered = levels.find(({ name }) => compareVersions(name, level) === 0);
  const types = cpuTypesAt(level, fleet);
  // The engine checks the CPU type only where VMs run.
  const wanted = virt ? cpuType : undefined;
  return [
    [
      "not-listed-by-engine",
      !offered,
      `The engine has no cluster level ${level}, which ${owner} would get.`,
      `It has ${levels.map(({ name }) => name).join(", ")}.`,
      "level",
    ],
    [
      "not-listed-by-engine",
      wanted && types && !types.includes(wanted),
      `Level ${level} has no CPU type ${wanted}.`,
      didYouMean(wanted ?? "", types ?? []) ?? `Write one of ${types?.join(", ")} as cpuType.`,
      "cpuType",
    ],
  ];
}

export function newClusterChecks(operation: Of<"add-cluster">, fleet: DefinedFleet): Check[] {
  const { cluster: name, dataCenter } = operation;
  const home = dataCenterNamed(fleet, dataCenter);
  const sole = home?.local ? fleet.clusters.find(({ dataCenterId }) => dataCenterId === home.id) : undefined;
  return [
    [
      "invalid-name",
      !/^[\p{L}\d._-]{1,40}$/u.test(name),
      `The engine takes no such name as ${name}.`,
      'Write up to 40 letters, digits, ".", "_" or "-".',
    ],
    likenessCheck(name, "cluster", fleet.definitions.capabilities.looseClusterNames ? fleet.clusters : []),
    [
      "local-storage",
      sole,
      `Data center ${dataCenter} has local storage, so it cannot take cluster ${name} beside ${sole?.name}.`,
      "Choose another data center.",
      "dataCenter",
    ],
    ...levelChecks({ ...operation, name, virt: operation.fields.services?.includes("virt") ?? true }, fleet),
  ];
}
