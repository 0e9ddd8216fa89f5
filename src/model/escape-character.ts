/** A character as JSON would escape it, as in `\u001b`. One beyond the basic plane gives both of its halves. */
export const escapeCharacter = (character: string): string =>
  character
    .split("")
    .map((unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`)
    .join("");
