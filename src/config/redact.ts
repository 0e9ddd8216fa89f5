/** Finds secrets by the words around them, so that it works on text that does not parse. It errs towards hiding. */
import { spellOut } from "../model/spell-out.js";
import { didYouMean } from "../model/suggest.js";

export const MASK = "***";

const SECRET_WORD = /passw|passphrase|pwd|secret|token|credential|community|(?:^|[_-]|root)(?:pw|pass)$/i;
const SECRET_KEYS = ["password", "rootPassword", "token"];

export const namesSecret = (word: string): boolean =>
  SECRET_WORD.test(word) || didYouMean(word, SECRET_KEYS) !== undefined;

/** Where the text after the first word that announces a secret begins; undefined when there is no such word. */
export function secretStart(line: string): number | undefined {
  for (const match of line.matchAll(/([\w-]+)["']?[ \t]*[:=]?[ \t]*/g)) {
    if (namesSecret(match[1] ?? "")) return match.index + match[0].length;
  }
  return undefined;
}

export function redact(text: string): string {
  const safe = text.replace(/:\/\/.*@/s, `://${MASK}@`).replace(/(?<![^\s"'])[^\s:/"']+:[^\s/]\S*@/, `${MASK}@`);
  const start = secretStart(safe) ?? safe.length;
  return start < safe.length ? safe.slice(0, start) + MASK : safe;
}

const MAX_QUOTED = 80;

/** Text from a file, made fit for a message: short, free of secrets, and with invisible characters spelled out. */
export function quote(text: string): string {
  const safe = redact(text);
  const short = safe.length > MAX_QUOTED ? `${safe.slice(0, MAX_QUOTED)}...` : safe;
  return JSON.stringify(short).replace(/(?! )[\p{C}\p{Z}]/gu, spellOut);
}
