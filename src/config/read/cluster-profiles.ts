/** Lays a cluster's profile under a host once the engine has said that the host is in that cluster. */
import type { ClusterProfiles, DesiredHost, ProfiledHost } from "../../model/desired.js";
import { checkLayout } from "../checks/check-layout.js";
import { expandHost, type Stacks } from "../merge/profiles.js";
import { type Problem, reporterFor } from "../problems.js";
import { withImplied } from "../text/edit-tree.js";
import { entriesOf, type Node } from "../text/tree.js";
import { readHostNode } from "./read-host.js";

export class ClusterProfileReader implements ClusterProfiles {
  readonly outlines: ReadonlyMap<string, DesiredHost>;
  readonly #stacks: Stacks;
  /** Kept so that a refusal of the plan can be shown at its line. */
  readonly #latest = new Map<string, Node>();

  constructor(stacks: Stacks) {
    this.#stacks = stacks;
    this.outlines = new Map(
      [...stacks.clusters].map(([name, layers]) => [
        name,
        readHostNode(name, expandHost(undefined, layers, [], []), () => {}),
      ]),
    );
  }

  /** What was last worked out for this host. */
  nodeOf(name: string): Node | undefined {
    return this.#latest.get(name);
  }

  hostIn(cluster: string, name: string): ProfiledHost | undefined {
    const { root, clusters, unplaced } = this.#stacks;
    const own = unplaced.get(name);
    const under = clusters.get(cluster) ?? (own && []);
    if (!under || (!own && entriesOf(root.entries.get("hosts")?.value).has(name))) return undefined;
    const problems: Problem[] = [];
    const expanded = expandHost(name, under, own ?? [], problems);
    const node = own || !entriesOf(expanded).has("unlisted") ? expanded : withImplied(expanded, "unlisted", "keep");
    this.#latest.set(name, node);
    const report = reporterFor(node, ["hosts", name], problems);
    const desired = readHostNode(name, node, report);
    checkLayout(desired, report);
    return {
      desired,
      mistakes: problems.map(({ code, path = [], message, hint }) => ({ code, path: path.slice(2), message, hint })),
      writes: (path) => path.reduce<Node | undefined>((at, key) => entriesOf(at).get(key)?.value, node) !== undefined,
    };
  }
}
