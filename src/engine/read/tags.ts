import { type DescribedTag, isCheckTag } from "../../model/check-record.js";
import type { Named } from "../../model/current.js";
import { LOCK_PREFIX } from "../../model/lock.js";
import { isMarker } from "../../model/marker.js";
import type { Api } from "../dialect.js";
import { EngineError } from "../engine-error.js";
import { all, text } from "../xml/select.js";
import { list, namedOf } from "./lists.js";

const ATTEMPTS = 3;
const QUERY_FAILED = 400;

/** The tags at a path. Undefined when there is no such list, and empty when this user may not see it. */
export async function readTagsAt({ session }: Api, path: string): Promise<Named[] | undefined> {
  try {
    const tags = await session.find(path, "tags");
    return tags === undefined ? undefined : all(tags, "tag").map(namedOf);
  } catch (error) {
    if (error instanceof EngineError && error.failure === "forbidden") return [];
    throw error;
  }
}

export const readTags = async (api: Api): Promise<Named[]> =>
  (await readDescribedTags(api)).map(({ id, name }) => ({ id, name }));

/** Older engines list their tags from a table that they do not lock, which fails while another client adds one. */
export async function readDescribedTags({ session }: Api): Promise<DescribedTag[]> {
  for (let attempt = 1; ; attempt++) {
    try {
      const tags = all(await session.find("/tags", "tags"), "tag");
      return tags.map((tag) => ({ ...namedOf(tag), description: text(tag, "description") ?? "" }));
    } catch (error) {
      if (!(error instanceof EngineError)) throw error;
      if (error.failure === "forbidden") return [];
      const queryFailed = error.status === QUERY_FAILED && error.failure !== "unavailable";
      if (!queryFailed || attempt === ATTEMPTS) throw error;
    }
  }
}

/** The ids of the hosts that bear a marker, found without asking each host. */
export async function findMarkedHosts(api: Api): Promise<ReadonlySet<string>> {
  // A name that the search grammar cannot carry would spoil the whole query, and is no marker of ours.
  const markers = (await readTags(api)).filter(
    ({ name }) => isMarker(name) && !isCheckTag(name) && !name.startsWith(LOCK_PREFIX) && /^[\w.-]+$/.test(name),
  );
  if (markers.length === 0) return new Set();
  const hits = await list(api, "hosts", { search: markers.map(({ name }) => `tag=${name}`).join(" or ") });
  return new Set(hits.map((host) => namedOf(host).id));
}
