import { isKey, type Key, type Obstacle, shownSide } from "../import/keys.js";
import type { Change } from "../model/plan.js";
import type { Remark } from "../model/remark.js";

/** These lines of a plan only follow from others, and go back with them. */
const FOLLOWERS = ["defaultRoute", "defaultGateway", "nameServers", "unfinished"];

export const isFollower = ([first = ""]: readonly string[]): boolean => FOLLOWERS.includes(first);

export const NEVER_REVOKED: Obstacle = { reason: "A plan does not record permissions, and hostform revokes none." };

const UNCLEARABLE: Obstacle = { reason: "No key clears it." };

/** Collects what takes one host or definition back, and what cannot come back. Paths start below its entry. */
export class Undoing {
  readonly keys: Key[] = [];
  readonly lost: Remark[] = [];
  readonly #subject: string;
  /** Where the file lists it. */
  readonly entry: readonly string[];

  constructor(subject: string, entry: readonly string[]) {
    this.#subject = subject;
    this.entry = entry;
  }

  note(message: string, field?: string): void {
    this.lost.push({ subject: this.#subject, ...(field && { field }), message });
  }

  take(change: Change, found: Key | Obstacle): void {
    if (isKey(found) && found.isPartial && change.before === null) {
      this.note(`${change.field} was not set. No key removes it, so the engine may keep it.`, change.field);
    }
    if (isKey(found) && found.value !== undefined) this.keys.push(found);
    else {
      const { reason } = "reason" in found ? found : UNCLEARABLE;
      const { field } = change;
      this.note(`${field} went from ${shownSide(change, "before")} to ${shownSide(change, "after")}. ${reason}`, field);
    }
  }
}
