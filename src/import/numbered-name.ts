/** A host's name, cut around the digits that give its `n`. */
export interface NumberedName {
  readonly head: string;
  readonly digits: string;
  readonly tail: string;
  readonly n: bigint;
}

/** The most that an end of a range may have. */
const MAX_DIGITS = 15;

/** As a file is read: the digits that end the name, or else those before its first dot. */
export function numberedName(name: string): NumberedName | undefined {
  const [, head, digits, tail] = /^(.*?)(\d+)()$/.exec(name) ?? /^([^.]*?)(\d+)(\..*)$/.exec(name) ?? [];
  if (head === undefined || digits === undefined || tail === undefined || digits.length > MAX_DIGITS) return undefined;
  return { head, digits, tail, n: BigInt(digits) };
}
