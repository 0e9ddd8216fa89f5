import { escapeXml } from "../xml/build.js";
import { percentEncode } from "./url-text.js";

function encodings(secret: string): string[] {
  const markupOnly = secret.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
  const escaped = escapeXml(secret);
  return [
    secret,
    secret.trim(),
    markupOnly,
    escaped,
    escaped.replaceAll("'", "&apos;"),
    escaped.replaceAll("'", "&#39;"),
    percentEncode(secret),
    new URLSearchParams({ "": secret }).toString().slice(1),
    Buffer.from(secret).toString("base64"),
  ];
}

/** From this length on, a secret does not turn up inside another word by chance. */
const DISTINCTIVE = 6;
/** Up to this length, it turns up even as a part of a name or an address, such as node-1. */
const TINY = 3;
/** `%3D`, `\n` and ipmitool's `-P` end in a letter or a digit, yet a secret starts right after them. */
const LEAD_IN = String.raw`%[0-9A-Fa-f]{2}|\\[nrt]|(?:^|\s)-[Pp]`;

/** Masking the letters of a short secret inside every word would garble the text, and give the secret away. */
function occurrences(secret: string): string | RegExp {
  if (secret.length >= DISTINCTIVE) return secret;
  const letter = String.raw`[\p{L}\p{N}]`;
  const joint = secret.length <= TINY ? "[-._']?" : "";
  const literal = secret.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&");
  return new RegExp(`(?:(?<!${letter}${joint})|(?<=${LEAD_IN}))${literal}(?!${joint}${letter})`, "gu");
}

/** Remembers every secret that passes through, because engines and proxies echo what they are sent. */
export class Secrets {
  readonly #known = new Set<string>();

  remember(secret: string | undefined): void {
    for (const encoded of encodings(secret ?? "")) if (encoded) this.#known.add(encoded);
  }

  /** Longest first, so that a secret which contains another leaves no remainder. */
  mask(text: string): string {
    return [...this.#known]
      .filter((secret) => text.includes(secret))
      .sort((a, b) => b.length - a.length)
      .reduce((masked, secret) => masked.replaceAll(occurrences(secret), "***"), text);
  }
}
