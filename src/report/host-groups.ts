/**
 * Hosts that get the same change are shown once. They may differ in ids, in the values that every host has of its
 * own, and in who creates a tag; all but the ids are then listed by host.
 */

import { groupBy, type Several } from "../model/group-by.js";
import type { Change, HostPlan, Step } from "../model/plan.js";

export interface GroupStep extends Pick<Step, "method" | "path" | "body" | "reason" | "hazards" | "tentative"> {
  /** Set when the other hosts of the group do without this step. */
  readonly onlyFor?: readonly string[];
}

export interface HostGroup {
  readonly hosts: Readonly<Several<HostPlan>>;
  /** Fields whose values differ between the hosts. */
  readonly varying: ReadonlySet<string>;
  readonly steps: readonly GroupStep[];
}

export const UUID = /[0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12}/gi;

const PER_HOST_FIELD = /^(?:name|address|comment|ssh\.(?:fingerprint|publicKey)|(?:networks|interfaces)\..+\.ipv[46])$/;
const WORD = /[\w:./-]*\w/g;

const isPerHost = (change: Change): boolean => PER_HOST_FIELD.test(change.field);
const createsTag = (step: Step): boolean => step.operation.kind === "create-tag";
const valuesOf = (change: Change | undefined): string => JSON.stringify([change?.before, change?.after]);

function generalPath({ path }: Step, { id, name }: HostPlan): string {
  const segments = path.split("/").map((segment) => (segment === id || segment === `{${name}}` ? "{host}" : segment));
  return segments.join("/").replace(UUID, "{id}");
}

/** The reason, with the words that are this host's own blanked. */
function generalReason({ reason }: Step, host: HostPlan): string {
  const values = host.changes.filter(isPerHost).flatMap(({ before, after }) => [before, after].flat());
  const ownWords = new Set(values.join(" ").match(WORD));
  return reason.replace(WORD, (word) => (word === host.name ? "{host}" : ownWords.has(word) ? "{per host}" : word));
}

function likeness(host: HostPlan): string {
  const changes = host.changes.map((change) =>
    isPerHost(change) ? [change.path, change.before === null, change.after === null] : [change.path, valuesOf(change)],
  );
  const steps = host.steps
    .filter((step) => !createsTag(step))
    .map((step) => [step.method, generalPath(step, host), generalReason(step, host), step.hazards, step.tentative]);
  return JSON.stringify([host.action, host.cluster, changes, steps]);
}

function sharedSteps(hosts: Readonly<Several<HostPlan>>): GroupStep[] {
  const all = hosts.flatMap((host) => {
    let shared = 0;
    // A tag is created between two shared steps, hence the half.
    return host.steps.map((step) => ({ host, step, place: createsTag(step) ? shared - 0.5 : shared++ }));
  });
  const rows = groupBy(all, ({ step, place }) => `${place} ${createsTag(step) ? step.reason : ""}`);
  return [...rows.values()]
    .sort((a, b) => a[0].place - b[0].place)
    .map((row) => {
      const [{ host, step }] = row;
      return {
        method: step.method,
        path: generalPath(step, host),
        reason: row.every((other) => other.step.reason === step.reason) ? step.reason : generalReason(step, host),
        hazards: step.hazards,
        tentative: step.tentative,
        ...(row.length < hosts.length && { onlyFor: row.map((other) => other.host.name) }),
      };
    });
}

export const aloneInGroup = (host: HostPlan): HostGroup => ({ hosts: [host], varying: new Set(), steps: host.steps });

export function groupHosts(hostPlans: readonly HostPlan[]): HostGroup[] {
  return [...groupBy(hostPlans, likeness).values()].map((hosts) => {
    const [first] = hosts;
    if (hosts.length === 1) return aloneInGroup(first);
    const varying = first.changes.filter((change, index) =>
      hosts.some((host) => valuesOf(host.changes[index]) !== valuesOf(change)),
    );
    return { hosts, varying: new Set(varying.map((change) => change.field)), steps: sharedSteps(hosts) };
  });
}
