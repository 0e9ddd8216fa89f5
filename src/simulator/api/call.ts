import type { IncomingHttpHeaders } from "node:http";
import type { Host } from "../core/model.js";
import { found } from "../core/refusal.js";
import type { World } from "../core/world.js";
import { type Element, Malformed, parseXml } from "../xml/element.js";
import { checkElement, V3_VOCABULARY, V4_VOCABULARY, type Vocabulary } from "../xml/vocabulary.js";
import type { Fields } from "../xml/write.js";

/** One authenticated request to the API. */
export interface Call {
  readonly world: World;
  readonly api: 3 | 4;
  /** The prefix that was called, which every `href` starts with. */
  readonly base: string;
  readonly method: string;
  /** The path below `base`, without matrix parameters. */
  readonly segments: readonly string[];
  readonly query: URLSearchParams;
  readonly matrix: URLSearchParams;
  readonly headers: IncomingHttpHeaders;
  readonly body: string;
  readonly correlationId?: string;
  /** An injected fault: the call takes effect and is answered with a failure. */
  readonly failsAfter: boolean;
  /** What a real engine would spend on the call. */
  readonly work: { ms: number };
  /** Runs a GET inside the engine, as `follow` does. */
  readonly read: (href: string) => Reply;
}

export interface Reply {
  readonly status?: number;
  readonly root: string;
  readonly fields: Fields;
}

/** Keyed by method and path, with `*` for an id. A GET never waits. */
export type Routes = Readonly<
  { [route: `GET ${string}`]: (call: Call) => Reply } & {
    [route: `${"POST" | "PUT" | "DELETE"} ${string}`]: (call: Call) => Reply | Promise<Reply>;
  }
>;

/** Refused by the web container, with an HTML page. */
export class ContainerError extends Error {
  constructor(readonly status: number) {
    super(`HTTP ${status}`);
  }
}

export const versionOf = (call: Call): number => call.world.release.version;

export const vocabularyOf = (call: Call): Vocabulary => (call.api === 3 ? V3_VOCABULARY : V4_VOCABULARY);

/** The nth id of the path, counted from 0. */
export const idAt = (call: Call, position: number): string => call.segments[2 * position + 1] ?? "";

export const hostOf = (call: Call): Host => found(call.world.host(idAt(call, 0)));

export const itemOf = <T extends { readonly id: string }>(call: Call, position: number, items: readonly T[]): T =>
  found(items.find(({ id }) => id === idAt(call, position)));

/** Engines 3.x read everything but `search` from matrix parameters alone. */
export const parameter = (call: Call, name: string): string | undefined =>
  (versionOf(call) >= 4 || name === "search" ? call.query.get(name) : null) ?? call.matrix.get(name) ?? undefined;

export function flagParameter(call: Call, name: string): boolean | undefined {
  const value = parameter(call, name);
  if (value === undefined) return undefined;
  if (/^(true|t|yes|y|1|)$/i.test(value)) return true;
  return /^(false|f|no|n|0)$/i.test(value) ? false : undefined;
}

/** The answer to a write is always complete. */
export const wantsAllContent = (call: Call): boolean =>
  call.method !== "GET" ||
  call.headers["all-content"] === "true" ||
  (versionOf(call) >= 4.5 && flagParameter(call, "all_content") === true);

export function bodyOf(call: Call, root: string): Element {
  if (!call.headers["content-type"]?.startsWith("application/xml")) throw new ContainerError(415);
  const element = parseXml(call.body);
  if (element.name !== root) throw new Malformed("syntax", `unexpected element (uri:"", local:"${element.name}")`);
  checkElement(vocabularyOf(call), versionOf(call), element, root);
  return element;
}
