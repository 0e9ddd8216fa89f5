/** Lists of names for people, in which consecutive ones fold into ranges. */
import { foldNames } from "./name-range.js";

const MOST_NAMES = 10;

/** Such as `gs[01:40], hv1`. No name is left out. */
export const allOf = (names: readonly string[]): string =>
  foldNames(names)
    .map(({ text }) => text)
    .join(", ");

/** The names for a message. After `most` names or ranges, a list ends in `and 290 more`. */
export function someOf(
  names: readonly string[],
  most: number = MOST_NAMES,
  quote: (name: string) => string = String,
): string {
  const folded = foldNames(names);
  const shown = folded.slice(0, most).map(({ text }) => quote(text));
  const more = folded.slice(most).reduce((sum, { members }) => sum + members.length, 0);
  return more > 0 ? `${shown.join(", ")} and ${more} more` : shown.join(", ");
}
