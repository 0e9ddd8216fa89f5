/** The calls that keep the record of an owed check. They are the same on both APIs. */
import { type CheckTagCall, type DescribedTag, isCheckTag, pointsInLockNote } from "../model/check-record.js";
import { LOCK_PREFIX } from "../model/lock.js";
import type { Call } from "../model/operation.js";
import type { Api } from "./dialect.js";
import type { CheckTags } from "./engine.js";
import { tagBody } from "./lock-tags.js";
import { pathOf } from "./read/lists.js";
import { readDescribedTags } from "./read/tags.js";
import { word } from "./xml/select.js";

function encode(call: CheckTagCall): Call {
  switch (call.kind) {
    case "create":
      return { method: "POST", path: "/tags", body: tagBody(call.name, call.description) };
    case "assign":
      return { method: "POST", path: `${pathOf("hosts", call.host)}/tags`, body: tagBody(call.name) };
    case "rewrite":
      return { method: "PUT", path: pathOf("tags", call.tag), body: tagBody(undefined, call.description) };
    case "delete":
      return { method: "DELETE", path: pathOf("tags", call.tag) };
  }
}

const holdsCheck = (tag: DescribedTag): boolean =>
  isCheckTag(tag.name) || (tag.name.startsWith(LOCK_PREFIX) && pointsInLockNote(tag).length > 0);

export const checkTags = (api: Api): CheckTags => ({
  readCheckTags: async () => (await readDescribedTags(api)).filter(holdsCheck),
  sendCheckTag: async (call) => ({ id: word(await api.session.write(encode(call)), "id") }),
});
