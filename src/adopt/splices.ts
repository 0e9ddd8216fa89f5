/** Edits of a text by position, which leave every other character as it is. */

/** Puts a text in the place of the characters from `start` to just before `end`. */
export interface Splice {
  readonly start: number;
  readonly end: number;
  readonly text: string;
}

/** What a `Source` drops of a file: the first half of each CRLF, and the byte-order marks that start a line. */
const DROPPED = /\r(?=\n)|(?<=^\uFEFF*)\uFEFF/gm;

/** The positions are those in the file's `Source`. New lines end as the file's first line does. */
export function spliced(original: string, splices: readonly Splice[]): string {
  const lineEnd = /\r\n?|\n/.exec(original)?.[0] ?? "\n";
  const dropped = Array.from(original.matchAll(DROPPED), ({ index }) => index);
  let skipped = 0;
  const positionOf = (offset: number): number => {
    while ((dropped[skipped] ?? Infinity) < offset + skipped) skipped++;
    return offset + skipped;
  };
  let result = "";
  let done = 0;
  for (const { start, end, text } of splices.toSorted((a, b) => a.start - b.start || a.end - b.end)) {
    result += original.slice(done, positionOf(start)) + text.replaceAll("\n", lineEnd);
    done = positionOf(end);
  }
  return result + original.slice(done);
}
