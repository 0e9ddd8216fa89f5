import { escapeXml } from "../xml/build.js";
import { percentEncode } from "./url-text.js";

function spellings(secret: string): string[] {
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

/** Remembers every secret that passes through, because engines and proxies echo what they are sent. */
export class Secrets {
  readonly #known = new Set<string>();

  remember(secret: string | undefined): void {
    for (const spelling of spellings(secret ?? "")) if (spelling) this.#known.add(spelling);
  }

  /** Longest first, so that a secret which contains another leaves no remainder. */
  mask(text: string): string {
    return [...this.#known]
      .filter((secret) => text.includes(secret))
      .sort((a, b) => b.length - a.length)
      .reduce((masked, secret) => masked.replaceAll(secret, "***"), text);
  }
}
