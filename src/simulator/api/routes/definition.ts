import type { Definition } from "../../core/model.js";
import { immutableId } from "../../core/refusal.js";
import type { SearchFields } from "../../core/search.js";
import type { Element } from "../../xml/element.js";
import type { Fields } from "../../xml/write.js";
import { bodyOf, type Call, itemOf, type Reply, type Routes } from "../call.js";
import { completed } from "../render/action.js";
import { type Collection, readable } from "./collection.js";
import type { DefinitionEvents, Verb } from "./definition-events.js";

interface Definitions<T> extends Collection<T> {
  readonly add: (call: Call, body: Element) => T;
  readonly edit?: (call: Call, item: T, body: Element) => void;
  readonly remove: (call: Call, item: T) => void;
  readonly events?: DefinitionEvents<T>;
}

export const TEXT_FIELDS: SearchFields<Definition> = {
  name: ({ name }) => name,
  description: ({ description }) => description,
  comment: ({ comment }) => comment,
};

/** The routes of a collection of data centers, clusters, networks or their parts. */
export function writable<T extends { readonly id: string }>(definitions: Definitions<T>): Routes {
  const { path, item: root, items, render, add, edit, remove, events } = definitions;
  const logged = ({ world }: Call, verb: Verb, item: T): T => {
    const event = events?.[verb]?.(item, world.release.version);
    if (event) world.journal.engine(...event);
    return item;
  };
  const create = (call: Call): Fields => render(call, logged(call, "add", add(call, bodyOf(call, root))));
  const target = (call: Call): T => itemOf(call, path.split("*").length - 1, items(call));
  const command =
    (run: (call: Call) => Reply) =>
    (call: Call): Reply => {
      call.world.revision += 1;
      call.world.journal.correlationId = call.correlationId;
      return run(call);
    };
  const update = (call: Call): Fields => {
    const body = bodyOf(call, root);
    const item = target(call);
    if ((body.attributes.id ?? item.id) !== item.id) throw immutableId();
    edit?.(call, item, body);
    return render(call, logged(call, "edit", item));
  };
  return {
    ...readable(definitions),
    [`POST ${path}`]: command((call) => ({ status: 201, root, fields: create(call) })),
    ...(edit && { [`PUT ${path}/*`]: command((call) => ({ root, fields: update(call) })) }),
    [`DELETE ${path}/*`]: command((call) => {
      const item = target(call);
      remove(call, item);
      logged(call, "remove", item);
      return completed(call);
    }),
  } as Routes;
}
