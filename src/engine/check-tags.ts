/** The calls that keep the record of an owed check. They are the same on both APIs. */
import { type CheckTagCall, type DescribedTag, isCheckTag, pointsInLockNote } from "../model/check-record.js";
import { LOCK_PREFIX } from "../model/lock.js";
import type { Call } from "../model/operation.js";
import type { Api } from "./dialect.js";
import type { CheckTags } from "./engine.js";
import { pathOf } from "./read/lists.js";
import { readDescribedTags } from "./read/tags.js";
import { leaf, node, serialize } from "./xml/build.js";
import { word } from "./xml/select.js";

/** A record's name and description are in ASCII, so XML can carry them. */
const bodyOf = ({ name, description }: Partial<DescribedTag>): string =>
  serialize(node("tag", [leaf("name", name), leaf("description", description)]), () => {});

function encode(call: CheckTagCall): Call {
  switch (call.kind) {
    case "create":
      return { method: "POST", path: "/tags", body: bodyOf(call) };
    case "assign":
      return { method: "POST", path: `${pathOf("hosts", call.host)}/tags`, body: bodyOf(call) };
    case "rewrite":
      return { method: "PUT", path: pathOf("tags", call.tag), body: bodyOf(call) };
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
