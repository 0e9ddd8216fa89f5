import { onTestFinished } from "vitest";
import { type FleetDescription, type Simulator, startSimulator } from "../../src/simulator/index.js";

/** The simulated engines that serve API v4, which is all that the SDK speaks. */
export const ENGINES = ["4.2", "4.5"] as const;
export type V4Engine = (typeof ENGINES)[number];

/** A simulator that lasts until the end of the running test. */
export async function simulate(engine: V4Engine, fleet: FleetDescription = {}): Promise<Simulator> {
  const simulator = await startSimulator({ engine, fleet, transitionMs: 5 });
  onTestFinished(() => simulator.close());
  return simulator;
}
