import { tableOf } from "../../kinds/edits.js";
import type { Kind } from "../../kinds/kind.js";
import type { Named } from "../../model/current.js";
import type { Api } from "../dialect.js";
import { namedOf } from "../read/lists.js";
import { readFields } from "../xml/fields.js";
import type { Element } from "../xml/parse.js";

/** The caller names the type whose fields the kind's table has. A link is still an id. */
export const definitionOf = <Live extends Named>({ session }: Api, kind: Kind, element: Element): Live =>
  ({ ...namedOf(element), ...readFields(tableOf(kind), element, session.api.version) }) as Live;
