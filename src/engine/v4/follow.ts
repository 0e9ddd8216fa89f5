import type { Api } from "../dialect.js";
import { rootOf } from "../http/answers.js";
import { Setback } from "../http/setback.js";
import type { Answer } from "../http/transport.js";
import { queryString } from "../http/url-text.js";
import type { Element } from "../xml/parse.js";

/** One link that cannot be followed, or may not be, fails the whole request; a 404 may be about a link too. */
const FOLLOW_FAILED = [400, 403, 404, 500];

function following(path: string, links: readonly string[]): string {
  const follow = queryString({ follow: links.join(",") });
  return path + (path.includes("?") ? follow.replace("?", "&") : follow);
}

/** Reads with sub-collections embedded. Undefined when the engine cannot, which is not worth a second attempt. */
export async function readFollowing(
  { session, entryPoint }: Api,
  path: string,
  rootName: string,
  links: readonly string[],
): Promise<Element | undefined> {
  return entryPoint.has("follow") ? session.find(following(path, links), rootName, FOLLOW_FAILED) : undefined;
}

/** The same list either way; its readers fetch what is not embedded. */
export async function readEmbedding(
  api: Api,
  path: string,
  rootName: string,
  links: readonly string[],
): Promise<Element> {
  return (await readFollowing(api, path, rootName, links)) ?? api.session.read(path, rootName);
}

/** The engine's JSON has the names and the nesting of its XML, without the root element. */
function jsonRootOf({ body, status }: Answer): Element {
  try {
    const root: Element | null = JSON.parse(body);
    if (root !== null && typeof root === "object" && !Array.isArray(root)) return root;
  } catch {
    // An answer that does not parse is reported as one that is no list.
  }
  throw new Setback("lost", "the answer is cut off, or is not a list", { status });
}

/** As `readEmbedding`, for lists so large that parsing their XML would be most of a plan's CPU time. Either format serves. */
export async function readLargeEmbedding(
  api: Api,
  path: string,
  rootName: string,
  links: readonly string[],
): Promise<Element> {
  const { session, entryPoint } = api;
  if (!entryPoint.has("jsonAsXml")) return readEmbedding(api, path, rootName, links);
  const interpret = (answer: Answer): Element | undefined => {
    if (FOLLOW_FAILED.includes(answer.status)) return undefined;
    const isJson = answer.status === 200 && String(answer.headers["content-type"]).startsWith("application/json");
    return isJson ? jsonRootOf(answer) : rootOf(answer, session.channel.secrets, rootName);
  };
  const accept = "application/json, application/xml;q=0.9";
  return (await session.readAs(following(path, links), interpret, { accept })) ?? session.read(path, rootName);
}
