import pLimit from "p-limit";
import type { Named } from "../../model/current.js";
import type { Api, ListQuery } from "../dialect.js";
import { EngineError, unavailable } from "../engine-error.js";
import { percentEncode } from "../http/url-text.js";
import type { Element } from "../xml/parse.js";
import { all, text, word } from "../xml/select.js";

export const pathOf = (collection: string, { id }: { readonly id: string }): string =>
  `/${collection}/${percentEncode(id)}`;

export function namedOf(element: Element): Named {
  const id = word(element, "id");
  const name = text(element, "name");
  if (id === undefined)
    throw unavailable("incomplete-answer", `The engine listed ${name ?? "an object"} without an id.`);
  return { id, name: name ?? "" };
}

export const uniqueById = <T extends { readonly id: string }>(items: readonly T[]): T[] => [
  ...new Map(items.map((item) => [item.id, item])).values(),
];

/** The items of a top-level collection, such as `hosts`. */
export async function list({ session, dialect }: Api, collection: string, query?: ListQuery): Promise<Element[]> {
  return all(await session.read(dialect.listPath(collection, query), collection), collection.slice(0, -1));
}

/** With the fields that the engine leaves out unless asked. Some releases heed only the parameter, others only the header. */
export const readAllContent = ({ session }: Api, path: string, rootName: string): Promise<Element> =>
  session.read(`${path}?all_content=true`, rootName, { "all-content": "true" });

/** For a read that a plan can do without. Undefined after a failure that is excused, as all are by default. */
export const unlessFailed = <T>(
  reading: Promise<T>,
  isExcused: (error: EngineError) => boolean = () => true,
): Promise<T | undefined> =>
  reading.catch((error: unknown) => {
    if (error instanceof EngineError && isExcused(error)) return undefined;
    throw error;
  });

/** Undefined when the engine refuses the read or crashes, but not when it is away. */
export const ifServed = <T>(reading: Promise<T>): Promise<T | undefined> =>
  unlessFailed(reading, ({ status = 0 }) => [400, 403, 404, 405, 409, 500].includes(status));

/** Bounds the work in progress as well as the requests, and starts nothing more after a failure. */
export async function mapBounded<T, R>(api: Api, items: readonly T[], task: (item: T) => Promise<R>): Promise<R[]> {
  const limit = pLimit(api.session.concurrency);
  try {
    return await limit.map(items, task);
  } finally {
    limit.clearQueue();
  }
}
