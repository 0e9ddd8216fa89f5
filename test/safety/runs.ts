/** `HOSTFORM_PROPERTY_RUNS` sets the cases of a property for each engine, and `HOSTFORM_PROPERTY_SEED` the seed. */
import { SETUPS, type Setup } from "../support/lab.js";

export const numRuns = Number(process.env.HOSTFORM_PROPERTY_RUNS ?? 40);

export const seedFor = (setup: Setup): number =>
  Number(process.env.HOSTFORM_PROPERTY_SEED ?? 1) + Math.max(0, SETUPS.indexOf(setup));
