import type { Api } from "../dialect.js";
import { queryString } from "../http/url-text.js";
import type { Element } from "../xml/parse.js";

/** One link that cannot be followed, or may not be, fails the whole request; a 404 may be about a link too. */
const FOLLOW_FAILED = [400, 403, 404, 500];

/** Reads with sub-collections embedded. Undefined when the engine cannot, which is not worth a second attempt. */
export async function readFollowing(
  { session, entryPoint }: Api,
  path: string,
  rootName: string,
  links: readonly string[],
): Promise<Element | undefined> {
  if (!entryPoint.has("follow")) return undefined;
  const follow = queryString({ follow: links.join(",") });
  return session.find(path + (path.includes("?") ? follow.replace("?", "&") : follow), rootName, FOLLOW_FAILED);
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
