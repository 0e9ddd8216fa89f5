/** Narrows the matched hosts to those that a run is about, and applies its one-off requests. */

import type { CurrentFleet } from "../../model/current.js";
import { type Diagnostic, HostformError } from "../../model/diagnostic.js";
import type { PlanOptions } from "../../model/plan.js";
import { didYouMean } from "../../model/suggest.js";
import type { PlannerOptions } from "../draft.js";
import { type Candidate, checkSelection, isSelected } from "../selection.js";
import { clusterFinder, type Pair } from "./match.js";

const isAmong = (globs: readonly string[] = [], name: string): boolean =>
  globs.length > 0 && isSelected({ targets: globs }, [name], []);

const conflict = (name: string, flag: string): Diagnostic => ({
  code: "conflicting-flags",
  message: `${name} is given to both ${flag} and --replace.`,
  hint: "Choose one.",
});

const unmanaged = (message: string, name: string, managed: readonly string[]): Diagnostic => ({
  code: "unknown-host",
  message,
  hint: didYouMean(name, managed) ?? "Declare it, and keep it within --target, --cluster and --exclude.",
});

function checkRequests(selected: readonly Pair[], options: PlanOptions): void {
  const { reinstall = [], replace = [], upgrade = [], enrollCertificate = [] } = options;
  const present = selected.filter(({ desired }) => desired.state !== "absent");
  const declared = present.filter(({ undeclared }) => !undeclared).map(({ desired }) => desired.name);
  const installed = present.filter(({ current }) => current).map(({ desired }) => desired.name);
  const problems: Diagnostic[] = [];
  for (const name of new Set([...reinstall, ...replace])) {
    const flag = reinstall.includes(name) ? "--reinstall" : "--replace";
    const message = `${flag} names ${name}, which this run does not manage.`;
    if (reinstall.includes(name) && replace.includes(name)) problems.push(conflict(name, flag));
    else if (!declared.includes(name)) problems.push(unmanaged(message, name, declared));
  }
  for (const [flag, globs] of Object.entries({ "--upgrade": upgrade, "--enroll-certificate": enrollCertificate })) {
    for (const glob of globs.filter((one) => !installed.some((name) => isAmong([one], name)))) {
      const message = `${flag} names ${glob}, which matches no installed host that this run manages.`;
      problems.push(unmanaged(message, glob, installed));
    }
    problems.push(...replace.filter((name) => isAmong(globs, name)).map((name) => conflict(name, flag)));
  }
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
