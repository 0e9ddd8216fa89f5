/** Narrows the matched hosts to those that a run is about, and applies its one-off requests. */

import type { CurrentFleet } from "../../model/current.js";
import { type Diagnostic, HostformError } from "../../model/diagnostic.js";
import type { PlanOptions } from "../../model/plan.js";
import { didYouMean } from "../../model/suggest.js";
import type { PlannerOptions } from "../draft.js";
import { type Candidate, checkSelection, isSelected } from "../selection.js";
import { clusterFinder, type Pair } from "./match.js";

function checkRequests(selected: readonly Pair[], { reinstall = [], replace = [] }: PlanOptions): void {
  const present = selected
    .filter(({ desired, undeclared }) => desired.state !== "absent" && !undeclared)
    .map(({ desired }) => desired.name);
  const problems: Diagnostic[] = [...new Set([...reinstall, ...replace])].flatMap((name) => {
    const flag = reinstall.includes(name) ? "--reinstall" : "--replace";
    if (reinstall.includes(name) && replace.includes(name)) {
      return [
        {
          code: "conflicting-flags",
          message: `${name} is given to both --reinstall and --replace.`,
          hint: "Choose one.",
        },
      ];
    }
    const hint = didYouMean(name, present) ?? "Declare it, and keep it within --target, --cluster and --exclude.";
    return present.includes(name)
      ? []
      : [{ code: "unknown-host", message: `${flag} names ${name}, which this run does not manage.`, hint }];
  });
  if (problems.length > 0) throw new HostformError(problems);
}

const isAmong = (globs: readonly string[] = [], name: string): boolean =>
  globs.length > 0 && isSelected({ targets: globs }, [name], []);

function checkUpgradeOrEnroll(
  selected: readonly Pair[],
  { upgrade = [], enrollCertificate = [], replace = [] }: PlanOptions,
): void {
  const present = selected
    .filter(({ desired, current }) => current && desired.state !== "absent")
    .map(({ desired }) => desired.name);
  const problemsOf = (flag: string, globs: readonly string[]): Diagnostic[] => [
    ...globs
      .filter((glob) => !present.some((name) => isAmong([glob], name)))
      .map((glob) => ({
        code: "unknown-host",
        message: `${flag} names ${glob}, which matches no installed host that this run manages.`,
        hint: didYouMean(glob, present) ?? "Declare it, and keep it within --target, --cluster and --exclude.",
      })),
    ...replace
      .filter((name) => isAmong(globs, name))
      .map((name) => ({
        code: "conflicting-flags",
        message: `${name} is given to both ${flag} and --replace.`,
        hint: "Choose one.",
      })),
  ];
  const problems = [...problemsOf("--upgrade", upgrade), ...problemsOf("--enroll-certificate", enrollCertificate)];
  if (problems.length > 0) throw new HostformError(problems);
}

export function selectPairs(pairs: readonly Pair[], fleet: CurrentFleet, options: PlannerOptions): Pair[] {
  const clusterOf = clusterFinder(fleet);
  const candidateOf = ({ desired, current }: Pair): Candidate => ({
    names: [desired.name, ...(current ? [current.name] : [])],
    clusters: [current && clusterOf(current)?.name, desired.cluster].filter((name) => name !== undefined),
  });
  const clusterNames = fleet.clusters.map(({ name }) => name);
  const liveNames = fleet.hosts.map(({ name }) => name);
  checkSelection(options, pairs.map(candidateOf), clusterNames, "that the files manage", liveNames);
  const selected = pairs.filter((pair) => {
    const { names, clusters } = candidateOf(pair);
    return isSelected(options, names, clusters);
  });
  checkRequests(selected, options);
  checkUpgradeOrEnroll(selected, options);
  return selected.map((pair) => {
    const { name } = pair.desired;
    const requests = {
      reinstall: options.reinstall?.includes(name),
      replace: options.replace?.includes(name),
      upgrade: isAmong(options.upgrade, name),
      enrollCertificate: isAmong(options.enrollCertificate, name),
      pushPasswords: options.pushPasswords,
      purpose: options.purpose,
    };
    return { ...pair, input: pair.input && { ...pair.input, ...requests } };
  });
}
