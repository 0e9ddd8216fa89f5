const NAMED_ENTITIES: Readonly<Record<string, string>> = { "&": "amp", "<": "lt", ">": "gt", '"': "quot", "'": "apos" };
/** What a form, a string literal or a shell writes for a character, as patterns. */
const SUBSTITUTES: Readonly<Record<string, string>> = {
  " ": String.raw`\+`,
  "\t": String.raw`\\{1,4}t`,
  "\n": String.raw`\\{1,4}n`,
  "\r": String.raw`\\{1,4}r`,
  "'": `'\\\\+''|'"'"'`,
};

const BACKSLASHES = String.raw`(?:\\(?:u005[cC]|x5[cC])?|%(?:25)*5[cC]|&#92;){1,100}`;

const hex = (value: number, digits: number): string =>
  value
    .toString(16)
    .padStart(digits, "0")
    .replace(/[a-f]/g, (digit) => `[${digit}${digit.toUpperCase()}]`);

/** Each encoder escapes other characters, and an echo may have passed through several, so each is matched by itself. */
function anyEncodingOf(character: string): string {
  if (/[A-Za-z\d]/.test(character)) return character;
  const point = character.codePointAt(0) ?? 0;
  const bytes = [...Buffer.from(character)].map((byte) => hex(byte, 2));
  const units = character.split("").map((unit) => hex(unit.charCodeAt(0), 4));
  const entities = [`#0*${point}`, `#[xX]0*${hex(point, 1)}`, NAMED_ENTITIES[character]].filter(Boolean);
  const forms = [
    `&(?:amp;)*(?:${entities.join("|")});`,
    bytes.map((byte) => String.raw`(?:%(?:25)*|\\{1,4}x)${byte}`).join(""),
    units.map((unit) => String.raw`\\{1,4}u${unit}`).join(""),
    String.raw`\\{1,4}(?:x|U0*)${hex(point, 2)}`,
    SUBSTITUTES[character],
    `\\u{${point.toString(16)}}`,
  ];
  // A string literal puts a backslash before a quote, and the next encoder keeps or encodes that.
  return String.raw`(?:\\|%5[cC]){0,3}(?:${forms.filter(Boolean).join("|")})`;
}

/** A longer secret is matched only as it stands, since its pattern would be too large to compile. */
const LONGEST_ENCODED = 500;
/** From this length on, a secret does not turn up inside another word by chance. */
const DISTINCTIVE = 6;
/** Up to this length, it turns up even as a part of a name or an address, such as node-1. */
const TINY = 3;
/** `%3D`, `\n` and ipmitool's `-P` end in a letter or a digit, yet a secret starts right after them. */
const LEAD_IN = String.raw`%[0-9A-Fa-f]{2}|\\[nrt]|(?:^|\s)-[Pp]`;

/** Masking the letters of a short secret inside every word would garble the text, and give the secret away. */
function occurrences(secret: string): string | RegExp {
  if (secret.length > LONGEST_ENCODED) return secret;
  // A run of backslashes is one part, or the search would try every way of sharing them out.
  const parts = secret.match(/\\+|./gsu) ?? [];
  const pattern = parts.map((part) => (part[0] === "\\" ? BACKSLASHES : anyEncodingOf(part))).join("");
  if (secret.length >= DISTINCTIVE) return new RegExp(pattern, "gu");
  const letter = String.raw`[\p{L}\p{N}]`;
  const joint = secret.length <= TINY ? "[-._']?" : "";
  return new RegExp(`(?:(?<!${letter}${joint})|(?<=${LEAD_IN}))${pattern}(?!${joint}${letter})`, "gu");
}

/** Remembers every secret that passes through, because engines and proxies echo what they are sent. */
export class Secrets {
  readonly #known = new Map<string, string | RegExp>();

  remember(secret: string | undefined): void {
    if (!secret) return;
    for (const form of [secret, secret.trim(), Buffer.from(secret).toString("base64")]) {
      if (form && !this.#known.has(form)) this.#known.set(form, occurrences(form));
    }
  }

  /** Longest first, so that a secret which contains another leaves no remainder. */
  mask(text: string): string {
    return [...this.#known]
      .sort(([a], [b]) => b.length - a.length)
      .reduce((masked, [, pattern]) => masked.replaceAll(pattern, "***"), text);
  }
}
