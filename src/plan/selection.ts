import { sorted } from "../model/compare.js";
import type { CurrentFleet, CurrentHost } from "../model/current.js";
import { type Diagnostic, HostformError } from "../model/diagnostic.js";
import { matchesRanges } from "../model/name-range.js";
import type { Selection } from "../model/plan.js";
import { didYouMean } from "../model/suggest.js";

/** `*` and `?` are the only wildcards. Backtracking is to the last star alone, so no pattern is slow. */
function matchesWildcards(glob: string, name: string): boolean {
  if (!/[*?]/.test(glob)) return glob === name;
  let [inGlob, inName, star, resume] = [0, 0, -1, 0];
  while (inName < name.length) {
    if (glob[inGlob] === "*") [star, resume] = [inGlob++, inName];
    else if (glob[inGlob] === "?" || glob[inGlob] === name[inName]) [inGlob, inName] = [inGlob + 1, inName + 1];
    else if (star >= 0) [inGlob, inName] = [star + 1, ++resume];
    else return false;
  }
  return /^\**$/.test(glob.slice(inGlob));
}

const matchesGlob = (glob: string, name: string): boolean => matchesRanges(glob, name, matchesWildcards);

/** A host that is renamed or moved answers to both its names and both its clusters. */
export function isSelected(selection: Selection, names: readonly string[], clusters: readonly string[]): boolean {
  const { targets = [], clusters: wanted = [], exclude = [] } = selection;
  return (
    !exclude.some((glob) => names.some((name) => matchesGlob(glob, name))) &&
    (targets.length === 0 || targets.some((glob) => names.some((name) => matchesGlob(glob, name)))) &&
    (wanted.length === 0 || wanted.some((cluster) => clusters.includes(cluster)))
  );
}

export interface Candidate {
  readonly names: readonly string[];
  readonly clusters: readonly string[];
}

export const unknownCluster = (name: string, known: readonly string[]): Diagnostic => ({
  code: "unknown-cluster",
  message: `The engine has no cluster named ${name}.`,
  hint: didYouMean(name, sorted(known)) ?? `It has ${sorted(known).join(", ") || "none"}.`,
});

const EXACT = "Names are matched exactly; * and ? are wildcards, and [01:40] is a range.";

/**
 * A mistyped target must not pass for "nothing to do". `among` names the candidates, as in "on the engine".
 * `otherNames` are hosts that may be excluded though they are no candidates.
 */
export function checkSelection(
  selection: Selection,
  candidates: readonly Candidate[],
  clusterNames: readonly string[],
  among: string,
  otherNames: readonly string[] = [],
): void {
  const { targets = [], clusters = [], exclude = [] } = selection;
  const problems: Diagnostic[] = clusters
    .filter((cluster) => !clusterNames.includes(cluster))
    .map((cluster) => unknownCluster(cluster, clusterNames));
  if (problems.length > 0) throw new HostformError(problems);

  const within = clusters.length > 0 ? ` in cluster ${clusters.join(" or ")}` : "";
  for (const target of targets) {
    if (candidates.some((host) => isSelected({ targets: [target], clusters }, host.names, host.clusters))) continue;
    const names = candidates.flatMap((host) => host.names).filter((name) => name !== target);
    problems.push({
      code: "unknown-host",
      message: `No host ${among}${within} matches ${target}.`,
      hint: didYouMean(target, names) ?? EXACT,
    });
  }
  // A mistyped exclusion would let the run reach the very host that it was to spare.
  const known = [...candidates.flatMap((host) => host.names), ...otherNames];
  for (const glob of exclude.filter((one) => !known.some((name) => matchesGlob(one, name)))) {
    problems.push({
      code: "unknown-host",
      message: `--exclude names ${glob}, which matches no host.`,
      hint: didYouMean(glob, known) ?? EXACT,
    });
  }
  if (problems.length > 0) throw new HostformError(problems);
}

export function selectLiveHosts(fleet: CurrentFleet, selection: Selection): CurrentHost[] {
  const clusterNames = new Map(fleet.clusters.map((cluster) => [cluster.id, cluster.name]));
  const candidates = fleet.hosts.map((host) => ({
    host,
    names: [host.name],
    clusters: [clusterNames.get(host.clusterId) ?? ""],
  }));
  checkSelection(selection, candidates, [...clusterNames.values()], "on the engine");
  return candidates.filter(({ names, clusters }) => isSelected(selection, names, clusters)).map(({ host }) => host);
}
