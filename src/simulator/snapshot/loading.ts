import { isDeepStrictEqual } from "node:util";
import type { Named } from "../core/model.js";
import type { World } from "../core/world.js";
import { required } from "../fleet/error.js";
import type { StoredFacts } from "./stored.js";

/** A part of a snapshot that the simulator does not serve as it is stored. */
export interface NotReproduced {
  /** Its place among the snapshot's facts, such as `fleet.hosts.hardware`. Lists add nothing to it. */
  readonly path: string;
  /** The hosts, clusters or others that it concerns. Empty when it concerns the whole engine. */
  readonly names: readonly string[];
  /** What the simulator does in its place. */
  readonly instead: string;
}

/** What every step of loading a snapshot works with. */
export class Loading {
  readonly #gaps = new Map<string, { readonly path: string; readonly instead: string; readonly names: Set<string> }>();

  constructor(
    readonly world: World,
    readonly facts: StoredFacts,
    readonly api: 3 | 4,
  ) {}

  note(path: string, name: string | undefined, instead: string): void {
    const key = `${path} ${instead}`;
    const gap = this.#gaps.get(key) ?? { path, instead, names: new Set() };
    this.#gaps.set(key, gap);
    if (name !== undefined) gap.names.add(name);
  }

  /** Notes a gap unless the simulator serves what is stored. */
  compare(path: string, name: string | undefined, stored: unknown, served: unknown, instead: string): void {
    if (!isDeepStrictEqual(stored, served)) this.note(path, name, instead);
  }

  get notReproduced(): NotReproduced[] {
    return [...this.#gaps.values()].map((gap) => ({ ...gap, names: [...gap.names] }));
  }
}

/** Finds things by id. A link that leads nowhere is damage. */
export function indexOf<Item extends Named>(items: readonly Item[], noun: string): (id: string) => Item {
  const byId = new Map(items.map((item) => [item.id, item]));
  return (id) => required(byId.get(id), `The snapshot links to a ${noun} that it does not hold.`);
}

export function replaceAll<Item>(list: Item[], items: readonly Item[]): void {
  list.length = 0;
  for (const item of items) list.push(item);
}
