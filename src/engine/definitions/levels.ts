/** The compatibility levels that a new cluster can have, each with its CPU types. */
import type { Level } from "../../model/definitions/level.js";
import type { Api } from "../dialect.js";
import { unlessFailed } from "../read/lists.js";
import { levelOf } from "../version.js";
import { all, word } from "../xml/select.js";

interface Listed {
  readonly name?: string;
  readonly cpuTypes: readonly string[];
}

async function listLevels({ session, entryPoint }: Api): Promise<Listed[]> {
  if (session.api.version === 4) {
    return all(await session.find("/clusterlevels", "cluster_levels"), "cluster_level").map((level) => ({
      name: word(level, "id"),
      cpuTypes: all(level, "cpu_types/cpu_type").flatMap((type) => word(type, "name") ?? []),
    }));
  }
  // Engines 4.x answer API v3 from a fixed document, which says nothing of their own levels.
  if (entryPoint.has("apiV4")) return [];
  return all(await session.find("/capabilities", "capabilities"), "version").map((level) => ({
    name: word(level, "major") && levelOf(level),
    cpuTypes: all(level, "cpus/cpu").flatMap((type) => word(type, "id") ?? []),
  }));
}

export async function readLevels(api: Api): Promise<Level[] | undefined> {
  const listed = (await unlessFailed(listLevels(api))) ?? [];
  const levels = listed.flatMap(({ name, cpuTypes }) =>
    name ? { name, cpuTypes: cpuTypes.length > 0 ? cpuTypes : undefined } : [],
  );
  return levels.length > 0 ? levels : undefined;
}
