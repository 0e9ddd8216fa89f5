/** The calls that the lock is made of. They are the same on both APIs. */
import { LOCK_DEFAULTS } from "../model/defaults.js";
import { LOCK_PREFIX } from "../model/lock.js";
import type { Api } from "./dialect.js";
import type { LockTags } from "./engine.js";
import { readEntryPoint } from "./read/entry-point.js";
import { namedOf, pathOf } from "./read/lists.js";
import { leaf, node, serialize } from "./xml/build.js";
import { all, text, word } from "./xml/select.js";

/** hostform's own tags have names and descriptions in ASCII, so XML can carry them. */
export const tagBody = (name: string | undefined, description?: string): string =>
  serialize(node("tag", [leaf("name", name), leaf("description", description)]), () => {});

/** No host takes part in these writes, and an answer that comes after a whole lease is of no use. */
const TIMEOUT_MS = LOCK_DEFAULTS.leaseMs;

export const lockTags = ({ session }: Api): LockTags => ({
  async readLocks() {
    return all(await session.find("/tags", "tags"), "tag")
      .map((tag) => ({ ...namedOf(tag), description: text(tag, "description") ?? "" }))
      .filter(({ name }) => name.startsWith(LOCK_PREFIX));
  },
  createLock: async (name, description) =>
    void (await session.write({ method: "POST", path: "/tags", body: tagBody(name, description) }, TIMEOUT_MS)),
  renewLock: async (tag, description, timeoutMs = TIMEOUT_MS) =>
    void (await session.write(
      { method: "PUT", path: pathOf("tags", tag), body: tagBody(undefined, description) },
      timeoutMs,
    )),
  removeLock: async (tag) => void (await session.write({ method: "DELETE", path: pathOf("tags", tag) }, TIMEOUT_MS)),
  async readTime() {
    const time = Date.parse(word(await readEntryPoint(session), "time") ?? "");
    return Number.isNaN(time) ? undefined : time;
  },
});
