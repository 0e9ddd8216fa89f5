/** What lies under each host in the files, and which hosts share each of those spots. */
import { declarationsIn } from "../config/merge/ranges.js";
import { entriesOf, itemsOf, textAt } from "../config/text/tree.js";
import type { Document } from "./documents.js";
import { nearestTo, nodeIn, type Spot, spotsAt, topmost, winnerIn } from "./spots.js";

type Path = readonly string[];

/** A host that the engine has. */
export interface PlacedHost {
  readonly name: string;
  readonly cluster: string;
}

/** The key of the range that holds each host. */
function rangesIn(documents: readonly Document[]): Map<string, string> {
  const ranges = new Map<string, string>();
  for (const section of documents.flatMap(({ root }) => entriesOf(root).get("hosts") ?? [])) {
    const keys = new Map([...entriesOf(section.value)].map(([key, entry]) => [entry, key]));
    for (const [name, { range }] of declarationsIn(section, [])) if (range) ranges.set(name, keys.get(range) ?? name);
  }
  return ranges;
}

export class HostStacks {
  readonly #documents: readonly Document[];
  readonly #ranges: ReadonlyMap<string, string>;
  /** By their path, so that hosts share the very same spots. */
  readonly #spots = new Map<string, Spot[]>();
  readonly #stacks = new Map<string, Spot[]>();
  readonly #users = new Map<Spot, string[]>();

  /** `hosts` has the hosts outside the selection too, since an edit of a shared spot must not reach them. */
  constructor(documents: readonly Document[], hosts: readonly PlacedHost[]) {
    this.#documents = documents;
    this.#ranges = rangesIn(documents);
    for (const { name, cluster } of hosts) {
      const entries = this.#entriesOf(name);
      const stack = [...this.#profilesOf(this.#at("clusters", cluster)), ...this.#profilesOf(entries), ...entries];
      this.#stacks.set(name, stack);
      for (const spot of new Set(stack)) if (!this.#users.get(spot)?.push(name)) this.#users.set(spot, [name]);
    }
  }

  /** From the cluster's profiles up to the host's own entry. */
  of(host: string): readonly Spot[] {
    return this.#stacks.get(host) ?? this.#entriesOf(host);
  }

  usersOf(spot: Spot): readonly string[] {
    return this.#users.get(spot) ?? [];
  }

  /** Whether a value at this spot would count for the host. */
  reaches(spot: Spot, host: string, path: Path): boolean {
    const stack = this.of(host);
    return stack.lastIndexOf(spot) >= winnerIn(stack, path);
  }

  /** The host's own entry, or where it is to be. What takes the place of an overlay's value stays in that overlay. */
  ownSpot(host: string, path: Path): Spot {
    const stack = this.of(host);
    const winner = stack[winnerIn(stack, path)];
    const isHighEnough = ({ document }: Spot): boolean => document.file.layer >= (winner?.document.file.layer ?? 0);
    const own = this.#at("hosts", host).filter(isHighEnough);
    const existing = own.find((spot) => spot === winner) ?? nearestTo(path, own);
    if (existing) return existing;
    const sections = spotsAt(this.#documents, ["hosts"]);
    const layer = winner?.document.file.layer ?? 0;
    const near = [
      ...this.#entriesOf(host).filter(isHighEnough),
      ...sections.filter(({ document }) => document.file.layer === layer),
      ...(winner ? [winner] : stack),
    ];
    return { document: near[0]?.document ?? (this.#documents[0] as Document), base: ["hosts", host] };
  }

  /** A host under a cluster's profile keeps what that does not name, until it writes a layout of its own. */
  keepsByDefault(host: string): boolean {
    const entries = this.#entriesOf(host);
    const own = [...this.#profilesOf(entries), ...entries];
    const writesLayout = own.some((spot) => ["bonds", "networks", "labels"].some((key) => nodeIn(spot, [key])));
    return !writesLayout && !topmost(this.of(host), ["unlisted"]);
  }

  #at(...base: string[]): Spot[] {
    const key = JSON.stringify(base);
    const spots = this.#spots.get(key) ?? spotsAt(this.#documents, base);
    this.#spots.set(key, spots);
    return spots;
  }

  #entriesOf(host: string): Spot[] {
    const range = this.#ranges.get(host);
    return [...(range === undefined ? [] : this.#at("hosts", range)), ...this.#at("hosts", host)];
  }

  #profilesOf(entries: readonly Spot[]): Spot[] {
    const names = topmost(entries, ["profile"]);
    return (names ? itemsOf(names) : []).flatMap((name) => this.#at("profiles", textAt(name) ?? ""));
  }
}
