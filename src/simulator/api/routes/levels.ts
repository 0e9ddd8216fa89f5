/** The compatibility levels of API v4, with their CPU types. */
import { cpuTypesOf, vendorOf } from "../../core/definitions/cpu-types.js";
import { levelsOf } from "../../core/release.js";
import type { Fields } from "../../xml/write.js";
import type { Routes } from "../call.js";
import { reference } from "../render/common.js";
import { readable } from "./collection.js";

function renderTypes(level: number): Fields[] {
  const types = cpuTypesOf(level);
  return types.map((name) => ({
    architecture: vendorOf(name) === "IBM" ? "ppc64" : "x86_64",
    level: types.filter((other) => vendorOf(other) === vendorOf(name)).indexOf(name) + 1,
    name,
  }));
}

export const LEVEL_ROUTES: Routes = readable({
  path: "clusterlevels",
  item: "cluster_level",
  items: ({ world }) => levelsOf(world.release).map((level) => ({ id: level.toFixed(1) })),
  render: (call, { id }) => ({
    ...reference(call, "clusterlevels", id),
    cpu_types: { cpu_type: renderTypes(Number(id)) },
  }),
});
