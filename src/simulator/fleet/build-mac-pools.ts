import { hasMacPools, newMacPool } from "../core/definitions/mac-pools.js";
import { merged } from "../core/inventory.js";
import type { MacPool } from "../core/model.js";
import { lookUp, type World } from "../core/world.js";
import type { FleetDescription, MacPoolDescription } from "./description.js";
import { FleetError, required } from "./error.js";
import { overlay } from "./values.js";

const DEFAULT_POOL: MacPoolDescription = {
  description: "Default MAC pool",
  ranges: [{ from: "56:6f:1a:1a:00:00", to: "56:6f:1a:1a:ff:ff" }],
};

/** Described pools may overlap, as those do that an engine has kept from before 4.4. */
export function buildMacPools(world: World, { macPools }: FleetDescription): void {
  if (!hasMacPools(world)) {
    if (macPools)
      throw new FleetError("Engines before 3.6 have no MAC pools. Remove macPools, or choose a later engine.");
    return;
  }
  for (const [name, description] of overlay({ Default: DEFAULT_POOL }, macPools)) {
    const pool = merged(newMacPool(world, name), description);
    if (pool.ranges.length === 0) throw new FleetError(`The MAC pool ${name} needs at least one range.`);
    pool.isDefault = name === "Default";
    world.macPools.push(pool);
  }
}

export const macPoolNamed = (world: World, name: string | undefined): MacPool | undefined =>
  name === undefined ? undefined : required(lookUp(world.macPools, { name }), `There is no MAC pool ${name}.`);
