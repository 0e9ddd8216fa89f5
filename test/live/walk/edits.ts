import type { Dice } from "./dice.js";
import type { Fleet } from "./fleet.js";
import type { Sandbox } from "./sandbox.js";

export interface Scene {
  /** A copy, which the edit changes in place. */
  readonly fleet: Fleet;
  readonly dice: Dice;
  readonly sandbox: Sandbox;
}

export type Edit = (scene: Scene) => void;

/** Edits by name, each with how often it is tried. */
export type Edits = Readonly<Record<string, readonly [weight: number, Edit]>>;
