import { createHash } from "node:crypto";

/** Ends an edit that has nothing to work on. */
export class NoChoice extends Error {}

/** Random choices that depend on the seed alone. */
export class Dice {
  #rolls = 0;

  constructor(private readonly seed: string) {}

  below(limit: number): number {
    return (
      createHash("sha256")
        .update(`${this.seed}/${this.#rolls++}`)
        .digest()
        .readUInt32BE() % limit
    );
  }

  chance(percent: number): boolean {
    return this.below(100) < percent;
  }

  pick<T>(items: readonly T[]): T {
    if (items.length === 0) throw new NoChoice();
    return items[this.below(items.length)] as T;
  }

  /** The keys are sorted first, because the engine lists things in no fixed order. */
  entry<T>(
    items: Readonly<Record<string, T>>,
    fits: (item: NoInfer<T>, name: string) => boolean = () => true,
  ): [string, T] {
    const sorted = Object.entries(items).sort(([a], [b]) => (a < b ? -1 : 1));
    return this.pick(sorted.filter(([name, item]) => fits(item, name)));
  }

  several<T>(items: readonly T[], count: number): T[] {
    const chosen: T[] = [];
    while (chosen.length < count) chosen.push(this.pick(items.filter((item) => !chosen.includes(item))));
    return chosen;
  }
}
