import type { Refusal } from "../../core/refusal.js";
import type { Element } from "../../xml/element.js";
import { membersOf } from "../../xml/vocabulary.js";
import type { Fields } from "../../xml/write.js";
import { type Call, type Reply, versionOf, vocabularyOf } from "../call.js";
import { inV4Order, reference, status } from "./common.js";

export const faultFields = (api: 3 | 4, { reason, detail }: Pick<Refusal, "reason" | "detail">): Fields =>
  api === 3 ? { reason, detail } : { detail, reason };

/** The request echoed, passwords included, with the outcome. */
export function actionReply(call: Call, request: Element | undefined, state: string, outcome: Fields = {}): Reply {
  const all: Fields = { ...request?.toFields(), "#text": undefined, ...outcome, status: status(call, state) };
  if (call.api === 4) return { root: "action", fields: inV4Order(all) };
  const members = [...membersOf(vocabularyOf(call), "action", versionOf(call)).keys()];
  return { root: "action", fields: Object.fromEntries(members.map((name) => [name, all[name]])) };
}

export function completed(call: Call, request?: Element, outcome: Fields = {}): Reply {
  const { world } = call;
  const job = world.journal.job(world.newId(), `${call.method} /${call.segments.join("/")}`, call.correlationId);
  return actionReply(call, request, "complete", { job: reference(call, "jobs", job.id), ...outcome });
}

export const failed = (call: Call, request: Element, refusal: Refusal): Reply => ({
  ...actionReply(call, request, "failed", { fault: faultFields(call.api, refusal) }),
  status: refusal.status,
});
