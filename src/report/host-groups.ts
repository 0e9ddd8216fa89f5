/**
 * Hosts that get the same change are shown once. They may differ in ids, in values and in who creates a tag; all but
 * the ids are then listed by host. Their calls may read differently only where they quote a value that is listed.
 */

import { groupBy, type Several } from "../model/group-by.js";
import { isMarker } from "../model/marker.js";
import type { HostPlan, Step } from "../model/plan.js";
import { compareChanges, type GroupChanges, shapeOf } from "./host-values.js";
import { type ShownStep, UUID } from "./plan-calls.js";

export interface HostGroup extends GroupChanges {
  readonly hosts: Readonly<Several<HostPlan>>;
  readonly steps: readonly ShownStep[];
  /** The marker tag of each call that `steps` leaves out, for all the hosts together. */
  readonly bookkeeping: readonly string[];
}

/** A step of one host, with its texts cut so that the odd pieces are words, or lists of words. */
interface Wording {
  readonly step: Step;
  readonly path: readonly string[];
  readonly reason: readonly string[];
}

interface Member {
  readonly host: HostPlan;
  readonly wordings: readonly Wording[];
}

const WORD = /[\p{L}\p{N}_]+(?:[:.-]+[\p{L}\p{N}_]+)*/gu;
const WORD_LIST = new RegExp(`(${WORD.source}(?:, ${WORD.source})*)`, "u");
const TEXTS = ["path", "reason"] as const;

const tagOf = ({ operation, hazards }: Step): string | undefined =>
  "tag" in operation && hazards.length === 0 ? operation.tag : undefined;
const keepsBooks = (step: Step): boolean => isMarker(tagOf(step) ?? "");
const createsTag = (step: Step): boolean => step.operation.kind === "create-tag" && tagOf(step) !== undefined;
const bookkeepingOf = ({ steps }: HostPlan): string[] => steps.filter(keepsBooks).flatMap((step) => tagOf(step) ?? []);

function generalPath({ path }: Step, { id, name }: HostPlan): string {
  const segments = path.split("/").map((segment) => (segment === id || segment === `{${name}}` ? "{host}" : segment));
  return segments.join("/").replace(UUID, "{id}");
}

const memberOf = (host: HostPlan): Member => ({
  host,
  wordings: host.steps
    .filter((step) => !createsTag(step) && !keepsBooks(step))
    .map((step) => ({ step, path: generalPath(step, host).split(WORD_LIST), reason: step.reason.split(WORD_LIST) })),
});

function likeness({ host, wordings }: Member): string {
  const calls = wordings.map(({ step, path, reason }) => {
    return [step.operation.kind, step.method, step.hazards, step.tentative, path.length, reason.length];
  });
  const markers = host.steps.filter((step) => keepsBooks(step) && !createsTag(step)).map(({ operation }) => operation);
  return JSON.stringify([host.action, host.cluster, shapeOf(host), calls, markers]);
}

const hostsOf = ([first, ...others]: Readonly<Several<Member>>): Several<HostPlan> => [
  first.host,
  ...others.map(({ host }) => host),
];

const piecesOf = ({ wordings }: Member): string[] => wordings.flatMap((one) => TEXTS.flatMap((text) => one[text]));

/** Parts hosts whose calls differ in more than the values that would be listed for them. */
function splitByWording(members: Several<Member>): Several<Member>[] {
  if (members.length === 1) return [members];
  const { columns } = compareChanges(hostsOf(members));
  const pieces = members.map(piecesOf);
  const isShared = piecesOf(members[0]).map((piece, place) => pieces.every((other) => other[place] === piece));
  const unexplained = new Map(
    members.map((member, row) => {
      const listed = new Set([member.host.name, ...columns.map(({ cells }) => cells[row])].join(" ").match(WORD));
      const isListed = (piece: string): boolean => piece.split(", ").every((word) => listed.has(word));
      return [member, JSON.stringify(pieces[row]?.map((piece, place) => isShared[place] || isListed(piece) || piece))];
    }),
  );
  const parts = [...groupBy(members, (member) => unexplained.get(member)).values()];
  // A smaller group lists fewer values, so each part is looked at again.
  return parts.length === 1 ? parts : parts.flatMap(splitByWording);
}

function sharedText(members: Several<Member>, index: number, text: (typeof TEXTS)[number]): string {
  const pieces = members[0].wordings[index]?.[text].map((piece, place) => {
    const own = ({ wordings }: Member): string | undefined => wordings[index]?.[text][place];
    if (members.every((member) => own(member) === piece)) return piece;
    return members.every((member) => own(member) === member.host.name) ? "{host}" : "{per host}";
  });
  return pieces?.join("") ?? "";
}

/** By the number of shared steps that come before them. */
function tagCreations(hosts: readonly HostPlan[]): Map<number, ShownStep> {
  const all = hosts.flatMap((host) => {
    let place = 0;
    return host.steps.flatMap((step) => {
      if (keepsBooks(step)) return [];
      if (createsTag(step)) return [{ host, step, place }];
      place++;
      return [];
    });
  });
  return new Map(
    [...groupBy(all, ({ place }) => place)].map(([place, row]) => {
      const [{ step }] = row;
      const tags = [...new Set(row.map((one) => tagOf(one.step)))];
      const reason = tags.length > 1 ? `create one of the tags ${tags.join(", ")}` : step.reason;
      const onlyFor = row.length < hosts.length ? row.map(({ host }) => host.name) : undefined;
      return [place, { ...step, reason, onlyFor }];
    }),
  );
}

function groupOf(members: Several<Member>): HostGroup {
  const hosts = hostsOf(members);
  const common = { hosts, ...compareChanges(hosts), bookkeeping: hosts.flatMap(bookkeepingOf) };
  if (hosts.length === 1) return { ...common, steps: hosts[0].steps.filter((step) => !keepsBooks(step)) };
  const shared = members[0].wordings.map(({ step }, index) => ({
    ...step,
    path: sharedText(members, index, "path"),
    reason: sharedText(members, index, "reason"),
  }));
  const creations = tagCreations(hosts);
  const steps = [...shared, undefined].flatMap((step, place) => [creations.get(place) ?? [], step ?? []].flat());
  return { ...common, steps };
}

/** With every call as it is sent. */
export const aloneInGroup = (host: HostPlan): HostGroup => ({
  hosts: [host],
  ...compareChanges([host]),
  steps: host.steps,
  bookkeeping: [],
});

/** In the order of their first hosts. */
export function groupHosts(hostPlans: readonly HostPlan[]): HostGroup[] {
  const places = new Map(hostPlans.map((host, place) => [host, place]));
  const placeOf = ({ hosts }: HostGroup): number => places.get(hosts[0]) ?? 0;
  const alike = [...groupBy(hostPlans.map(memberOf), likeness).values()];
  return alike
    .flatMap(splitByWording)
    .map(groupOf)
    .sort((a, b) => placeOf(a) - placeOf(b));
}
