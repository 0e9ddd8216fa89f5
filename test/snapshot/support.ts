import {
  type Engine,
  HostformError,
  parseSnapshot,
  type Snapshot,
  serializeSnapshot,
  snapshotEngine,
  takeSnapshot,
} from "../../src/index.js";
import { checksumOfSnapshot } from "../../src/snapshot/checksum.js";
import { applyUntil } from "../safety/cut.js";
import { Lab, newHost } from "../support/lab.js";

const ON_A_NEW_BOND = {
  hosts: {
    node3: { bonds: { bond1: { slaves: ["eth1", "eth2"], mode: 1 } }, networks: { vm100: { interface: "bond1" } } },
  },
};

/** Through the stored form, so that every snapshot of every test also meets the schema. */
export const snapshotOf = async (lab: Lab): Promise<Snapshot> =>
  parseSnapshot(serializeSnapshot(await lab.withEngine(takeSnapshot)), "snapshot.json");

/** A lab that plans, imports and detects drift from a snapshot. */
export class Offline extends Lab {
  constructor(
    lab: Lab,
    readonly snapshot: Snapshot,
  ) {
    super(lab.simulator, lab.setup);
  }

  override withEngine<T>(use: (engine: Engine) => Promise<T>): Promise<T> {
    return use(snapshotEngine(this.snapshot, { networkCalls: this.setup.perNic && "per-nic" }));
  }
}

export const offline = async (lab: Lab): Promise<Offline> => new Offline(lab, await snapshotOf(lab));

/** The result, or the diagnostics of a refusal. */
export const outcomeOf = (result: Promise<unknown>): Promise<unknown> =>
  result.catch((error) => {
    if (error instanceof HostformError) return error.diagnostics;
    throw error;
  });

/** The text of an edited snapshot whose checksum fits. */
export function forged(snapshot: Snapshot, edit: (copy) => void): string {
  const copy = structuredClone(snapshot);
  edit(copy);
  return JSON.stringify({ ...copy, checksum: checksumOfSnapshot(copy) });
}

/** The fleet with every fact, the two that only a run leaves included. */
export async function richSnapshot(lab: Lab): Promise<Snapshot> {
  await lab.apply({ hosts: { node3: newHost("node3") } });
  await applyUntil(lab, await lab.plan(ON_A_NEW_BOND), () => "bond1" in lab.host("node3").running.bonds);
  return snapshotOf(lab);
}
