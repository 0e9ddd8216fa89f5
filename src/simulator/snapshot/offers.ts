/** What an engine offers follows from its release, which the simulator knows only some of. */
import { cpuTypesOf } from "../core/definitions/cpu-types.js";
import { acceptedFenceTypes } from "../core/fence-types.js";
import { BRIDGE_OPTIONS } from "../core/network-rules.js";
import { type EngineVersion, levelsOf } from "../core/release.js";
import type { Loading } from "./loading.js";
import type { StoredSnapshot } from "./stored.js";

/** Each simulated engine, with the first release for which it is the nearest. */
const NEAREST: readonly (readonly [since: number, engine: EngineVersion])[] = [
  [4.4, "4.5"],
  [4.3, "4.3"],
  [4.0, "4.2"],
  [3.6, "3.6"],
  [3.5, "3.5"],
];

const numberOf = (version: string): number => Number.parseFloat(version) || 0;

/** The Storage Console has a lower version than the engine that it is built on. */
export function nearestEngine({ facts }: StoredSnapshot): EngineVersion {
  const { product, generation } = facts.fleet.release;
  const version = Math.max(numberOf(product), numberOf(generation));
  return NEAREST.find(([since]) => version >= since)?.[1] ?? "3.4";
}

const OWN = "It offers those of its own release.";

function loadChoices(loading: Loading): void {
  const { world, facts } = loading;
  const { release } = world;
  for (const [level, { properties = {}, fenceTypes }] of Object.entries(facts.choices ?? {})) {
    for (const [key, pattern] of Object.entries(properties)) {
      world.customProperties.add(key);
      const served = key === "bridge_opts" ? BRIDGE_OPTIONS.source : ".*";
      loading.compare("choices.properties", key, pattern, served, "It has a pattern of its own for the values.");
    }
    const served = acceptedFenceTypes(release, release.version < 4 ? Number(level) : release.clusterLevel);
    if (fenceTypes) loading.compare("choices.fenceTypes", undefined, new Set(fenceTypes), new Set(served), OWN);
  }
}

function compareLevels(loading: Loading): void {
  const { world, facts, api } = loading;
  if (!facts.levels?.length) return;
  const names = levelsOf(world.release).map((level) => level.toFixed(1));
  const stored = facts.levels.map(({ name }) => name);
  for (const path of ["levels", "choices"]) loading.compare(path, undefined, stored, names, OWN);
  for (const { name, cpuTypes } of facts.levels) {
    const served = api === 4 ? cpuTypesOf(Number(name)) : undefined;
    loading.compare("levels.cpuTypes", undefined, new Set(cpuTypes), new Set(served), OWN);
  }
}

export function loadOffers(loading: Loading, { engine, facts }: StoredSnapshot): void {
  const { product, apis } = loading.world.release;
  const stored = [facts.fleet.release.product, engine.apiVersion];
  const served = [product.full.replace(/-.*/, ""), apis.at(-1)];
  const instead = `It serves engine ${served[0]} on API v${served[1]}.`;
  for (const path of ["fleet.release", "definitions.release"])
    loading.compare(path, undefined, stored, served, instead);
  loadChoices(loading);
  compareLevels(loading);
}
