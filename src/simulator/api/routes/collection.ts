import type { Named } from "../../core/model.js";
import type { SearchFields } from "../../core/search.js";
import type { Fields } from "../../xml/write.js";
import { type Call, itemOf, type Reply, type Routes } from "../call.js";
import { listed, searched } from "../listing.js";

export interface Collection<T> {
  readonly path: string;
  /** The element name of one item. */
  readonly item: string;
  readonly items: (call: Call) => readonly T[];
  readonly render: (call: Call, item: T) => Fields;
  /** How the list is sorted, unless a search says otherwise. */
  readonly order?: (a: T, b: T) => number;
  /** Without these, `search` is ignored. */
  readonly search?: SearchFields<T>;
}

export const byName = (a: Named, b: Named): number => Number(a.name > b.name) - Number(a.name < b.name);

/** The two GET routes of a collection. */
export function readable<T extends { readonly id: string }>({
  path,
  item,
  items,
  render,
  order,
  search,
}: Collection<T>): Routes {
  const list = (call: Call): Reply => {
    const all = order ? items(call).toSorted(order) : items(call);
    return listed(call, item, search ? searched(call, all, search) : all, (each) => render(call, each));
  };
  const get = (call: Call): Reply => ({
    root: item,
    fields: render(call, itemOf(call, path.split("*").length - 1, items(call))),
  });
  return { [`GET ${path}`]: list, [`GET ${path}/*`]: get } as Routes;
}

/** The path of the collection that the call is about, whether it names an item or not. */
export const collectionPath = ({ segments }: Call): string =>
  segments.slice(0, segments.length - 1 + (segments.length % 2)).join("/");
